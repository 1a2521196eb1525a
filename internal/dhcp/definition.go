// Package dhcp knows the options of DHCPv4 and DHCPv6 as logical flows spell
// them. northd checks a user's option with the code that the controller encodes
// it with, so that one bad option cannot cost a port its whole flow.
package dhcp

// A Definition is a row of the Southbound DHCP_Options or DHCPv6_Options table.
type Definition struct {
	Name string
	Code uint16
	Type Type
}

// Type says what an option takes (ovn-sb(5)).
type Type string

// The types.
const (
	Bool    Type = "bool"
	Uint8   Type = "uint8"
	Uint16  Type = "uint16"
	Uint32  Type = "uint32"
	IPv4    Type = "ipv4"
	Routes  Type = "static_routes"
	String  Type = "str"
	HostID  Type = "host_id"
	Domains Type = "domains"
	IPv6    Type = "ipv6"
	MAC     Type = "mac"
	Domain  Type = "domain"
)

// The DHCPv4 codes that are treated apart. The last three are OVN's own, and
// never reach a client as options.
const (
	Netmask      = 1
	Router       = 3
	SwapServer   = 16
	PolicyFilter = 21
	MTU          = 26
	Broadcast    = 28
	Solicitation = 32
	LeaseTime    = 51
	ServerID     = 54
	T1           = 58
	T2           = 59
	Bootfile     = 67

	OfferedIP   = 0
	NextServer  = 253
	BootfileAlt = 254
)

// The DHCPv6 codes that are treated apart.
const (
	ServerID6     = 2
	Address6      = 5
	DomainSearch6 = 24
	FQDN6         = 39
)

// A Version is one of the two protocols.
type Version struct {
	Name        string
	Definitions []Definition
	// header is the length of an option's code and length, and maxData the most that can follow.
	header, maxData int
}

// V4 has the options of RFC 2132 and its successors, by OVN's names.
var V4 = &Version{Name: "DHCPv4", header: 2, maxData: 255, Definitions: []Definition{
	{"offerip", OfferedIP, IPv4},
	{"netmask", Netmask, IPv4},
	{"router", Router, IPv4},
	{"dns_server", 6, IPv4},
	{"log_server", 7, IPv4},
	{"lpr_server", 9, IPv4},
	{"hostname", 12, String},
	{"domain_name", 15, String},
	{"swap_server", SwapServer, IPv4},
	{"ip_forward_enable", 19, Bool},
	{"policy_filter", PolicyFilter, IPv4},
	{"default_ttl", 23, Uint8},
	{"mtu", MTU, Uint16},
	{"broadcast_address", Broadcast, IPv4},
	{"router_discovery", 31, Bool},
	{"router_solicitation", Solicitation, IPv4},
	{"arp_cache_timeout", 35, Uint32},
	{"ethernet_encap", 36, Bool},
	{"tcp_ttl", 37, Uint8},
	{"tcp_keepalive_interval", 38, Uint32},
	{"nis_server", 41, IPv4},
	{"ntp_server", 42, IPv4},
	{"netbios_name_server", 44, IPv4},
	{"netbios_node_type", 46, Uint8},
	{"lease_time", LeaseTime, Uint32},
	{"server_id", ServerID, IPv4},
	{"T1", T1, Uint32},
	{"T2", T2, Uint32},
	{"tftp_server", 66, HostID},
	{"bootfile_name", Bootfile, String},
	{"domain_search_list", 119, Domains},
	{"classless_static_route", 121, Routes},
	{"tftp_server_address", 150, IPv4},
	{"path_prefix", 210, String},
	{"ms_classless_static_route", 249, Routes},
	{"wpad", 252, String},
	{"next_server", NextServer, IPv4},
	{"bootfile_name_alt", BootfileAlt, String},
}}

// V6 has those of RFC 8415, RFC 3646 and RFC 4704.
var V6 = &Version{Name: "DHCPv6", header: 4, maxData: 1000, Definitions: []Definition{
	{"server_id", ServerID6, MAC},
	{"ia_addr", Address6, IPv6},
	{"dns_server", 23, IPv6},
	{"domain_search", DomainSearch6, String},
	{"fqdn", FQDN6, Domain},
}}

// Lookup finds an option by name.
func (v *Version) Lookup(name string) (Definition, bool) {
	for _, d := range v.Definitions {
		if d.Name == name {
			return d, true
		}
	}
	return Definition{}, false
}
