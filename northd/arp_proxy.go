package northd

import (
	"net/netip"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

func init() { attachments.Each(answerAsProxy) }

// answerAsProxy draws the traffic for the addresses in arp_proxy to a router.
// The ports that own one come first, and the router's own requests pass.
func answerAsProxy(r *engine.Run, s logicalSwitch, a attachment) {
	p := a.switchPort
	text := p.row.Options(r).Get("arp_proxy")
	if text == "" {
		return
	}
	flows, routerMAC := p.flows(r), a.routerPort.station(r).MAC
	proxy := parseProxy(r, p, text, routerMAC)
	if proxy.MAC != routerMAC {
		flows.add(stage.Forward, 45, field.EthDst.Is(proxy.MAC).And(p.routerHere(r)), field.EthDst.Set(routerMAC), sendTo(p.name))
	}
	for _, subnet := range proxy.IPs {
		request, reply := proxyExchange(subnet, proxy.MAC)
		flows.onlyAt(p.name).add(stage.NeighbourReply, 100, request.And(field.InPort.Is(p.name)), action.Next)
		flows.answer(subnet.Addr(), 30, request, reply)
		if home := a.home(r); s.bridged(r) && home != match.All {
			flows.answer(subnet.Addr(), 85, match.And(s.fromLocalnet(r), request, home), reply)
		}
	}
}

// parseProxy reads addresses and subnets, after an optional MAC to answer with.
func parseProxy(r *engine.Run, p switchPort, text string, mac address.MAC) address.Station {
	first, _, _ := strings.Cut(strings.TrimSpace(text), " ")
	if _, err := address.ParseMAC(first); err != nil {
		text = mac.String() + " " + text
	}
	proxy, _, err := address.ParseStation(text)
	if err != nil {
		p.reportOption(r, "arp_proxy", "%v", err)
	}
	return proxy
}

func proxyExchange(subnet netip.Prefix, mac address.MAC) (request match.Match, reply action.Action) {
	if subnet.Addr().Is4() {
		return field.ARPOp.Is(arpRequest).And(field.Within(field.ARPTarget, subnet)), replyARP(mac, field.ARPTarget.Swap(field.ARPSender))
	}
	return match.NeighbourSolicitation.And(field.Within(field.NDTarget, subnet)),
		action.Advertise(true, field.EthSrc.Set(mac), field.IP6Src.Copy(field.NDTarget), field.NDTargetMAC.Set(mac), sendBack)
}
