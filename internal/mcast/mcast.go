// Package mcast holds what northd and the controller must agree on for IGMP and MLD snooping.
package mcast

import "net/netip"

// Routers is the address of an IGMP_Group row that lists the ports on which queries were heard.
const Routers = "mrouters"

// The defaults and limits of ovn-nb(5). Times are in seconds.
const (
	DefaultTableSize, MaxTableSize                     = 2048, 32766
	MinIdleTimeout, DefaultIdleTimeout, MaxIdleTimeout = 15, 300, 3600
	DefaultMaxResponse, LongestMaxResponse             = 1, 10
)

var (
	// LocalControl is the IPv4 block that hosts need not report (RFC 4541, 2.1.2).
	LocalControl  = netip.MustParsePrefix("224.0.0.0/24")
	solicitedNode = netip.MustParsePrefix("ff02::1:ff00:0/104")
)

// IsSnooped is false for what is not a group, and for the groups that a switch
// always floods: LocalControl and those of the predicate ip6.mcast_flood.
func IsSnooped(group netip.Addr) bool {
	if !group.IsMulticast() || group.Is4In6() {
		return false
	}
	if group.Is4() {
		return !LocalControl.Contains(group)
	}
	b := group.As16()
	if scope := b[1]; scope <= 0xf && [13]byte(b[2:15]) == [13]byte{} {
		reserved, allNodes := b[15] == 0, b[15] == 1 && (scope == 1 || scope == 2)
		allRouters := b[15] == 2 && (scope == 1 || scope == 2 || scope == 5)
		return !reserved && !allNodes && !allRouters
	}
	return !solicitedNode.Contains(group)
}
