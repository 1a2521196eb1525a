package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// group is a set of datapaths that share flows. It is known by what it stands
// for, not by its members, so a datapath joins by one change to one row,
// however many flows the group has.
type group sb.LogicalDPGroup

func groupFor(row ovsdb.UUID, role string) group { return group(reconcile.Derive(row, "group", role)) }

var (
	allSwitches = groupFor(ovsdb.UUID{}, "switches")
	allRouters  = groupFor(ovsdb.UUID{}, "routers")

	groupRows    = reconcile.Own(southbound, sb.LogicalDPGroupTable)
	groupMembers = reconcile.OwnRefs(groupRows, sb.LogicalDPGroupColumns.Datapaths)
	// groupsInUse keeps a row only while flows refer to it, as the database would.
	groupsInUse = engine.NewSet[group](program, "groups in use")
)

func init() { groupsInUse.Each(keepGroup) }

func keepGroup(r *engine.Run, g group) { groupRows.Want(r, sb.LogicalDPGroup(g)) }

// include makes a datapath a member, also of the part of the group that shares its Copp row.
func (g group) include(r *engine.Run, d datapath) {
	groupMembers.Add(r, sb.LogicalDPGroup(g), d.binding)
	if policy, ok := policyOf.Only(r, d.binding); ok {
		policiesInGroup.Add(r, g, policy)
		groupMembers.Add(r, sb.LogicalDPGroup(g.under(policy)), d.binding)
	}
}

// flows returns a writer for the group. The caller must add at least one flow.
func (g group) flows(r *engine.Run) flowWriter {
	if !groupMembers.Any(r, sb.LogicalDPGroup(g)) {
		return flowWriter{}
	}
	groupsInUse.Add(r, g)
	return flowWriter{run: r, place: flowColumns.LogicalDPGroup.To(sb.LogicalDPGroup(g))}
}
