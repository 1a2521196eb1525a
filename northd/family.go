package northd

import (
	"net/netip"

	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
)

// family is what differs between IPv4 and IPv6, so that a rule can be written once for both.
type family struct {
	name       string
	packets    match.Match
	src, dst   field.IP
	neighbours action.Neighbours

	// The next hop's family need not be the packet's.
	nextHop field.IP
	via     match.Match

	icmpType, icmpCode field.Number
	icmp, icmpWithMTU  func(...action.Action) action.Action
	mtu                field.Number
	errorMeter         string // the key in Copp.meters

	echoRequest, echoReply, tooBig                     icmpMessage
	timeExceeded, portUnreachable, protocolUnreachable icmpMessage
}

type icmpMessage struct{ kind, code int }

var (
	// ipv4 has the message numbers of RFC 792.
	ipv4 = &family{
		name: "ip4", packets: match.IPv4, src: field.IP4Src, dst: field.IP4Dst,
		nextHop: register.NextHop4, via: register.ViaIPv6.Off, neighbours: action.ARPTable,
		icmpType: field.ICMP4Type, icmpCode: field.ICMP4Code, icmp: action.ICMP4, errorMeter: "icmp4-error",
		icmpWithMTU: action.TooBig4, mtu: field.ICMP4MTU, tooBig: icmpMessage{3, 4},
		echoRequest: icmpMessage{8, 0}, echoReply: icmpMessage{0, 0}, timeExceeded: icmpMessage{11, 0},
		portUnreachable: icmpMessage{3, 3}, protocolUnreachable: icmpMessage{3, 2},
	}
	// ipv6 has those of RFC 4443, which has none for an unknown protocol: "address unreachable" stands in.
	ipv6 = &family{
		name: "ip6", packets: match.IPv6, src: field.IP6Src, dst: field.IP6Dst,
		nextHop: register.NextHop6, via: register.ViaIPv6.On, neighbours: action.NDTable,
		icmpType: field.ICMP6Type, icmpCode: field.ICMP6Code, icmp: action.ICMP6, errorMeter: "icmp6-error",
		icmpWithMTU: action.TooBig6, mtu: field.ICMP6MTU, tooBig: icmpMessage{2, 0},
		echoRequest: icmpMessage{128, 0}, echoReply: icmpMessage{129, 0}, timeExceeded: icmpMessage{3, 0},
		portUnreachable: icmpMessage{1, 4}, protocolUnreachable: icmpMessage{1, 3},
	}
	families = []*family{ipv4, ipv6}
)

func familyOf(ip netip.Addr) *family {
	if ip.Is4() {
		return ipv4
	}
	return ipv6
}

// only returns those of the networks that are of this family.
func (f *family) only(networks []netip.Prefix) (own []netip.Prefix) {
	for _, n := range networks {
		if familyOf(n.Addr()) == f {
			own = append(own, n)
		}
	}
	return own
}

func (f *family) isICMP(m icmpMessage) match.Match {
	return f.icmpType.Is(m.kind).And(f.icmpCode.Is(m.code))
}

func (f *family) setICMP(m icmpMessage) action.Action {
	return action.Join(f.icmpType.Set(m.kind), f.icmpCode.Set(m.code))
}

// nextHopIs matches the packets that have been routed to a neighbour. An IPv4
// next hop shares its register with the start of an IPv6 one.
func nextHopIs(ip netip.Addr) match.Match {
	if ip.Is4() {
		return ipv4.nextHop.Is(ip).And(ipv4.via)
	}
	return ipv6.nextHop.Is(ip)
}
