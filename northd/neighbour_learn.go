package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var macBindings = reconcile.Share(southbound, sb.MACBindingTable)

func init() {
	once.Each(learnNeighbours)
	routerPorts.Each(learnFromARPRequests)
	routerPorts.Each(learnLessFromSolicitations)
	engine.Rows(program, sb.MACBindingTable).Each(forgetNeighbourOfLostPort)
}

// lookUpSender marks a packet that says that ip is at mac, and whether that is news.
func lookUpSender(table action.Neighbours, ip field.IP, mac field.MAC) action.Action {
	return action.Join(register.NewNeighbour.Set, table.Lookup(register.KnownAlready, field.InPort, ip, mac), action.Next)
}

// lookUpKnownSender is lookUpSender for a packet that may only correct what has been learnt.
func lookUpKnownSender(table action.Neighbours, ip field.IP, mac field.MAC) action.Action {
	return action.Join(table.LookupIP(register.NewNeighbour, field.InPort, ip), table.Lookup(register.KnownAlready, field.InPort, ip, mac), action.Next)
}

// learnNeighbours has controllers record in MAC_Binding what ARP and ND packets
// say of their senders. Only news goes to the controller.
func learnNeighbours(r *engine.Run, _ struct{}) {
	flows, news := allRouters.flows(r), register.NewNeighbour.On.And(register.KnownAlready.Off)
	learn := func(meter string, priority int, packets match.Match, ip field.IP, mac field.MAC) {
		flows.add(stage.NeighbourLookup, priority, packets, lookUpSender(action.NDTable, ip, mac))
		flows.punt(meter, stage.NeighbourLearn, priority, news.And(packets), action.NDTable.Put(field.InPort, ip, mac), action.Next)
	}
	learn("nd-na", 100, match.NeighbourAdvertisement, field.NDTarget, field.NDTargetMAC)
	learn("nd-na", 110, match.NeighbourAdvertisement.And(field.NDTargetMAC.Is(address.MAC{})), field.NDTarget, field.EthSrc)
	learn("nd-ns", 100, match.NeighbourSolicitation, field.IP6Src, field.NDSourceMAC)
	anonymous := match.Or(field.IP6Src.Is(netip.IPv6Unspecified()), field.NDSourceMAC.Is(address.MAC{}))
	flows.add(stage.NeighbourLookup, 130, match.NeighbourSolicitation.And(anonymous), action.Next)

	flows.add(stage.NeighbourLookup, 100, field.ARPOp.Is(arpReply), lookUpSender(action.ARPTable, field.ARPSender, field.ARPSenderMAC))
	flows.punt("arp", stage.NeighbourLearn, 100, news.And(match.ARP),
		action.ARPTable.Put(field.InPort, field.ARPSender, field.ARPSenderMAC), action.Next)
}

func (rt router) learnsFromAllRequests(r *engine.Run) bool {
	return boolOption(r, nb.LogicalRouterColumns.Options, rt.nb(), "always_learn_from_arp_request", true)
}

// learnFromARPRequests believes only senders in the port's own subnets.
func learnFromARPRequests(r *engine.Run, p routerPort) {
	subnets := ipv4.only(p.station(r).IPs)
	if len(subnets) == 0 {
		return
	}
	flows := p.flows(r).onlyAt(p.name)
	request := match.And(field.InPort.Is(p.name), p.resident(r), field.ARPOp.Is(arpRequest), field.Within(field.ARPSender, subnets...))
	if !p.on.learnsFromAllRequests(r) {
		flows.add(stage.NeighbourLookup, 100, request, lookUpKnownSender(action.ARPTable, field.ARPSender, field.ARPSenderMAC))
		request = request.And(field.ARPTarget.Is(addressesOf(subnets)...))
	}
	flows.add(stage.NeighbourLookup, 110, request, lookUpSender(action.ARPTable, field.ARPSender, field.ARPSenderMAC))
}

// learnLessFromSolicitations is always_learn_from_arp_request=false for IPv6:
// a new neighbour is learnt only if it asks for the router.
func learnLessFromSolicitations(r *engine.Run, p routerPort) {
	if p.on.learnsFromAllRequests(r) {
		return
	}
	p.on.flows(r).add(stage.NeighbourLookup, 110, match.NeighbourSolicitation, lookUpKnownSender(action.NDTable, field.IP6Src, field.NDSourceMAC))
	forPort := match.And(p.receives(r), match.NeighbourSolicitation, field.NDTarget.Is(addressesOf(ipv6.only(p.station(r).IPs))...))
	p.flows(r).onlyAt(p.name).add(stage.NeighbourLookup, 120, forPort, lookUpSender(action.NDTable, field.IP6Src, field.NDSourceMAC))
}

func addressesOf(networks []netip.Prefix) []netip.Addr {
	ips := make([]netip.Addr, len(networks))
	for i, network := range networks {
		ips[i] = network.Addr()
	}
	return ips
}

func forgetNeighbourOfLostPort(r *engine.Run, b sb.MACBinding) {
	if p, ok := routerPortNamed(r, b.LogicalPort(r)); !ok || p.on.binding != b.Datapath(r) {
		macBindings.Delete(r, b)
	}
}
