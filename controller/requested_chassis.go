package controller

import (
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A port that is being migrated is bound to its main chassis and to additional
// ones, and each gets its packets. Only the main one counts as where it resides.
var (
	chassisByHostname = engine.By(program, sb.ChassisColumns.Hostname)
	// additionalPorts are the hosted ports whose main chassis is another.
	additionalPorts = engine.NewSet[sb.PortBinding](program, "additional ports")
)

// A role is what options:requested-chassis makes of this chassis.
type role int

const (
	roleOpen role = iota // no chassis is requested
	roleExcluded
	roleMain
	roleMainByHostname // which other chassis may have too
	roleAdditional
)

// requestedRole takes the first entry that names a registered chassis for the main one, as northd does.
func requestedRole(r *engine.Run, port sb.PortBinding) role {
	entries := splitList(port.Options(r).Get("requested-chassis"))
	if entries == nil {
		return roleOpen
	}
	name := setting(r, keySystemID)
	at := slices.IndexFunc(entries, func(entry string) bool {
		return entry == name || entry == hostname(r) && !chassisByName.Any(r, entry)
	})
	isRegistered := func(entry string) bool { return chassisByName.Any(r, entry) || chassisByHostname.Any(r, entry) }
	switch {
	case at < 0:
		return roleExcluded
	case slices.ContainsFunc(entries[:at], isRegistered):
		return roleAdditional
	case entries[at] == name:
		return roleMain
	}
	return roleMainByHostname
}

// isShared reports whether a port is on several chassis, or is about to be.
func isShared(r *engine.Run, port sb.PortBinding) bool {
	return port.AdditionalChassis(r).Len() > 0 || hosted.Any(r, port) && additionalPorts.Has(r, port)
}

// isAdditionalHere reports whether the Southbound database lists this chassis as an additional one of a port.
func isAdditionalHere(r *engine.Run, port sb.PortBinding) bool {
	listed := port.AdditionalChassis(r)
	return listed.Len() > 0 && slices.Contains(listed.Slice(), thisChassis(r))
}

// otherLocations lists the other chassis that a port is on.
func otherLocations(r *engine.Run, port sb.PortBinding) (ends []farEnd) {
	if chassis, ok := remoteChassis(r, port); ok {
		ends = append(ends, farEnd{chassis, port.Encap(r)})
	}
	for chassis := range port.AdditionalChassis(r).All() {
		// While a chassis is promoted, both columns may have it.
		if chassis != thisChassis(r) && (ends == nil || chassis != ends[0].chassis) {
			ends = append(ends, farEnd{chassis, additionalEncap(r, port, chassis)})
		}
	}
	return ends
}

func additionalEncap(r *engine.Run, port sb.PortBinding, chassis sb.Chassis) sb.Encap {
	for encap := range port.AdditionalEncap(r).All() {
		if encapOwners.Has(r, encap, chassis) {
			return encap
		}
	}
	return sb.Encap{}
}

// reachEveryLocation uses tunnels even on a bridged switch, whose physical
// network would deliver to one location only.
func reachEveryLocation(r *engine.Run, d datapath, port sb.PortBinding) {
	var copies openflow.Actions
	for _, end := range otherLocations(r, port) {
		copies = copies.Then(outputByTunnel(r, d, port, tunnels.Get(r, end)))
	}
	f, outbound := flowsOf(r, port), d.towards(keyOf(r, port))
	f.add(layout.TableRemoteOutput, 100, outbound, copies.Then(resubmitToLocalOutput))
	if localnet := bridgedBy.Get(r, d.row); !localnet.IsZero() && !hosted.Any(r, port) {
		// What the physical network floods reaches the port's own chassis without this one's help.
		f.add(layout.TableRemoteOutput, 110, outbound.WithUint(layout.InPort, uint64(keyOf(r, localnet))), openflow.Actions{})
	}
}

// keepAdditional lists this chassis among a port's additional ones, or takes it off.
func keepAdditional(r *engine.Run, port sb.PortBinding, wanted bool, encap sb.Encap) {
	me := thisChassis(r)
	if old := additionalEncap(r, port, me); isAdditionalHere(r, port) != wanted || old != encap {
		sbWrites.Add(r, share{port: port, chassis: me, joins: wanted, oldEncap: old, encap: encap})
	}
}

// share changes one chassis's entries in a port's additional_chassis and additional_encap.
type share struct {
	port            sb.PortBinding
	chassis         sb.Chassis
	joins           bool
	oldEncap, encap sb.Encap
}

func (w share) addTo(t *ovsdb.Transaction, _ int64) {
	c, joining := &sb.PortBindingColumns, sb.Chassis{}
	if w.joins {
		joining = w.chassis
	}
	t.Mutate(c.AdditionalChassis.Column, w.port.UUID(), referenceTo(w.chassis), referenceTo(joining))
	t.Mutate(c.AdditionalEncap.Column, w.port.UUID(), referenceTo(w.oldEncap), referenceTo(w.encap))
}

// referenceTo returns a set that has the row, unless that is zero.
func referenceTo[R ovsdb.RowID](row R) ovsdb.Datum {
	if ovsdb.UUID(row) == (ovsdb.UUID{}) {
		return ovsdb.Datum{}
	}
	return ovsdb.NewSet(ovsdb.Reference(ovsdb.UUID(row)))
}
