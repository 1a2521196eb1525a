package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// An HA group lists the chassis that may host a port. They choose among
// themselves: the one with the highest priority that the others can reach.
var (
	haGroupColumns   = &sb.HAChassisGroupColumns
	haChassisColumns = &sb.HAChassisColumns
	haGroupRows      = reconcile.Own(southbound, sb.HAChassisGroupTable, haGroupColumns.Name.Column)
	haGroupMembers   = reconcile.OwnRefs(haGroupRows, haGroupColumns.HAChassis)
	haGroupPairing   = reconcile.Pair(haGroupRows, storedHAGroup)
	haChassisRows    = reconcile.Own(southbound, sb.HAChassisTable, sb.HAChassisTable.Columns()...)

	haGroupsByName  = engine.By(program, nb.HAChassisGroupColumns.Name)
	haGroupsInUse   = engine.NewSet[nb.HAChassisGroup](program, "HA groups in use")
	haCandidates    = engine.NewIndex[sb.HAChassisGroup, string](program, "names of chassis by HA group")
	candidatesNamed = engine.By(program, sb.ChassisColumns.Name)
)

func init() {
	program.Follow(nb.HAChassisTable.Table)
	program.Follow(nb.GatewayChassisTable.Table)
	haGroupsInUse.Each(copyHAGroup)
	gatewayPorts.Each(groupGatewayChassis)
}

func storedHAGroup(r *engine.Run, g sb.HAChassisGroup) reconcile.Key {
	return reconcile.Key{Name: g.Name(r)}
}

func haGroupNamed(r *engine.Run, name string) sb.HAChassisGroup {
	return haGroupPairing.Row(r, reconcile.Key{Name: name})
}

// useHAGroup puts a group in SB, and returns its row there. No group gives no row.
func useHAGroup(r *engine.Run, g nb.HAChassisGroup) sb.HAChassisGroup {
	if g.IsZero() {
		return sb.HAChassisGroup{}
	}
	haGroupsInUse.Add(r, g)
	return haGroupNamed(r, g.Name(r))
}

func copyHAGroup(r *engine.Run, g nb.HAChassisGroup) {
	group := keepHAGroup(r, g.Name(r))
	for member := range g.HAChassis(r).All() {
		addCandidate(r, group, nb.HAChassisColumns.ChassisName.Column, member.UUID(), member.Priority(r))
	}
}

// haGroup returns the group of a distributed gateway port.
func (p routerPort) haGroup(r *engine.Run) sb.HAChassisGroup {
	if g := p.row.HAChassisGroup(r); !g.IsZero() {
		return haGroupNamed(r, g.Name(r))
	}
	return haGroupNamed(r, p.ownGroupName(r))
}

// ownGroupName names the group that gateway_chassis stands for. That is the
// port's name, unless a user's group has it.
func (p routerPort) ownGroupName(r *engine.Run) string {
	if haGroupsByName.Any(r, p.name) {
		return p.row.String()
	}
	return p.name
}

func groupGatewayChassis(r *engine.Run, _ router, p routerPort) {
	members := p.row.GatewayChassis(r)
	if !useHAGroup(r, p.row.HAChassisGroup(r)).IsZero() {
		if members.Len() > 0 {
			problems.Report(r, routerPortColumns.GatewayChassis.Column, p.row.UUID(), "it is ignored, since port %q has ha_chassis_group too", p.name)
		}
		return
	}
	group := keepHAGroup(r, p.ownGroupName(r))
	for member := range members.All() {
		addCandidate(r, group, nb.GatewayChassisColumns.ChassisName.Column, member.UUID(), member.Priority(r))
	}
}

func keepHAGroup(r *engine.Run, name string) sb.HAChassisGroup {
	group := haGroupNamed(r, name)
	haGroupRows.Want(r, group, haGroupColumns.Name.To(name))
	return group
}

// addCandidate lists a chassis that has not registered too, as controllers run
// BFD only for a group of several.
func addCandidate(r *engine.Run, group sb.HAChassisGroup, nameColumn *ovsdb.Column, row ovsdb.UUID, priority int64) {
	name := r.Read(nameColumn, row).First().Text()
	chassis, registered := candidatesNamed.Only(r, name)
	if !registered {
		problems.Report(r, nameColumn, row, "there is no chassis %q", name)
	}
	member := sb.HAChassis(reconcile.Derive(row, "member of", group.String()))
	haChassisRows.Want(r, member, haChassisColumns.Chassis.To(chassis), haChassisColumns.Priority.To(priority),
		haChassisColumns.ExternalIDs.To(map[string]string{"chassis-name": name}))
	haGroupMembers.Add(r, group, member)
	haCandidates.Add(r, group, name)
}
