package match

// Router discovery and IP multicast.
var (
	RouterSolicitation  = Symbol("nd_rs")
	RouterAdvertisement = Symbol("nd_ra")
	IGMP                = Symbol("igmp")
	// FloodedIPv6 is the groups that IPv6 cannot work without, such as all nodes.
	FloodedIPv6 = Symbol("ip6.mcast_flood")
	// ReservedIPv6 is ff00:: to ff0f::.
	ReservedIPv6 = Symbol("ip6.mcast_rsvd")
	// LinkScopeIPv6 is the groups that end at the link (RFC 4291, 2.7).
	LinkScopeIPv6 = And(Symbol("ip6.mcast"), Compare("ip6.dst[112..115]", "==", "{0, 1, 2}"))
)
