package compile

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"ovngo/controller/internal/ether"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// MaxPortSecurityAddresses is the most MAC and IP addresses in one port's
// port_security column.
const MaxPortSecurityAddresses = 16384

// An allowance is one element of port_security: a MAC address, and the IP
// addresses that may be used with it. With none, any may.
type allowance struct {
	mac      openflow.Value
	ip4, ip6 []netip.Prefix // as written: the host part is kept
}

func (a allowance) anyIP() bool { return len(a.ip4)+len(a.ip6) == 0 }

// PortSecurity returns the flows of the port security tables for the port with
// the given tunnel keys, as the port_security column of ovn-nb(5) describes.
// Their keys are distinct and their cookies zero.
//
// An element that is not valid gives an error and allows nothing. The port is
// still restricted to the others, even if there are none.
func PortSecurity(datapath, port uint32, portSecurity []string) (flows []openflow.Flow, errs []error) {
	if len(portSecurity) == 0 {
		return nil, nil
	}
	g := newGuard(datapath, port)
	g.denyByDefault()
	budget := MaxPortSecurityAddresses
	for _, element := range portSecurity {
		words := strings.Fields(strings.ReplaceAll(element, ",", " "))
		if budget -= len(words); budget < 0 {
			return g.flows, append(errs, fmt.Errorf("port_security has more than %d addresses; the rest allow nothing", MaxPortSecurityAddresses))
		}
		a, err := parseAllowance(words)
		if err != nil {
			errs = append(errs, fmt.Errorf("port_security %.80q: %w", element, err))
			continue
		}
		g.allowSending(a)
		g.allowReceiving(a)
	}
	return g.flows, errs
}

func parseAllowance(words []string) (a allowance, err error) {
	var mac lang.Constant
	if len(words) > 0 {
		mac, err = lang.ParseInteger(words[0])
	}
	if err != nil || mac.Kind != lang.Ethernet || mac.Masked {
		return a, errors.New("it must begin with an Ethernet address")
	}
	a.mac = openflow.Value(mac.Value)
	for _, word := range words[1:] {
		switch p, ok := parseHostPrefix(word); {
		case !ok:
			return a, fmt.Errorf("%.64q is not an IP address with an optional CIDR mask", word)
		case p.Addr().Is4():
			a.ip4 = append(a.ip4, p)
		default:
			a.ip6 = append(a.ip6, p)
		}
	}
	return a, nil
}

// parseHostPrefix takes 10.0.0.5, 10.0.0.5/24 or 10.0.0.5/255.255.255.0.
func parseHostPrefix(word string) (netip.Prefix, bool) {
	host, _, _ := strings.Cut(word, "/")
	addr, addrErr := netip.ParseAddr(host)
	c, err := lang.ParseInteger(word)
	if err != nil || addrErr != nil {
		return netip.Prefix{}, false
	}
	hostMask := lang.Ones(addr.BitLen()).AndNot(c.Mask)
	return netip.PrefixFrom(addr, addr.BitLen()-hostMask.Len()), hostMask == lang.Ones(hostMask.Len())
}

// usable returns the addresses that p lets a port have: the whole subnet if the
// host part is zero, and otherwise the one address.
func usable(p netip.Prefix) netip.Prefix {
	if p == p.Masked() {
		return p
	}
	return netip.PrefixFrom(p.Addr(), p.Addr().BitLen())
}

// usableIPv6 adds the link-local address that the MAC gives (RFC 4291, appendix A).
func (a allowance) usableIPv6() (prefixes []netip.Prefix) {
	for _, p := range a.ip6 {
		prefixes = append(prefixes, usable(p))
	}
	return append(prefixes, netip.PrefixFrom(ether.LinkLocal(a.mac.MAC()), 128))
}
