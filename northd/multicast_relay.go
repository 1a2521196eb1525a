package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// A router that relays sends a group's traffic to the snooping switches where it
// has listeners, and to its ports that have mcast_flood.
var (
	relays       = engine.NewSet[router](program, "routers that relay multicast")
	relayRouters = groupFor(ovsdb.UUID{}, "routers that relay multicast")
	// relayLinks are the switch ports that lead to them.
	relayLinks = engine.NewSet[switchPort](program, "links to multicast relays")
	// relayPorts leaves out those with mcast_flood, which are in no group so that they get one copy.
	relayPorts     = engine.NewIndex[logicalSwitch, routerPort](program, "relay ports by switch")
	relayListeners = engine.NewIndex[ipGroup, routerPort](program, "listeners of relayed groups")
	relayGroupKeys = engine.NewAllocator[ipGroup, datapath](program, "keys of relayed groups")
)

func init() {
	routers.Each(listRelay)
	once.Each(relayMulticast)
	routerPorts.Each(relayByPort)
	attachments.Each(linkRelay)
	engine.Join(switchGroups, relayPorts, listRelayListener)
	relayListeners.Keys().Each(claimRelayKey)
	relayListeners.Keys().Each(relayGroup)
	relayListeners.Each(joinRelayedGroup)
}

func (rt router) staticGroup(r *engine.Run) sb.MulticastGroup {
	return multicastPairing.Row(r, reconcile.Key{Scope: rt.binding.UUID(), Name: floodStatic.name})
}

func listRelay(r *engine.Run, rt router) {
	if boolOption(r, nb.LogicalRouterColumns.Options, rt.nb(), "mcast_relay", false) {
		relays.Add(r, rt)
		relayRouters.include(r, rt.datapath)
		c := multicastColumns
		multicastRows.Want(r, rt.staticGroup(r), c.Datapath.To(rt.binding), c.Name.To(floodStatic.name), c.TunnelKey.To(floodStatic.key))
	}
}

// relayMulticast passes IGMP and MLD on as they are, so that a switch upstream
// learns of the listeners behind the router. An expired packet gets no error (RFC 1812, 4.3.2.7).
func relayMulticast(r *engine.Run, _ struct{}) {
	flows := relayRouters.flows(r)
	flows.add(stage.Classify, 120, match.And(match.Multicast, match.Or(match.IGMP, match.MLD), field.TTL.Is(1)), sendTo(floodStatic.name))
	flows.add(stage.Classify, 83, match.Or(
		field.Within(field.IP4Dst, mcast.LocalControl), match.LinkScopeIPv6, match.ReservedIPv6, match.IPMulticast.And(expiring),
		match.IPMulticast.And(field.Within(field.IP6Src, netip.MustParsePrefix("fe80::/10")))), action.Drop)
	flows.add(stage.Classify, 82, match.IPMulticast, goTo(stage.Route))
	flows.add(stage.Route, 10450, match.IPMulticast, action.DecrementTTL, field.OutPort.Set(floodStatic.name), action.Next)
	flows.add(stage.Resolve, 500, match.IPMulticast, action.Next)
}

func (p routerPort) floodsMulticast(r *engine.Run) bool {
	return boolOption(r, routerPortColumns.Options, p.row, "mcast_flood", false)
}

func relayByPort(r *engine.Run, p routerPort) {
	floods := p.floodsMulticast(r)
	if !relays.Has(r, p.on) {
		if floods {
			problems.Report(r, routerPortColumns.Options.Column, p.row.UUID(), "mcast_flood of port %q has no effect: its router does not have mcast_relay", p.name)
		}
		return
	}
	if floods {
		multicastPorts.Add(r, p.on.staticGroup(r), p.binding)
	}
	flows, mac := p.flows(r), p.station(r).MAC
	flows.onlyAt(p.name).add(stage.RouterDeliver, 90, field.OutPort.Is(p.name).And(match.IPMulticast), field.EthSrc.Set(mac), action.Output)
	// What the router has sent itself can come back by another port, or from the physical network.
	flows.add(stage.Classify, 125, field.EthSrc.Is(mac).And(match.IPMulticast), action.Drop)
	// Every chassis hears the physical network, and one copy is enough.
	if home := p.speaksHere(r); home != match.All {
		flows.add(stage.Classify, 125, match.And(field.InPort.Is(p.name), match.IPMulticast, match.Not(home)), action.Drop)
	}
}

func linkRelay(r *engine.Run, s logicalSwitch, a attachment) {
	if !relays.Has(r, a.routerPort.on) || !snoopers.Any(r, s) || !a.switchPort.enabled(r) {
		return
	}
	relayLinks.Add(r, a.switchPort)
	staticPorts.Add(r, a.switchPort)
	floodReports.include(r, a.switchPort)
	if !a.routerPort.floodsMulticast(r) {
		relayPorts.Add(r, s, a.routerPort)
	}
}

func listRelayListener(r *engine.Run, _ logicalSwitch, ip netip.Addr, p routerPort) {
	if !ip.IsLinkLocalMulticast() && !ip.IsInterfaceLocalMulticast() {
		relayListeners.Add(r, ipGroup{p.on.datapath, ip}, p)
	}
}

func claimRelayKey(r *engine.Run, g ipGroup) { g.claimKey(r, relayGroupKeys, mcast.MaxTableSize) }

func relayGroup(r *engine.Run, g ipGroup) {
	if !g.keep(r, relayGroupKeys) {
		problems.Report(r, nb.LogicalRouterColumns.Options.Column, g.on.row, "the router has no tunnel key left for further multicast groups, which it does not relay")
		return
	}
	g.on.flows(r).add(stage.Route, 10500, g.traffic(), action.DecrementTTL,
		action.Clone(field.OutPort.Set(floodStatic.name), action.Next), field.OutPort.Set(g.ip.String()), action.Next)
}

func joinRelayedGroup(r *engine.Run, g ipGroup, p routerPort) {
	multicastPorts.Add(r, g.row(r), p.binding)
}
