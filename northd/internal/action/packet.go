package action

// Each of these has the controller make a new packet from the present one, and
// runs inner on that.

// ARP makes an ARP request.
func ARP(inner ...Action) Action { return nest("arp", inner) }

// Solicit makes a neighbour solicitation.
func Solicit(inner ...Action) Action { return nest("nd_ns", inner) }

// Advertise makes the answer to a neighbour solicitation, as a host or as a router.
func Advertise(router bool, inner ...Action) Action {
	if router {
		return nest("nd_na_router", inner)
	}
	return nest("nd_na", inner)
}

// ICMP4 makes an ICMPv4 error.
func ICMP4(inner ...Action) Action { return nest("icmp4", inner) }

// ICMP6 makes an ICMPv6 error.
func ICMP6(inner ...Action) Action { return nest("icmp6", inner) }

// ResetTCP makes a TCP reset.
func ResetTCP(inner ...Action) Action { return nest("tcp_reset", inner) }
