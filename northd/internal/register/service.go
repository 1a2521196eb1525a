package register

import (
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
)

var serving = stage.Span(stage.ServiceLookup, stage.ServiceReply)

// DHCP, DNS and router advertisements.
var (
	DHCPAnswered  = flag(9, 24, "The controller has turned a DHCP request into its answer.", serving)
	DNSAnswered   = flag(9, 25, "The controller has turned a DNS query into its answer.", serving)
	DHCPServerMAC = field.NewMAC(declare(bits(64, 0, 0, 48), "The DHCP server's Ethernet address.", serving))
	DHCPServer4   = ip(32, 4, "dhcp", "The DHCPv4 server's address.", serving)
	DHCPServer6   = ip(128, 1, "dhcp", "The DHCPv6 server's link-local address.", serving)

	Advertised = flag(9, 14, "The controller has turned a router solicitation into an advertisement.", stage.Span(stage.RAOptions, stage.RAReply))
)
