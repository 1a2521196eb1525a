package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// ARP operations (RFC 826, RFC 903).
const arpRequest, arpReply, rarpRequest = 1, 2, 3

// sendBack returns a packet to the port on which it came.
var sendBack = action.Join(field.OutPort.Copy(field.InPort), field.Loopback.Set, action.Output)

var answerWhileDown = engine.NewMemo(program, func(r *engine.Run, _ struct{}) bool {
	return boolOption(r, nb.NBGlobalColumns.Options, northGlobal(r), "ignore_lsp_down", true)
})

func init() {
	switchPorts.Each(answerForPort)
	localnets.Each(passPhysicalRequests)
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
		return replyARP(mac, action.Join(field.ARPTarget.Copy(field.ARPSender), field.ARPSender.Set(ip)))
	}
	return action.Advertise(asRouter, field.EthSrc.Set(mac), field.IP6Src.Set(ip), field.NDTargetMAC.Set(mac), sendBack)
}

func replyARP(mac address.MAC, turnAddresses action.Action) action.Action {
	return action.Join(field.EthDst.Copy(field.EthSrc), field.EthSrc.Set(mac), field.ARPOp.Set(arpReply),
		field.ARPTargetMAC.Copy(field.ARPSenderMAC), field.ARPSenderMAC.Set(mac), turnAddresses, sendBack)
}

// answer adds a switch's reply to a request for ip. That of IPv6 needs the controller.
func (w flowWriter) answer(ip netip.Addr, priority int, request match.Match, reply action.Action) {
	if ip.Is4() {
		w.add(stage.NeighbourReply, priority, request, reply)
	} else {
		w.punt("nd-na", stage.NeighbourReply, priority, request, reply)
	}
}

// answeredBySwitch leaves out the ports that must answer for themselves: one with
// unknown addresses may use another MAC, and with vlan-passthru another VLAN.
func (p switchPort) answeredBySwitch(r *engine.Run) bool {
	if boolOption(r, switchPortColumns.Options, p.row, "disable_arp_nd_rsp", false) ||
		p.addresses(r).unknown || !p.carriesFrames(r) || p.on.passesTags(r) {
		return false
	}
	return answerWhileDown.Get(r, struct{}{}) || p.is(r, localPort) || p.up(r)
}

// answerForPort lets a switch reply for its ports, so that requests are not
// flooded. The owner's own probe for duplicates passes.
//
// Every chassis hears a request from the physical network, so only the port's
// own answers it. Flooded instead, it would be lost on a crowded chassis.
func answerForPort(r *engine.Run, p switchPort) {
	if !p.answeredBySwitch(r) {
		return
	}
	flows := p.flows(r)
	for ip, mac := range p.addresses(r).ips() {
		request, reply := asksFor(ip), answer(ip, mac, p.isRouter(r))
		flows.onlyAt(p.name).add(stage.NeighbourReply, 100, request.And(field.InPort.Is(p.name)), action.Next)
		flows.answer(ip, 50, request, reply)
		if p.is(r, plainPort) && p.on.bridged(r) && p.enabled(r) {
			flows.onlyAt(p.name).answer(ip, 90, match.And(match.Multicast, request, match.Resident(p.name)), reply)
		}
	}
}

// passPhysicalRequests keeps each chassis from sending its own copy of an answer.
func passPhysicalRequests(r *engine.Run, s logicalSwitch, localnet string) {
	s.flows(r).onlyAt(localnet).add(stage.NeighbourReply, 80, field.InPort.Is(localnet), action.Next)
}
