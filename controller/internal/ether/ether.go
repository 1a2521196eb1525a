// Package ether reads Ethernet addresses, and derives others from them.
package ether

import (
	"net"
	"net/netip"
)

// Parse reads an address of six bytes.
func Parse(text string) (mac [6]byte, ok bool) {
	parsed, err := net.ParseMAC(text)
	if err != nil || len(parsed) != len(mac) {
		return mac, false
	}
	return [6]byte(parsed), true
}

// LinkLocal returns the IPv6 address that a station gives itself (RFC 4291, appendix A).
func LinkLocal(mac [6]byte) netip.Addr {
	return netip.AddrFrom16([16]byte{0xfe, 0x80, 8: mac[0] ^ 2, mac[1], mac[2], 0xff, 0xfe, mac[3], mac[4], mac[5]})
}
