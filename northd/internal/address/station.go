package address

import (
	"errors"
	"net/netip"
	"slices"
	"strings"
)

// Station is an Ethernet address and the IP addresses behind it, each with the
// length of its subnet where that is known.
type Station struct {
	MAC MAC
	IPs []netip.Prefix
}

// ParseStation reads "MAC IP...", with spaces or commas between. Where only
// some IP addresses are bad, it returns the rest as well as an error.
func ParseStation(text string) (s Station, usable bool, err error) {
	words := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(", \t\r\n", c) })
	if len(words) == 0 {
		return s, false, errors.New("it is empty, and should begin with an Ethernet address")
	}
	if s.MAC, err = ParseMAC(words[0]); err != nil {
		return s, false, err
	}
	for _, word := range words[1:] {
		if ip, bad := ParsePrefix(word); bad == nil {
			s.IPs = append(s.IPs, ip)
		} else if err == nil {
			err = bad
		}
	}
	return s, true, err
}

// Equal reports whether two stations have the same addresses in the same order.
func (s Station) Equal(other Station) bool {
	return s.MAC == other.MAC && slices.Equal(s.IPs, other.IPs)
}
