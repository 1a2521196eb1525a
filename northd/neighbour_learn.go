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
	"ovngo/schema/sb"
)

var macBindings = reconcile.Share(southbound, sb.MACBindingTable)

func init() {
	once.Each(learnNeighbours)
	routerPorts.Each(learnFromARPRequests)
	engine.Rows(program, sb.MACBindingTable).Each(forgetNeighbourOfLostPort)
}

// lookUpSender marks a packet that says that ip is at mac, and whether that is news.
func lookUpSender(table action.Neighbours, ip field.IP, mac field.MAC) action.Action {
	return action.Join(register.NewNeighbour.Set, table.Lookup(register.KnownAlready, field.InPort, ip, mac), action.Next)
}

// learnNeighbours has controllers record in MAC_Binding what ARP and ND packets
// say of their senders. Only news goes to the controller.
func learnNeighbours(r *engine.Run, _ struct{}) {
	flows, news := allRouters.flows(r), register.NewNeighbour.On.And(register.KnownAlready.Off)
	learn := func(priority int, packets match.Match, ip field.IP, mac field.MAC) {
		flows.add(stage.NeighbourLookup, priority, packets, lookUpSender(action.NDTable, ip, mac))
		flows.add(stage.NeighbourLearn, priority, news.And(packets), action.NDTable.Put(field.InPort, ip, mac), action.Next)
	}
	learn(100, match.NeighbourAdvertisement, field.NDTarget, field.NDTargetMAC)
	learn(110, match.NeighbourAdvertisement.And(field.NDTargetMAC.Is(address.MAC{})), field.NDTarget, field.EthSrc)
	learn(100, match.NeighbourSolicitation, field.IP6Src, field.NDSourceMAC)
	anonymous := match.Or(field.IP6Src.Is(netip.IPv6Unspecified()), field.NDSourceMAC.Is(address.MAC{}))
	flows.add(stage.NeighbourLookup, 110, match.NeighbourSolicitation.And(anonymous), action.Next)

	flows.add(stage.NeighbourLookup, 100, field.ARPOp.Is(arpReply), lookUpSender(action.ARPTable, field.ARPSender, field.ARPSenderMAC))
	flows.add(stage.NeighbourLearn, 100, news.And(match.ARP),
		action.ARPTable.Put(field.InPort, field.ARPSender, field.ARPSenderMAC), action.Next)
}

// learnFromARPRequests believes only senders in the port's own subnets.
func learnFromARPRequests(r *engine.Run, p routerPort) {
	if subnets := ipv4.only(p.station(r).IPs); len(subnets) > 0 {
		p.flows(r).onlyAt(p.name).add(stage.NeighbourLookup, 100,
			match.And(field.InPort.Is(p.name), field.ARPOp.Is(arpRequest), field.Within(field.ARPSender, subnets...)),
			lookUpSender(action.ARPTable, field.ARPSender, field.ARPSenderMAC))
	}
}

func forgetNeighbourOfLostPort(r *engine.Run, b sb.MACBinding) {
	if p, ok := routerPortNamed(r, b.LogicalPort(r)); !ok || p.on.binding != b.Datapath(r) {
		macBindings.Delete(r, b)
	}
}
