package northd

import (
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

const (
	requestedChassisOption = "requested-chassis"
	activationOption       = "activation-strategy"
	// activatedOption is where additional chassis list themselves, in the binding, once the guest has spoken there.
	activatedOption = "additional-chassis-activated"
)

var chassisWithHostname = engine.By(program, sb.ChassisColumns.Hostname)

func init() { describeBinding(describeRequestedChassis) }

// describeRequestedChassis makes the first entry that names a registered chassis the main one.
func describeRequestedChassis(r *engine.Run, p switchPort, b *bindingDraft) {
	var requested []sb.Chassis
	for entry := range strings.SplitSeq(p.row.Options(r).Get(requestedChassisOption), ",") {
		if entry = strings.TrimSpace(entry); entry == "" {
			continue
		}
		if chassis, ok := requestedChassis(r, p, entry); ok && !slices.Contains(requested, chassis) {
			requested = append(requested, chassis)
		}
	}
	var additional []sb.Chassis
	if requested != nil {
		additional = requested[1:]
		b.set(portColumns.RequestedChassis.To(requested[0]), portColumns.RequestedAdditionalChassis.To(additional...))
		if p.is(r, remotePort) {
			bindRemotePort(r, p, b, requested)
		}
	}
	checkPlugging(r, p)
	switch strategy := p.row.Options(r).Get(activationOption); strategy {
	case "":
	case "rarp":
		b.setOption(activatedOption, stillActivated(r, p, additional))
	default:
		p.reportOption(r, activationOption, "%q is not rarp, so additional chassis are active at once", strategy)
	}
}

func requestedChassis(r *engine.Run, p switchPort, entry string) (sb.Chassis, bool) {
	if chassis, ok := candidatesNamed.Only(r, entry); ok {
		return chassis, true
	}
	chassis, count := chassisWithHostname.Least(r, entry, compareRows)
	switch {
	case count == 0:
		p.reportOption(r, requestedChassisOption, "no chassis has the name or hostname %q", entry)
	case count > 1:
		p.reportOption(r, requestedChassisOption, "%d chassis have the hostname %q: use a chassis's name", count, entry)
	}
	return chassis, count > 0
}

// stillActivated forgets a chassis when it is no longer an additional one, so that a later migration to it waits again.
func stillActivated(r *engine.Run, p switchPort, additional []sb.Chassis) string {
	names := strings.Split(p.binding.Options(r).Get(activatedOption), ",")
	return strings.Join(slices.DeleteFunc(names, func(name string) bool {
		return !slices.ContainsFunc(additional, func(c sb.Chassis) bool { return c.Name(r) == name })
	}), ",")
}

// checkPlugging reports what no chassis would: a port to be plugged that asks none of them.
func checkPlugging(r *engine.Run, p switchPort) {
	const plugType, plugMTU = "vif-plug-type", "vif-plug-mtu-request"
	switch options := p.row.Options(r); {
	case options.Get(plugType) == "":
		if options.Get(plugMTU) != "" {
			p.reportOption(r, plugMTU, "it has no effect without %s", plugType)
		}
	case options.Get(requestedChassisOption) == "":
		p.reportOption(r, plugType, "it has no effect without %s", requestedChassisOption)
	default:
		if parent, _ := p.row.ParentName(r); parent != "" || !p.is(r, plainPort) {
			p.reportOption(r, plugType, "only a plain port with no parent can be plugged")
		}
	}
}
