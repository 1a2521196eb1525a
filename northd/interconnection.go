package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/address"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// A transit switch exists in several zones with the same keys, and each has the
// others' ports as type remote. Whoever makes these, ovn-ic or another client,
// either binds them in SB or names their chassis in requested-chassis.
const (
	transitOption = "interconn-ts"
	// boundByNorthd marks the bindings that are northd's to undo, as later stock releases do.
	boundByNorthd = "is-remote-nb-bound"
)

var (
	remoteBindings = reconcile.Share(southbound, sb.PortBindingTable)
	remoteChassis  = engine.NewIndex[sb.Chassis, struct{}](program, "chassis of other zones")
	// placedByNorthd has the remote ports whose requested chassis is of another zone.
	placedByNorthd = engine.NewSet[sb.PortBinding](program, "remote ports with a requested chassis")
)

func init() {
	engine.Rows(program, sb.ChassisTable).Each(listRemoteChassis)
	engine.Join(remoteChassis, boundPorts, unbindRemotePort)
	once.Each(checkRouteExchange)
}

func listRemoteChassis(r *engine.Run, c sb.Chassis) {
	if hasFlag(r, c, remoteFlag) {
		remoteChassis.Add(r, c, struct{}{})
	}
}

// bindRemotePort does what no controller of this zone would.
func bindRemotePort(r *engine.Run, p switchPort, b *bindingDraft, requested []sb.Chassis) {
	if !hasFlag(r, requested[0], remoteFlag) {
		p.reportOption(r, requestedChassisOption, "the port has type remote, but chassis %q lacks other_config:%s=true", requested[0].Name(r), remoteFlag)
		return
	}
	if len(requested) > 1 {
		p.reportOption(r, requestedChassisOption, "a remote port is bound to the first chassis alone")
	}
	chassis := portColumns.Chassis.To(requested[0])
	b.setOption(boundByNorthd, "true")
	b.set(chassis) // for a new row
	remoteBindings.Set(r, p.binding, chassis)
	placedByNorthd.Add(r, p.binding)
}

func unbindRemotePort(r *engine.Run, _ sb.Chassis, _ struct{}, b sb.PortBinding) {
	if b.Options(r).Get(boundByNorthd) == "true" && !placedByNorthd.Has(r, b) && portBindings.Wanted(r, b) {
		remoteBindings.Set(r, b, portColumns.Chassis.To(sb.Chassis{}))
	}
}

// floodToOtherZone gives a remote port every group's traffic, since its reports are snooped in its own zone.
func floodToOtherZone(r *engine.Run, p switchPort) {
	if snoopers.Any(r, p.on) && p.enabled(r) {
		staticPorts.Add(r, p)
	}
}

// checkRouteExchange reports what ovn-ic, which alone acts on these options, would pass over.
func checkRouteExchange(r *engine.Run, _ struct{}) {
	global, options := northGlobal(r), nb.NBGlobalColumns.Options
	for _, key := range []string{"ic-route-adv", "ic-route-learn"} {
		isOn := boolOption(r, options, global, key, false)
		if boolOption(r, options, global, key+"-default", false) && !isOn {
			problems.Report(r, options.Column, global.UUID(), "%s-default has no effect without %s=true", key, key)
		}
		if isOn && global.Name(r) == "" {
			problems.Report(r, options.Column, global.UUID(), "%s has no effect: ovn-ic needs the zone's name in NB_Global", key)
		}
	}
	for entry := range strings.SplitSeq(global.Options(r).Get("ic-route-blacklist"), ",") {
		if _, err := address.ParsePrefix(entry); entry != "" && err != nil {
			problems.Report(r, options.Column, global.UUID(), "ic-route-blacklist has %q, which is not a network such as 10.0.0.0/8", entry)
		}
	}
}
