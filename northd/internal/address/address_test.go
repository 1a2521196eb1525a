package address

import (
	"fmt"
	"net/netip"
	"testing"
)

func TestParseStation(t *testing.T) {
	for text, want := range map[string]string{
		"2:0:0:0:0:A": "02:00:00:00:00:0a [] true <nil>",
		" 02:00:00:00:00:0a,10.0.0.1/255.255.0.0\tfd00::1/64 ": "02:00:00:00:00:0a [10.0.0.1/16 fd00::1/64] true <nil>",
		"02:00:00:00:00:0a 10.0.0.300 10.0.0.1":                `02:00:00:00:00:0a [10.0.0.1/32] true "10.0.0.300" is not an IPv4 or IPv6 address`,
		"02:00:00:00:00:0a 10.0.0.1/255.0.255.0":               `02:00:00:00:00:0a [] true "10.0.0.1/255.0.255.0" needs a prefix length from 0 to 32 after the slash`,
		"02:00:00:00:00:0a fe80::1%eth0":                       `02:00:00:00:00:0a [] true "fe80::1%eth0" is not an IPv4 or IPv6 address`,
		"02:00:00:00:00:0a:0b":                                 `00:00:00:00:00:00 [] false "02:00:00:00:00:0a:0b" is not an Ethernet address like 02:00:00:00:00:01`,
		"":                                                     "00:00:00:00:00:00 [] false it is empty, and should begin with an Ethernet address",
	} {
		s, usable, err := ParseStation(text)
		if got := fmt.Sprint(s.MAC, s.IPs, usable, err); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestDerivedAddresses(t *testing.T) {
	// The examples of RFC 2464, 4 and RFC 4291, 2.7.1.
	mac, group := MAC{0x34, 0x56, 0x78, 0x9a, 0xbc, 0xde}, SolicitedNode(netip.MustParseAddr("4037::1:800:200e:8c6c"))
	broadcast, _ := DirectedBroadcast(netip.MustParsePrefix("10.0.0.9/29"))
	_, pairHasOne := DirectedBroadcast(netip.MustParsePrefix("10.0.0.8/31"))
	const want = "fe80::3656:78ff:fe9a:bcde/64 ff02::1:ff0e:8c6c 33:33:ff:0e:8c:6c 10.0.0.15 false"
	if got := fmt.Sprint(mac.LinkLocal(), group, OfGroup(group), broadcast, pairHasOne); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
