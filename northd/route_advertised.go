package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

// advertisement is a NAT address or VIP with add_route, behind a router port.
type advertisement struct {
	neighbour
	by router
}

var (
	advertisements  = engine.NewIndex[logicalSwitch, advertisement](program, "advertised addresses")
	advertisedExits = engine.NewIndex[subnet, exit](program, "exits to advertised addresses")
)

func init() {
	engine.Join(knowHosts, advertisements, findAdvertised)
	engine.Join(knowRouters, advertisements, resolveAdvertised)
	advertisedExits.Keys().Each(routeAdvertised)
}

// advertise gives the routers next to a port a route to an address behind it, and the MAC to send to.
func (p routerPort) advertise(r *engine.Run, ip netip.Addr, mac address.MAC, because ovsdb.UUID) {
	a := advertisement{neighbour{ip, mac, because}, p.on}
	if peer, ok := p.peerRouterPort(r); ok {
		findAdvertised(r, logicalSwitch{}, peer, a)
		resolveAdvertised(r, logicalSwitch{}, peer, a)
	}
	for attached := range suitors.All(r, p.name) {
		if attached.name == p.peerName(r) {
			advertisements.Add(r, attached.on, a)
		}
	}
}

func findAdvertised(r *engine.Run, _ logicalSwitch, p routerPort, a advertisement) {
	if source, ok := p.addressTowards(r, a.ip); ok && p.on != a.by {
		advertisedExits.Add(r, subnet{p.on, netip.PrefixFrom(a.ip, a.ip.BitLen())}, exit{p, source})
	}
}

func resolveAdvertised(r *engine.Run, s logicalSwitch, p routerPort, a advertisement) {
	if p.on != a.by {
		resolveNeighbour(r, s, p, a.neighbour)
	}
}

func routeAdvertised(r *engine.Run, s subnet) {
	e, _ := advertisedExits.Least(r, s, compareExits)
	e.port.flows(r).add(stage.Route, routePriority(s.prefix, advertised), familyOf(e.source).dst.Is(s.prefix.Addr()), e.direct(r))
}
