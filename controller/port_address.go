package controller

import (
	"net/netip"
	"strings"

	"ovngo/controller/internal/ether"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// parseStationMAC reads an Ethernet address that can be a frame's source.
func parseStationMAC(text string) (mac [6]byte, ok bool) {
	if mac, ok = ether.Parse(text); mac[0]&1 != 0 {
		return [6]byte{}, false
	}
	return mac, ok
}

// parseStation reads "MAC IP...", where an IP address may have a prefix length.
// It leaves out other words: northd has reported those that are not keywords.
func parseStation(entry string) (mac [6]byte, ips []netip.Addr, ok bool) {
	words := strings.Fields(entry)
	if len(words) == 0 {
		return mac, nil, false
	}
	for _, word := range words[1:] {
		text, _, _ := strings.Cut(word, "/")
		if ip, ok := parseAddress(text); ok {
			ips = append(ips, ip)
		}
	}
	mac, ok = parseStationMAC(words[0])
	return mac, ips, ok
}

// firstMAC returns a port's Ethernet address. A router port has only one.
func firstMAC(r *engine.Run, port sb.PortBinding) (mac [6]byte, ok bool) {
	for entry := range port.MAC(r).All() {
		if mac, _, ok = parseStation(entry); ok {
			break
		}
	}
	return mac, ok
}
