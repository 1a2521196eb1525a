package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/schema/sb"
)

// multicastPrefix begins the name of every multicast group. Flows name ports
// and groups alike, so no port may have such a name.
const multicastPrefix = "_MC_"

// multicastGroup is a set of ports that each switch has. Its key crosses
// tunnels, so it is the one that stock OVN uses.
type multicastGroup struct {
	name string
	key  int64
}

var (
	floodAll     = &multicastGroup{multicastPrefix + "flood", 32768}
	floodUnknown = &multicastGroup{multicastPrefix + "unknown", 32769}
	floodHosts   = &multicastGroup{multicastPrefix + "flood_l2", 32772} // all but router ports

	multicastColumns = &sb.MulticastGroupColumns
	multicastRows    = reconcile.Own(southbound, sb.MulticastGroupTable,
		multicastColumns.Datapath.Column, multicastColumns.Name.Column, multicastColumns.TunnelKey.Column)
	multicastPorts   = reconcile.OwnRefs(multicastRows, multicastColumns.Ports)
	multicastPairing = reconcile.Pair(multicastRows, storedMulticastGroup)
)

func init() { switches.Each(keepMulticastGroups) }

func storedMulticastGroup(r *engine.Run, g sb.MulticastGroup) reconcile.Key {
	return reconcile.Key{Scope: g.Datapath(r).UUID(), Name: g.Name(r)}
}

func (g *multicastGroup) row(r *engine.Run, s logicalSwitch) sb.MulticastGroup {
	return multicastPairing.Row(r, reconcile.Key{Scope: s.binding.UUID(), Name: g.name})
}

func (g *multicastGroup) include(r *engine.Run, p switchPort) {
	multicastPorts.Add(r, g.row(r, p.on), p.binding)
}

func (g *multicastGroup) hasPorts(r *engine.Run, s logicalSwitch) bool {
	return multicastPorts.Any(r, g.row(r, s))
}

// keepMulticastGroups keeps the groups that flows always name even when they
// are empty, so that those flows mean something to every controller.
func keepMulticastGroups(r *engine.Run, s logicalSwitch) {
	floodAll.keep(r, s)
	floodHosts.keep(r, s)
	if floodUnknown.hasPorts(r, s) {
		floodUnknown.keep(r, s)
	}
}

func (g *multicastGroup) keep(r *engine.Run, s logicalSwitch) {
	multicastRows.Want(r, g.row(r, s),
		multicastColumns.Datapath.To(s.binding), multicastColumns.Name.To(g.name), multicastColumns.TunnelKey.To(g.key))
}
