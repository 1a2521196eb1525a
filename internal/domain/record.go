package domain

import (
	"fmt"
	"net/netip"
	"strings"
)

// A Record is one pair of a DNS row: a name with its addresses, or a reverse
// name with the name that it points to.
type Record struct {
	Name      string // in lower case
	Addresses []netip.Addr
	Target    string
}

// ParseRecord reads a pair. Where only some addresses are bad, it returns the
// rest as well as an error. A record of no use has no name.
func ParseRecord(key, value string) (r Record, err error) {
	name, err := Parse(key)
	if err != nil {
		return Record{}, err
	}
	r.Name = strings.ToLower(name)
	if IsReverse(r.Name) {
		if r.Target, err = Parse(strings.TrimSpace(value)); err != nil {
			return Record{}, err
		}
		return r, nil
	}
	for _, word := range Words(value) {
		if ip, bad := netip.ParseAddr(word); bad == nil && ip.Zone() == "" {
			r.Addresses = append(r.Addresses, ip)
		} else if err == nil {
			err = fmt.Errorf("%q is not an IPv4 or IPv6 address", word)
		}
	}
	return r, err
}

// IsReverse reports whether a name in lower case stands for an address.
func IsReverse(name string) bool {
	return strings.HasSuffix(name, ".in-addr.arpa") || strings.HasSuffix(name, ".ip6.arpa")
}
