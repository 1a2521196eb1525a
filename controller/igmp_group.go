package controller

import (
	"cmp"
	"net/netip"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// What the snooper hears becomes this chassis's rows of IGMP_Group, one member at a time.
var (
	heardPorts     = engine.NewIndex[snoopedGroup, sb.PortBinding](program, "heard members")
	ownGroups      = engine.NewIndex[snoopedGroup, sb.IGMPGroup](program, "own IGMP groups")
	groupsOfSwitch = engine.NewIndex[sb.DatapathBinding, sb.IGMPGroup](program, "own IGMP groups by datapath")
	storedMembers  = engine.Members(program, sb.IGMPGroupColumns.Ports)
)

type snoopedGroup struct {
	datapath sb.DatapathBinding
	address  string
}

func init() {
	conditionalTables = append(conditionalTables, sb.IGMPGroupTable.Table)
	system.each(monitorOwnGroups)
	engine.Rows(program, sb.IGMPGroupTable).Each(listOwnGroup)
	memberships.Each(placeMembership)
	heardPorts.Keys().Each(createHeardGroup)
	heardPorts.Each(storeHeardMember)
	ownGroups.Each(deleteSilentGroup)
	storedMembers.Each(removeSilentMember)
}

func monitorOwnGroups(r *engine.Run, _ only) {
	if me := thisChassis(r); !me.IsZero() {
		monitor(r, sb.IGMPGroupColumns.Chassis.To(me))
	}
}

func groupIn(r *engine.Run, row sb.IGMPGroup) snoopedGroup {
	return snoopedGroup{row.Datapath(r), row.Address(r)}
}

func listOwnGroup(r *engine.Run, row sb.IGMPGroup) {
	if me := thisChassis(r); !me.IsZero() && row.Chassis(r) == me {
		ownGroups.Add(r, groupIn(r, row), row)
		groupsOfSwitch.Add(r, row.Datapath(r), row)
	}
}

// storedMemberships lets streams outlive a restart. A switch without a querier would never learn them again.
func storedMemberships(r *engine.Run, d datapath) (stored []packet.Membership) {
	for row := range groupsOfSwitch.All(r, d.row) {
		group, _ := netip.ParseAddr(row.Address(r))
		if !mcast.IsSnooped(group) && row.Address(r) != mcast.Routers {
			continue
		}
		for port := range row.Ports(r).All() {
			stored = append(stored, packet.Membership{SwitchPort: packet.SwitchPort{Datapath: d.key, Port: keyOf(r, port)}, Group: group})
		}
	}
	return stored
}

func placeMembership(r *engine.Run, m packet.Membership) {
	port, ok := presentByKey.Only(r, portKey{m.Datapath, m.Port})
	if !ok {
		staleMembers.Put(r, m, struct{}{})
		return
	}
	g := snoopedGroup{port.Datapath(r), mcast.Routers}
	if m.Group.IsValid() {
		g.address = m.Group.String()
	}
	if snoopedDatapaths.Has(r, g.datapath) {
		heardPorts.Add(r, g, port)
	}
}

func createHeardGroup(r *engine.Run, g snoopedGroup) {
	if me := thisChassis(r); !me.IsZero() && !ownGroups.Any(r, g) {
		first, _ := heardPorts.Least(r, g, func(a, b sb.PortBinding) int { return cmp.Compare(keyOf(r, a), keyOf(r, b)) })
		sbWrites.Add(r, createGroup{g, me, me.Name(r), first})
	}
}

func storeHeardMember(r *engine.Run, g snoopedGroup, port sb.PortBinding) {
	if row, ok := ownGroups.Only(r, g); ok && !storedMembers.Has(r, row, port) {
		sbWrites.Add(r, changeMember{row: row, joins: port})
	}
}

// hearsAll reports whether a member that has not been heard is known to be gone.
func hearsAll(r *engine.Run, row sb.DatapathBinding) bool {
	return started.get(r) && (!snoopedDatapaths.Has(r, row) || snoopReady.Has(r, uint32(row.TunnelKey(r))))
}

func deleteSilentGroup(r *engine.Run, g snoopedGroup, row sb.IGMPGroup) {
	if !heardPorts.Any(r, g) && hearsAll(r, g.datapath) {
		sbWrites.Add(r, deleteGroup(row))
	}
}

func removeSilentMember(r *engine.Run, row sb.IGMPGroup, port sb.PortBinding) {
	g := groupIn(r, row)
	if ownGroups.Has(r, g, row) && heardPorts.Any(r, g) && !heardPorts.Has(r, g, port) && hearsAll(r, g.datapath) {
		sbWrites.Add(r, changeMember{row: row, leaves: port})
	}
}

type createGroup struct {
	snoopedGroup
	chassis     sb.Chassis
	chassisName string
	first       sb.PortBinding
}

func (w createGroup) addTo(t *ovsdb.Transaction, _ int64) {
	c := &sb.IGMPGroupColumns
	insert(t, sb.IGMPGroupTable, c.Address.To(w.address), c.Datapath.To(w.datapath),
		c.Chassis.To(w.chassis), c.ChassisName.To(w.chassisName), c.Ports.To(w.first))
}

type deleteGroup sb.IGMPGroup

func (w deleteGroup) addTo(t *ovsdb.Transaction, _ int64) {
	t.Delete(sb.IGMPGroupTable.Table, ovsdb.UUID(w))
}

// changeMember has one of its two ports.
type changeMember struct {
	row           sb.IGMPGroup
	joins, leaves sb.PortBinding
}

func (w changeMember) addTo(t *ovsdb.Transaction, _ int64) {
	ports := sb.IGMPGroupColumns.Ports
	if w.joins.IsZero() {
		t.Mutate(ports.Column, w.row.UUID(), ports.To(w.leaves).Datum, ovsdb.Datum{})
	} else {
		t.Mutate(ports.Column, w.row.UUID(), ovsdb.Datum{}, ports.To(w.joins).Datum)
	}
}
