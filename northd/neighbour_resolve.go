package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// neighbour is an address that NB gives a port on a switch.
type neighbour struct {
	ip  netip.Addr
	mac address.MAC
	row ovsdb.UUID
}

// A router knows the hosts on its switches from NB. It knows the other routers
// there too, unless dynamic_neigh_routers spares it that: N routers on one
// switch would need N² flows.
var (
	hostNeighbours   = engine.NewIndex[logicalSwitch, neighbour](program, "hosts by switch")
	routerNeighbours = engine.NewIndex[logicalSwitch, neighbour](program, "routers by switch")
	knowHosts        = engine.NewIndex[logicalSwitch, routerPort](program, "router ports that know hosts")
	knowRouters      = engine.NewIndex[logicalSwitch, routerPort](program, "router ports that know routers")
	solicitedHops    = engine.NewIndex[router, netip.Addr](program, "IPv6 next hops")
)

func init() {
	switchPorts.Each(listHostNeighbours)
	attachments.Each(listRouterNeighbours)
	engine.Join(knowHosts, hostNeighbours, resolveNeighbour)
	engine.Join(knowRouters, routerNeighbours, resolveNeighbour)
	routerPorts.Each(resolvePeer)
	once.Each(resolveByAsking)
	solicitedHops.Each(solicitNextHop)
}

func listHostNeighbours(r *engine.Run, p switchPort) {
	if p.is(r, routerLink, virtualPort) {
		return
	}
	for ip, mac := range p.addresses(r).ips() {
		hostNeighbours.Add(r, p.on, neighbour{ip, mac, p.row.UUID()})
	}
}

func listRouterNeighbours(r *engine.Run, s logicalSwitch, a attachment) {
	p := a.routerPort
	station := p.station(r)
	for _, ip := range station.IPs {
		routerNeighbours.Add(r, s, neighbour{ip.Addr(), station.MAC, p.row.UUID()})
	}
	knowHosts.Add(r, s, p)
	if !boolOption(r, nb.LogicalRouterColumns.Options, p.on.nb(), "dynamic_neigh_routers", false) {
		knowRouters.Add(r, s, p)
	}
}

func resolveNeighbour(r *engine.Run, _ logicalSwitch, p routerPort, n neighbour) {
	if n.row != p.row.UUID() {
		p.on.flows(r).because(n.row).add(stage.Resolve, 100,
			field.OutPort.Is(p.name).And(nextHopIs(n.ip)), field.EthDst.Set(n.mac), action.Next)
	}
}

func resolvePeer(r *engine.Run, p routerPort) {
	peer, ok := p.peerRouterPort(r)
	if !ok {
		return
	}
	station := peer.station(r)
	for _, ip := range station.IPs {
		resolveNeighbour(r, logicalSwitch{}, p, neighbour{ip.Addr(), station.MAC, peer.row.UUID()})
	}
}

var unresolved = field.EthDst.Is(address.MAC{})

// resolveByAsking looks for any other next hop among those learnt, and asks
// for it if it is not there. The controller holds the packet meanwhile. A stock
// 23.03 controller can ask only in the packet's own family, and drops the rest.
func resolveByAsking(r *engine.Run, _ struct{}) {
	flows := allRouters.flows(r)
	for _, f := range families {
		flows.add(stage.Resolve, 1, f.via, f.neighbours.Get(field.OutPort, f.nextHop), action.Next)
	}
	flows.punt("arp-resolve", stage.Solicit, 100, unresolved.And(ipv4.via), action.ARP(field.EthDst.Set(address.Broadcast),
		field.ARPSender.Copy(register.Source4), field.ARPTarget.Copy(ipv4.nextHop), field.ARPOp.Set(arpRequest), action.Output))
	flows.punt("nd-ns-resolve", stage.Solicit, 100, unresolved.And(ipv6.via), action.Solicit(field.NDTarget.Copy(ipv6.nextHop), action.Output))
	flows.add(stage.Solicit, 90, unresolved, action.Drop)
}

// solicitNextHop addresses the solicitation for the next hop of a route or policy.
// Controllers address it for the packet's destination, which is someone else.
func solicitNextHop(r *engine.Run, rt router, hop netip.Addr) {
	group := address.SolicitedNode(hop)
	rt.flows(r).punt("nd-ns-resolve", stage.Solicit, 200, unresolved.And(nextHopIs(hop)),
		action.Solicit(field.EthDst.Set(address.OfGroup(group)), field.IP6Dst.Set(group), field.NDTarget.Set(hop), action.Output))
}
