package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// ARP operations (RFC 826, RFC 903).
const arpRequest, arpReply, rarpRequest = 1, 2, 3

// sendBack returns a packet to the port on which it came.
var sendBack = action.Join(field.OutPort.Copy(field.InPort), field.Loopback.Set, action.Output)

func init() {
	switchPorts.Each(answerForPort)
	attachments.Each(steerRouterRequests)
}

// asksFor matches an ARP request or neighbour solicitation for ip.
func asksFor(ip netip.Addr) match.Match {
	if ip.Is4() {
		return match.And(field.ARPOp.Is(arpRequest), field.ARPTarget.Is(ip))
	}
	return match.And(match.NeighbourSolicitation, field.IP6Dst.Is(ip, address.SolicitedNode(ip)), field.NDTarget.Is(ip))
}

// answer replies to what asksFor matches, saying that ip is at mac.
func answer(ip netip.Addr, mac address.MAC, asRouter bool) action.Action {
	if ip.Is4() {
		return action.Join(field.EthDst.Copy(field.EthSrc), field.EthSrc.Set(mac), field.ARPOp.Set(arpReply),
			field.ARPTargetMAC.Copy(field.ARPSenderMAC), field.ARPSenderMAC.Set(mac),
			field.ARPTarget.Copy(field.ARPSender), field.ARPSender.Set(ip), sendBack)
	}
	return action.Advertise(asRouter, field.EthSrc.Set(mac), field.IP6Src.Set(ip), field.NDTargetMAC.Set(mac), sendBack)
}

// answerForPort lets a switch reply for its ports, so that requests are not
// flooded. The owner's own probe for duplicates passes. A port with unknown
// addresses answers for itself, since it may use another MAC.
func answerForPort(r *engine.Run, p switchPort) {
	addresses, flows := p.addresses(r), p.flows(r)
	if addresses.unknown {
		return
	}
	for ip, mac := range addresses.ips() {
		request := asksFor(ip)
		flows.onlyAt(p.name).add(stage.NeighbourReply, 100, request.And(field.InPort.Is(p.name)), action.Next)
		flows.add(stage.NeighbourReply, 50, request, answer(ip, mac, p.isRouter(r)))
	}
}

// steerRouterRequests keeps requests away from the routers that they are not
// for. Each router that gets a copy runs its whole pipeline, and a few hundred
// would use up the lookups that Open vSwitch allows one packet.
func steerRouterRequests(r *engine.Run, _ logicalSwitch, a attachment) {
	flows, station := a.switchPort.flows(r), a.routerPort.station(r)
	for _, ip := range station.IPs {
		flows.add(stage.Forward, 80, match.Multicast.And(asksFor(ip.Addr())),
			action.Clone(sendTo(a.switchPort.name)), sendTo(floodHosts.name))
	}
	anyRequest := match.Or(field.ARPOp.Is(arpRequest), field.RARPOp.Is(rarpRequest), match.NeighbourSolicitation)
	flows.add(stage.Forward, 75, match.And(match.Multicast, field.EthSrc.Is(station.MAC), anyRequest), sendTo(floodHosts.name))
}
