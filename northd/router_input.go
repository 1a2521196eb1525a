package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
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
		flows.punt("tcp-reset", stage.Input, 80, whole.And(match.TCP), action.ResetTCP(turn, action.Next))
		flows.punt("tcp-reset", stage.Input, 80, whole.And(match.SCTP), action.AbortSCTP(turn, action.Next))
		flows.punt(f.errorMeter, stage.Input, 80, whole.And(match.UDP), refuse(f.portUnreachable))
		flows.punt(f.errorMeter, stage.Input, 70, whole, refuse(f.protocolUnreachable))
	}
	flows.add(stage.Input, 80, local.And(match.ICMP), action.Drop) // an error is never answered (RFC 1122, 3.2.2)
	flows.add(stage.Input, 60, local, action.Drop)
}

// reportExpiry sends "time exceeded" from the port on which the packet came (RFC 1812, 4.3.2.4).
func reportExpiry(r *engine.Run, p routerPort) {
	flows := p.flows(r).onlyAt(p.name)
	expired := match.And(field.InPort.Is(p.name), expiring, firstFragment)
	for _, f := range families {
		for _, s := range p.errorSources(r, f, f.src) {
			flows.punt(f.errorMeter, stage.Input, 32+s.rank, expired.And(s.when), f.icmp(f.backFrom(s.ip), f.setICMP(f.timeExceeded), sendBack))
		}
	}
}

// errorSource is the address from which a port sends some of its errors.
type errorSource struct {
	ip   netip.Addr
	when match.Match
	rank int // to add to a priority, leaving room for punt
}

// errorSources gives the port's address in the subnet of the host to be told, or else its first.
func (p routerPort) errorSources(r *engine.Run, f *family, host field.IP) (sources []errorSource) {
	for i, network := range f.only(p.station(r).IPs) {
		switch {
		case i == 0:
			sources = append(sources, errorSource{network.Addr(), f.packets, 0})
		case !network.Addr().IsLinkLocalUnicast():
			sources = append(sources, errorSource{network.Addr(), field.Within(host, network), 2})
		}
	}
	return sources
}

// backFrom addresses an error to the sender, by way of the neighbour that the packet came from.
func (f *family) backFrom(source netip.Addr) action.Action {
	return action.Join(field.EthDst.Swap(field.EthSrc), f.dst.Copy(f.src), f.src.Set(source), field.TTL.Set(maxTTL-1))
}
