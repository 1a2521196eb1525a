package packet

import (
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/ether"
)

// The flags of an advertisement (RFC 4861, 4.4).
const (
	flagRouter    = 0x80
	flagSolicited = 0x40
	flagOverride  = 0x20
)

// neighborSolicitation makes the packet of nd_ns{}: a solicitation for f's
// destination (RFC 4861, 4.3). Its source is the link-local address of the
// sending MAC, as in stock OVN and unlike its manual: f's own source is not on
// the link, and would plant a false entry in the target's cache.
func neighborSolicitation(f frame) ([]byte, error) {
	if !f.src.Is6() {
		return nil, errProtocol
	}
	target := f.dst.As16()
	f.src = ether.LinkLocal(f.ethSrc)
	solicitedNode := netip.AddrFrom16([16]byte{0xff, 0x02, 11: 0x01, 0xff, target[13], target[14], target[15]})
	return f.toGroup(solicitedNode).nd(layers.ICMPv6TypeNeighborSolicitation, &layers.ICMPv6NeighborSolicitation{
		TargetAddress: target[:],
		Options:       layers.ICMPv6Options{{Type: layers.ICMPv6OptSourceAddress, Data: f.ethSrc[:]}},
	})
}

// neighborAdvertisement makes the packet of nd_na{} or nd_na_router{}: the
// answer to a solicitation (RFC 4861, 7.2.4).
func neighborAdvertisement(fromRouter bool) builder {
	return func(f frame) ([]byte, error) {
		target, err := f.solicitedTarget()
		if err != nil {
			return nil, err
		}
		f = f.reversed()
		f.src = target
		flags := uint8(flagSolicited | flagOverride)
		if f.dst.IsUnspecified() { // duplicate address detection
			f, flags = f.toGroup(netip.IPv6LinkLocalAllNodes()), flagOverride
		}
		if fromRouter {
			flags |= flagRouter
		}
		return f.nd(layers.ICMPv6TypeNeighborAdvertisement, &layers.ICMPv6NeighborAdvertisement{
			Flags: flags, TargetAddress: target.AsSlice(),
			Options: layers.ICMPv6Options{{Type: layers.ICMPv6OptTargetAddress, Data: f.ethSrc[:]}},
		})
	}
}

func (f frame) solicitedTarget() (netip.Addr, error) {
	switch {
	case !f.src.Is6() || f.protocol != layers.IPProtocolICMPv6 || f.laterFragment:
		return netip.Addr{}, errProtocol
	case len(f.transport) < icmpHeader+16:
		return netip.Addr{}, errTruncated
	case f.transport[0] != layers.ICMPv6TypeNeighborSolicitation:
		return netip.Addr{}, errProtocol
	}
	return netip.AddrFrom16([16]byte(f.transport[icmpHeader:])), nil
}

// toGroup addresses f to an IPv6 multicast group (RFC 2464, 7).
func (f frame) toGroup(group netip.Addr) frame {
	g := group.As16()
	f.dst, f.ethDst = group, [6]byte{0x33, 0x33, g[12], g[13], g[14], g[15]}
	return f
}

func (f frame) nd(kind uint8, message gopacket.SerializableLayer) ([]byte, error) {
	f.class = 0
	return f.ip(layers.IPProtocolICMPv6, &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(kind, 0)}, message)
}
