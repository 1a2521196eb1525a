package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/schema/sb"
)

// firstGroupKey follows the keys that every switch has.
const firstGroupKey = 32774

// An ipGroup is an IP multicast group on a switch or router. Its ports are a
// row of Multicast_Group that is named after it.
type ipGroup struct {
	on datapath
	ip netip.Addr
}

var (
	reportedGroups  = reconcile.Share(southbound, sb.IGMPGroupTable)
	listeners       = engine.NewIndex[ipGroup, switchPort](program, "listeners of groups")
	switchGroups    = engine.NewIndex[logicalSwitch, netip.Addr](program, "groups of switches")
	switchGroupKeys = engine.NewAllocator[ipGroup, datapath](program, "keys of snooped groups")
)

func init() {
	engine.Rows(program, sb.IGMPGroupTable).Each(deleteOrphanedGroup)
	engine.Members(program, sb.IGMPGroupColumns.Ports).Each(listListener)
	listeners.Keys().Each(claimSwitchGroupKey)
	listeners.Keys().Each(forwardToGroup)
	listeners.Each(joinGroup)
	engine.Join(switchGroups, localnets, joinPhysicalNetwork)
}

// deleteOrphanedGroup takes a row in the same transaction as its switch. Left
// without one, two rows could break the table's index and fail that transaction.
func deleteOrphanedGroup(r *engine.Run, row sb.IGMPGroup) {
	if row.Chassis(r).IsZero() || !snoopersByRow.Any(r, row.Datapath(r)) {
		reportedGroups.Delete(r, row)
	}
}

// listListener treats a port on which queries were heard as a multicast
// router, which gets all reports and all traffic (RFC 4541, 2.1).
func listListener(r *engine.Run, row sb.IGMPGroup, binding sb.PortBinding) {
	s, snoops := snoopersByRow.Only(r, row.Datapath(r))
	p, placed := switchPortNamed(r, binding.LogicalPort(r))
	if !snoops || !placed || p.on != s || !p.enabled(r) || row.Chassis(r).IsZero() || relayLinks.Has(r, p) {
		return
	}
	if row.Address(r) == mcast.Routers {
		staticPorts.Add(r, p)
		floodReports.include(r, p)
		return
	}
	switch ip, err := address.ParseIP(row.Address(r)); {
	case err != nil:
		problems.Report(r, sb.IGMPGroupColumns.Address.Column, row.UUID(), "the group is ignored: %v", err)
	case mcast.IsSnooped(ip):
		listeners.Add(r, ipGroup{s.datapath, ip}, p)
	}
}

func (g ipGroup) row(r *engine.Run) sb.MulticastGroup {
	return multicastPairing.Row(r, reconcile.Key{Scope: g.on.binding.UUID(), Name: g.ip.String()})
}

// claimKey limits a datapath's groups by the keys that it offers them. Those that have one keep it.
func (g ipGroup) claimKey(r *engine.Run, keys engine.Allocator[ipGroup, datapath], limit int) {
	keys.Claim(r, g, engine.Claim[datapath]{
		Pool: g.on, Min: firstGroupKey, Max: min(firstGroupKey+limit-1, keySpaceOf(r).groups), Stored: int(g.row(r).TunnelKey(r)),
	})
}

// keep asks for the group's row, if it got a key.
func (g ipGroup) keep(r *engine.Run, keys engine.Allocator[ipGroup, datapath]) bool {
	key, ok := keys.Get(r, g)
	if ok {
		c := multicastColumns
		multicastRows.Want(r, g.row(r), c.Datapath.To(g.on.binding), c.Name.To(g.ip.String()), c.TunnelKey.To(int64(key)))
	}
	return ok
}

func (g ipGroup) traffic() match.Match { return match.Multicast.And(familyOf(g.ip).dst.Is(g.ip)) }

func claimSwitchGroupKey(r *engine.Run, g ipGroup) {
	size, _ := snoopers.Only(r, logicalSwitch{g.on})
	g.claimKey(r, switchGroupKeys, size)
}

func forwardToGroup(r *engine.Run, g ipGroup) {
	s := logicalSwitch{g.on}
	switch {
	case portNameTaken(r, g.ip):
	case g.keep(r, switchGroupKeys):
		switchGroups.Add(r, s, g.ip)
		s.flows(r).add(stage.Forward, 90, g.traffic(), action.Clone(sendTo(floodStatic.name)), sendTo(g.ip.String()))
	default:
		problems.Report(r, switchConfig.Column, s.row, "more multicast groups have listeners than mcast_table_size allows, and the rest count as unregistered")
	}
}

// portNameTaken is true of a group whose name a flow would take for a port's.
func portNameTaken(r *engine.Run, group netip.Addr) bool {
	row, taken := switchPortsByName.Only(r, group.String())
	if taken {
		problems.Report(r, switchPortColumns.Name.Column, row.UUID(), "multicast group %s counts as unregistered, because this port has its name", group)
	}
	return taken
}

func joinGroup(r *engine.Run, g ipGroup, p switchPort) {
	if !staticPorts.Has(r, p) {
		multicastPorts.Add(r, g.row(r), p.binding)
	}
}

// joinPhysicalNetwork exists because a bridged switch reaches its listeners on other chassis that way.
func joinPhysicalNetwork(r *engine.Run, s logicalSwitch, ip netip.Addr, localnet string) {
	if p, ok := switchPortNamed(r, localnet); ok && p.enabled(r) {
		joinGroup(r, ipGroup{s.datapath, ip}, p)
	}
}
