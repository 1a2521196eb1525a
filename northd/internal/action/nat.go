package action

import (
	"fmt"
	"net/netip"
)

// NAT translates one end of a connection, in one of a router's two conntrack
// zones. Each of its actions goes on to the next stage.
type NAT struct{ name string }

// SNAT has a zone of its own. The "common" forms both use the zone of DNAT, so
// that one lookup serves both on a distributed gateway port.
var (
	SNAT       = NAT{"ct_snat"}
	DNAT       = NAT{"ct_dnat"}
	CommonSNAT = NAT{"ct_snat_in_czone"}
	CommonDNAT = NAT{"ct_dnat_in_czone"}
)

// PortRange is the ports from First to Last. The zero value keeps a packet's port where possible.
type PortRange struct{ First, Last uint16 }

// Known translates a packet as its connection was translated before, if it was.
func (n NAT) Known() Action { return Action{n.name + ";"} }

// To translates a new connection to an address, and records it.
func (n NAT) To(ip netip.Addr) Action { return n.ToPorts(ip, PortRange{}) }

// ToPorts is To, with the port taken from a range.
func (n NAT) ToPorts(ip netip.Addr, ports PortRange) Action {
	switch ports.Last {
	case 0:
		return Action{fmt.Sprintf("%s(%s);", n.name, ip)}
	case ports.First:
		return Action{fmt.Sprintf("%s(%s,%d);", n.name, ip, ports.First)}
	}
	return Action{fmt.Sprintf("%s(%s,%d-%d);", n.name, ip, ports.First, ports.Last)}
}
