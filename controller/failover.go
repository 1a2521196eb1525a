package controller

import (
	"cmp"
	"slices"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// Nobody coordinates a failover. Each chassis ranks an HA group in the same
// way, and takes the first member that it can hear by BFD for the active one.
var (
	haGroupRows = engine.Rows(program, sb.HAChassisGroupTable)
	ownHAGroups = engine.NewSet[sb.HAChassisGroup](program, "own HA groups")

	rankings      = engine.NewMemoFunc(program, rankMembers, slices.Equal)
	elected       = engine.NewMemo(program, isElected)
	memberTunnels = engine.NewMemoFunc(program, listMemberTunnels, slices.Equal)
)

// standInPrefix heads the keys of the bridge's external_ids that list the ports
// which this chassis has held in place of a preferred one.
const standInPrefix = "ovngo-stand-in-"

func init() {
	program.Follow(sb.HAChassisTable.Table)
	haGroupRows.Each(joinHAGroup)
	failoverPorts.Each(hostFailoverPort)
	failoverPorts.Each(markStandIn)
	bridgeIDs.Each(forgetStandIn)
}

// rankMembers lists a group's registered chassis by falling priority. Among
// equals the last name comes first, as it does for the stock controller.
func rankMembers(r *engine.Run, group sb.HAChassisGroup) (ranked []sb.Chassis) {
	members := group.HAChassis(r).Slice()
	slices.SortFunc(members, func(a, b sb.HAChassis) int {
		return cmp.Or(cmp.Compare(b.Priority(r), a.Priority(r)), cmp.Compare(b.Chassis(r).Name(r), a.Chassis(r).Name(r)))
	})
	for _, member := range members {
		if chassis := member.Chassis(r); !chassis.IsZero() && !slices.Contains(ranked, chassis) {
			ranked = append(ranked, chassis)
		}
	}
	return ranked
}

func joinHAGroup(r *engine.Run, group sb.HAChassisGroup) {
	if slices.Contains(rankings.Get(r, group), thisChassis(r)) {
		ownHAGroups.Add(r, group)
		monitor(r, sb.PortBindingColumns.HAChassisGroup.To(group))
	}
}

// isElected reports whether this chassis is a group's active one. A chassis
// that hears nobody is more likely cut off than the last one left, and stands down.
func isElected(r *engine.Run, group sb.HAChassisGroup) bool {
	ranked := rankings.Get(r, group)
	rank := slices.Index(ranked, thisChassis(r))
	if rank < 0 || len(ranked) > 1 && !liveTunnels.Any(r, only{}) {
		return false
	}
	return !slices.ContainsFunc(ranked[:rank], func(c sb.Chassis) bool { return isLive(r, c) })
}

// hostFailoverPort also keeps the flows of a chassis that stands by, so that it can take over at once.
func hostFailoverPort(r *engine.Run, port sb.PortBinding) {
	group := port.HAChassisGroup(r)
	if !ownHAGroups.Has(r, group) {
		return
	}
	guestDatapaths.Add(r, port.Datapath(r))
	if elected.Get(r, group) {
		hostPort(r, port)
	}
}

func listMemberTunnels(r *engine.Run, group sb.HAChassisGroup) (ranked []tunnel) {
	for _, chassis := range rankings.Get(r, group) {
		ranked = append(ranked, tunnelsTo(r, chassis)...)
	}
	return ranked
}

// preferredTo returns the chassis that would have a port before this one, if this one hosts it.
func preferredTo(r *engine.Run, port sb.PortBinding) []sb.Chassis {
	group := port.HAChassisGroup(r)
	if group.IsZero() || !failoverPorts.Has(r, port) || !hosted.Any(r, port) {
		return nil
	}
	ranked := rankings.Get(r, group)
	return ranked[:max(slices.Index(ranked, thisChassis(r)), 0)]
}

func markStandIn(r *engine.Run, port sb.PortBinding) {
	if len(preferredTo(r, port)) > 0 && isBoundHere(r, port) {
		setBridgeID(r, vswitch.SetBridgeID{Key: standInPrefix + port.LogicalPort(r), Value: "true"})
	}
}

func forgetStandIn(r *engine.Run, key string) {
	if name, ok := strings.CutPrefix(key, standInPrefix); ok && started.get(r) {
		if port, _ := portsByName.Only(r, name); len(preferredTo(r, port)) == 0 {
			setBridgeID(r, vswitch.SetBridgeID{Key: key})
		}
	}
}

// isOverruled reports whether a preferred chassis has taken back a port that
// this one took from it. The two cannot hear each other, and would fight for ever.
func isOverruled(r *engine.Run, port sb.PortBinding) bool {
	owner := port.Chassis(r)
	if !slices.Contains(preferredTo(r, port), owner) || !bridgeIDs.Has(r, standInPrefix+port.LogicalPort(r)) {
		return false
	}
	reportPort(r, port, sb.PortBindingColumns.Chassis.Column,
		"chassis %q has taken it back, but BFD to that chassis is down, so both are active: check the tunnel between them", owner.Name(r))
	return true
}
