package packet

import (
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const (
	icmpHeader = 8
	// An error quotes as much as fits in 576 bytes (RFC 1812, 4.3.2.3) or in the
	// least IPv6 MTU (RFC 4443, 2.4).
	maxQuotedIPv4 = 576 - ipv4Header - icmpHeader
	maxQuotedIPv6 = 1280 - ipv6Header - icmpHeader

	ecnBits = 3
)

// icmp makes the packet of icmp4{} or icmp6{}. The action's body turns the
// addresses round, and sets the type and code that it wants.
func icmp(f frame) ([]byte, error) {
	if !f.betweenHosts() {
		return nil, nil
	}
	return f.unreachable(layers.ICMPv4CodeHost, layers.ICMPv6CodeAdminProhibited)
}

// icmpError makes the packet of icmp4_error{} or icmp6_error{}, which say that
// a packet is too big. IPv6 says so even of multicast (RFC 4443, 2.4).
func icmpError(f frame) ([]byte, error) {
	if f.src.Is6() && isUnicast(f.src) {
		return f.unreachable(layers.ICMPv4CodeHost, layers.ICMPv6CodeAdminProhibited)
	}
	return icmp(f)
}

// unreachable quotes f in an error with the code for its family, unless f is an
// error itself or a later fragment (RFC 1122, 3.2.2).
func (f frame) unreachable(code4, code6 uint8) ([]byte, error) {
	if f.laterFragment || f.isICMPError() {
		return nil, nil
	}
	f.class &^= ecnBits // ICMP does not react to congestion marks (RFC 3168, 5)
	if f.src.Is4() {
		return f.ip(layers.IPProtocolICMPv4,
			&layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(layers.ICMPv4TypeDestinationUnreachable, code4)},
			gopacket.Payload(f.datagram[:min(len(f.datagram), maxQuotedIPv4)]))
	}
	return f.ip(layers.IPProtocolICMPv6,
		&layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeDestinationUnreachable, code6)},
		gopacket.Payload{0, 0, 0, 0}, gopacket.Payload(f.datagram[:min(len(f.datagram), maxQuotedIPv6)]))
}

var icmp4Errors = []uint8{
	layers.ICMPv4TypeDestinationUnreachable, layers.ICMPv4TypeSourceQuench, layers.ICMPv4TypeRedirect,
	layers.ICMPv4TypeTimeExceeded, layers.ICMPv4TypeParameterProblem,
}

func (f frame) isICMPError() bool {
	switch {
	case len(f.transport) == 0:
		return false
	case f.src.Is4():
		return f.protocol == layers.IPProtocolICMPv4 && slices.Contains(icmp4Errors, f.transport[0])
	}
	kind := f.transport[0]
	return f.protocol == layers.IPProtocolICMPv6 && (kind < layers.ICMPv6TypeEchoRequest || kind == layers.ICMPv6TypeRedirect)
}
