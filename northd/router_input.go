package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

const maxTTL = 255

var (
	firstFragment = match.Not(match.LaterFragment)
	expiring      = field.TTL.Is(0, 1)
)

func init() {
	once.Each(dropMartians)
	once.Each(answerAsHost)
	routerPorts.Each(ownAddresses)
	routerPorts.Each(reportExpiry)
}

// dropMartians drops what a router must not forward (RFC 1812, 5.3.7).
func dropMartians(r *engine.Run, _ struct{}) {
	flows := allRouters.flows(r)
	reserved := []netip.Prefix{netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("127.0.0.0/8")}
	flows.add(stage.Classify, 100, match.Or(
		match.IPv4MulticastSource, field.IP4Src.Is(netip.MustParseAddr("255.255.255.255")),
		field.Within(field.IP4Src, reserved...), field.Within(field.IP4Dst, reserved...)), action.Drop)
	flows.add(stage.Classify, 80, match.Or(match.ARP, match.ND, match.RouterDiscovery, match.IPMulticast), action.Drop)
	flows.add(stage.Input, 50, match.Broadcast, action.Drop)
	flows.add(stage.Input, 30, expiring, action.Drop)
}

// ownAddresses answers ARP and ND for a port's addresses, marks packets for
// them, and drops IPv4 packets that claim to come from them.
func ownAddresses(r *engine.Run, p routerPort) {
	flows, station, onPort := p.flows(r), p.station(r), field.InPort.Is(p.name)
	for _, network := range station.IPs {
		ip := network.Addr()
		request := onPort.And(asksFor(ip))
		if ip.Is4() {
			request = request.And(field.Within(field.ARPSender, network))
			forged := []netip.Addr{ip}
			if broadcast, ok := address.DirectedBroadcast(network); ok {
				forged = append(forged, broadcast)
			}
			flows.add(stage.Classify, 100, field.IP4Src.Is(forged...), action.Drop)
		}
		flows.onlyAt(p.name).add(stage.Classify, 90, request, answer(ip, station.MAC, true))
		flows.add(stage.Classify, 50, familyOf(ip).dst.Is(ip), register.ForRouter.Set, action.Next)
	}
}

// answerAsHost answers pings to the router, and refuses everything else that
// is addressed to it. The answers are routed like any other packet.
func answerAsHost(r *engine.Run, _ struct{}) {
	flows, local := allRouters.flows(r), register.ForRouter.On
	for _, f := range families {
		turn, whole := f.dst.Swap(f.src), match.And(local, f.packets, firstFragment)
		refuse := func(m icmpMessage) action.Action {
			return f.icmp(turn, field.TTL.Set(maxTTL), f.setICMP(m), action.Next)
		}
		flows.add(stage.Input, 90, local.And(f.isICMP(f.echoRequest)),
			turn, field.TTL.Set(maxTTL), f.icmpType.Set(f.echoReply.kind), action.Next)
		flows.add(stage.Input, 80, whole.And(match.TCP), action.ResetTCP(turn, action.Next))
		flows.add(stage.Input, 80, whole.And(match.UDP), refuse(f.portUnreachable))
		flows.add(stage.Input, 70, whole, refuse(f.protocolUnreachable))
	}
	flows.add(stage.Input, 80, local.And(match.ICMP), action.Drop) // an error is never answered (RFC 1122, 3.2.2)
	flows.add(stage.Input, 60, local, action.Drop)
}

// reportExpiry sends "time exceeded" back the way the packet came, from the
// port's address in the sender's subnet or else from its first.
func reportExpiry(r *engine.Run, p routerPort) {
	flows := p.flows(r).onlyAt(p.name)
	expired := match.And(field.InPort.Is(p.name), expiring, firstFragment)
	for _, f := range families {
		networks := f.only(p.station(r).IPs)
		for i, network := range networks {
			report := f.icmp(field.EthDst.Swap(field.EthSrc), f.dst.Copy(f.src), f.src.Set(network.Addr()),
				field.TTL.Set(maxTTL-1), f.setICMP(f.timeExceeded), sendBack)
			switch {
			case i == 0:
				flows.add(stage.Input, 31, expired.And(f.packets), report)
			case !network.Addr().IsLinkLocalUnicast():
				flows.add(stage.Input, 32, expired.And(field.Within(f.src, network)), report)
			}
		}
	}
}
