package match

// The predicates and one-bit fields of ovn-sb(5) that rules use.
var (
	Tagged          = Symbol("vlan.present")
	Multicast       = Symbol("eth.mcast")
	Broadcast       = Symbol("eth.bcast")
	MulticastSource = Symbol("eth.src[40]")

	ARP  = Symbol("arp")
	IP   = Symbol("ip")
	IPv4 = Symbol("ip4")
	IPv6 = Symbol("ip6")
	TCP  = Symbol("tcp")
	UDP  = Symbol("udp")
	SCTP = Symbol("sctp")
	ICMP = Symbol("icmp")

	IPMulticast         = Or(Symbol("ip4.mcast"), Symbol("ip6.mcast"))
	IPv4MulticastSource = Symbol("ip4.src_mcast")
	LaterFragment       = Symbol("ip.later_frag")

	ND                     = Symbol("nd")
	NeighbourSolicitation  = Symbol("nd_ns")
	NeighbourAdvertisement = Symbol("nd_na")
	RouterDiscovery        = Or(Symbol("nd_rs"), Symbol("nd_ra"))
	MLD                    = Or(Symbol("mldv1"), Symbol("mldv2"))

	New         = Symbol("ct.new")
	Established = Symbol("ct.est")
	Related     = Symbol("ct.rel")
	Reply       = Symbol("ct.rpl")
	Invalid     = Symbol("ct.inv")
)
