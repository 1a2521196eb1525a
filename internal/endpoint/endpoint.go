// Package endpoint reads the VIPs and backends of load balancers, as both
// databases and the flow language write them. An endpoint without a port has the port 0.
package endpoint

import (
	"cmp"
	"fmt"
	"net/netip"
	"strconv"
	"strings"
)

// MaxBackends is the most backends that one VIP may have.
const MaxBackends = 16_384

// Split takes HOST, HOST:PORT, [HOST] or [HOST]:PORT apart. An IPv6 address has a port only in brackets.
func Split(text string) (host, port string, hasPort bool) {
	if inner, ok := strings.CutPrefix(text, "["); ok {
		if host, port, ok := strings.Cut(inner, "]:"); ok {
			return host, port, true
		}
		if host, ok := strings.CutSuffix(inner, "]"); ok {
			return host, "", false
		}
	}
	if strings.Count(text, ":") == 1 {
		return strings.Cut(text, ":")
	}
	return text, "", false
}

// ParsePort reads a port from 1 to 65535.
func ParsePort(text string) (uint16, bool) {
	n, err := strconv.ParseUint(text, 10, 16)
	return uint16(n), err == nil && n != 0
}

// Parse reads an address, with or without a port.
func Parse(text string) (netip.AddrPort, error) {
	host, portText, hasPort := Split(strings.TrimSpace(text))
	ip, err := netip.ParseAddr(host)
	port, validPort := ParsePort(portText)
	if err != nil || ip.Zone() != "" || ip.Is4In6() || hasPort && !validPort {
		return netip.AddrPort{}, fmt.Errorf("%q is not like 10.0.0.1, 10.0.0.1:80, fd00::1 or [fd00::1]:80", text)
	}
	return netip.AddrPortFrom(ip, port), nil
}

// Format is the reverse of Parse.
func Format(e netip.AddrPort) string {
	if e.Port() == 0 {
		return e.Addr().String()
	}
	return e.String()
}

// Items returns the parts of a list between commas. The error says that there are too many, and those are left out.
func Items(list string) (items []string, err error) {
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item == "" {
			continue
		}
		if len(items) == MaxBackends {
			return items, fmt.Errorf("only the first %d backends are used", MaxBackends)
		}
		items = append(items, item)
	}
	return items, nil
}

// Backends reads the backends of a VIP. Where some are bad, it returns the rest as well as an error.
func Backends(vip netip.AddrPort, list string) (backends []netip.AddrPort, err error) {
	items, err := Items(list)
	for _, item := range items {
		switch b, bad := Parse(item); {
		case bad != nil:
			err = cmp.Or(err, bad)
		case b.Addr().Is4() != vip.Addr().Is4():
			err = cmp.Or(err, fmt.Errorf("%q is of another IP version than the VIP", item))
		case (b.Port() == 0) != (vip.Port() == 0):
			err = cmp.Or(err, fmt.Errorf("%q must have a port if the VIP has one, and only then", item))
		default:
			backends = append(backends, b)
		}
	}
	return backends, err
}

// Sources is at most one address of each IP version, to which to translate sources.
type Sources struct{ IPv4, IPv6 netip.Addr }

// ParseSources reads addresses between spaces, and passes over their prefix lengths. It returns none with an error.
func ParseSources(text string) (s Sources, err error) {
	for word := range strings.FieldsSeq(text) {
		ip, err := netip.ParseAddr(word)
		if network, prefixErr := netip.ParsePrefix(word); prefixErr == nil {
			ip, err = network.Addr(), nil
		}
		switch {
		case err != nil || ip.Zone() != "" || s.For(ip).IsValid():
			return Sources{}, fmt.Errorf("%q is not one IPv4 address, one IPv6 address, or both with a space between", text)
		case ip.Is4():
			s.IPv4 = ip
		default:
			s.IPv6 = ip
		}
	}
	return s, nil
}

// For returns the address of the same version as another, or the zero address.
func (s Sources) For(other netip.Addr) netip.Addr {
	if other.Is4() {
		return s.IPv4
	}
	return s.IPv6
}
