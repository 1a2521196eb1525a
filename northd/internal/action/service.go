package action

import (
	"fmt"
	"strings"

	"ovngo/internal/advert"
	"ovngo/internal/dhcp"
	"ovngo/internal/lang"
	"ovngo/northd/internal/address"
)

// Each of these hands the packet to the controller, and ends its way.
var (
	// Snoop is for IGMP and MLD, which the controller learns from and passes on.
	Snoop = Action{"igmp;"}
	// TakeDHCPv6Reply is for a delegating router's messages.
	TakeDHCPv6Reply = Action{"handle_dhcpv6_reply;"}
)

// AnswerDHCP has the controller turn a request into its answer, and sets answered if it did.
func AnswerDHCP(answered Operand, v *dhcp.Version, options []dhcp.Option) Action {
	name := "put_dhcp_opts"
	if v == dhcp.V6 {
		name = "put_dhcpv6_opts"
	}
	texts := make([]string, len(options))
	for i, o := range options {
		texts[i] = o.String()
	}
	return Statement(answered.Name(), "=", name+"("+strings.Join(texts, ", ")+")")
}

// AnswerDNS does the same for a query.
func AnswerDNS(answered Operand) Action { return Statement(answered.Name(), "=", call("dns_lookup")) }

// AnswerSolicitation does the same for a router solicitation.
func AnswerSolicitation(answered Operand, c advert.Config) Action {
	text := fmt.Sprintf("put_nd_ra_opts(addr_mode = %s, slla = %s", lang.Quote(c.Mode), address.MAC(c.MAC))
	if c.MTU != 0 {
		text += fmt.Sprint(", mtu = ", c.MTU)
	}
	if c.DNSServer.IsValid() {
		text += ", rdnss = " + c.DNSServer.String()
	}
	for _, o := range [][2]string{{"router_preference", c.Preference}, {"dnssl", c.SearchListText()}, {"route_info", c.RoutesText()}} {
		if o[1] != "" {
			text += ", " + o[0] + " = " + lang.Quote(o[1])
		}
	}
	for _, prefix := range c.Prefixes {
		text += ", prefix = " + prefix.String()
	}
	return Statement(answered.Name(), "=", text+")")
}
