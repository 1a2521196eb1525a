// Package address reads the Ethernet and IP addresses that users write in the
// Northbound database.
package address

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"net/netip"
	"strconv"
	"strings"
)

// MAC is an Ethernet address.
type MAC [6]byte

// Broadcast is the address of every station.
var Broadcast = MAC{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}

// ParseMAC reads six hexadecimal octets, of one or two digits, between colons.
func ParseMAC(text string) (MAC, error) {
	var mac MAC
	rest := text
	for i := range mac {
		octet, after, more := strings.Cut(rest, ":")
		n, err := strconv.ParseUint(octet, 16, 8)
		if err != nil || len(octet) > 2 || more != (i < len(mac)-1) {
			return MAC{}, fmt.Errorf("%q is not an Ethernet address like 02:00:00:00:00:01", text)
		}
		mac[i], rest = byte(n), after
	}
	return mac, nil
}

func (m MAC) String() string {
	const digits = "0123456789abcdef"
	text := make([]byte, 0, 18)
	for _, octet := range m {
		text = append(text, digits[octet>>4], digits[octet&15], ':')
	}
	return string(text[:17])
}

// Within returns the address that m has in a /64 (RFC 4291, appendix A).
func (m MAC) Within(prefix netip.Addr) netip.Addr {
	ip := prefix.As16()
	copy(ip[8:], []byte{m[0] ^ 2, m[1], m[2], 0xff, 0xfe, m[3], m[4], m[5]})
	return netip.AddrFrom16(ip)
}

var linkLocal = netip.MustParseAddr("fe80::")

// LinkLocal returns the IPv6 address that every interface with this MAC has.
func (m MAC) LinkLocal() netip.Prefix { return netip.PrefixFrom(m.Within(linkLocal), 64) }

// SolicitedNode returns the group to which solicitations for ip go (RFC 4291, 2.7.1).
func SolicitedNode(ip netip.Addr) netip.Addr {
	b := ip.As16()
	return netip.AddrFrom16([16]byte{0: 0xff, 1: 2, 11: 1, 12: 0xff, 13: b[13], 14: b[14], 15: b[15]})
}

// OfGroup returns the Ethernet address of an IPv6 multicast group (RFC 2464, 7).
func OfGroup(group netip.Addr) MAC {
	b := group.As16()
	return MAC{0x33, 0x33, b[12], b[13], b[14], b[15]}
}

// ParseIP reads an IPv4 or IPv6 address.
func ParseIP(text string) (netip.Addr, error) {
	ip, err := netip.ParseAddr(text)
	if err != nil || ip.Zone() != "" {
		return netip.Addr{}, fmt.Errorf("%q is not an IPv4 or IPv6 address", text)
	}
	return ip, nil
}

// ParsePrefix reads an address, alone or with a prefix length or netmask after
// a slash. It keeps the host bits.
func ParsePrefix(text string) (netip.Prefix, error) {
	host, mask, masked := strings.Cut(text, "/")
	ip, err := ParseIP(host)
	if err != nil || !masked {
		return netip.PrefixFrom(ip, ip.BitLen()), err
	}
	if n, err := strconv.ParseUint(mask, 10, 8); err == nil && int(n) <= ip.BitLen() {
		return netip.PrefixFrom(ip, int(n)), nil
	}
	if netmask, err := ParseIP(mask); err == nil && netmask.BitLen() == ip.BitLen() {
		if n, ok := leadingOnes(netmask.AsSlice()); ok {
			return netip.PrefixFrom(ip, n), nil
		}
	}
	return netip.Prefix{}, fmt.Errorf("%q needs a prefix length from 0 to %d after the slash", text, ip.BitLen())
}

// leadingOnes counts the ones at the start of a mask, and reports whether it has no others.
func leadingOnes(mask []byte) (n int, contiguous bool) {
	all := 0
	for i, octet := range mask {
		if n == 8*i {
			n += bits.LeadingZeros8(^octet)
		}
		all += bits.OnesCount8(octet)
	}
	return n, n == all
}

// DirectedBroadcast returns the last address of an IPv4 subnet. Subnets of one
// or two addresses have none (RFC 3021).
func DirectedBroadcast(subnet netip.Prefix) (netip.Addr, bool) {
	if !subnet.Addr().Is4() || subnet.Bits() > 30 {
		return netip.Addr{}, false
	}
	ip := subnet.Addr().As4()
	binary.BigEndian.PutUint32(ip[:], binary.BigEndian.Uint32(ip[:])|^uint32(0)>>subnet.Bits())
	return netip.AddrFrom4(ip), true
}
