package stage

// A router's ingress pipeline.
var (
	RouterAdmit         = RouterIngress.add("admit", drop, "Admits frames addressed to an enabled port.")
	NeighbourLookup     = RouterIngress.add("neighbour_lookup", next, "Finds ARP and ND packets whose sender is not yet known.")
	NeighbourLearn      = RouterIngress.add("neighbour_learn", next, "Learns those senders.")
	Classify            = RouterIngress.add("classify", next, "Drops impossible addresses, answers ARP and ND, and marks packets for the router itself.")
	Input               = RouterIngress.add("input", next, "Answers packets for the router itself, and those that it cannot forward.")
	UnSNAT              = RouterIngress.add("unsnat", next, "Undoes source NAT for replies.")
	Defragment          = RouterIngress.add("defragment", next, "Sends packets for VIPs through conntrack.")
	RouterAffinityCheck = RouterIngress.add("affinity_check", next, "Looks for the backend that a client had before.")
	DNAT                = RouterIngress.add("dnat", next, "Translates the destination, for NAT rules and balancers.")
	RouterAffinityLearn = RouterIngress.add("affinity_learn", next, "Remembers the client's backend.")
	ECMPStateful        = RouterIngress.add("ecmp_stateful", next, "Records the way by which a connection came, for symmetric replies.")
	RAOptions           = RouterIngress.add("ra_options", next, "Has the controller turn a router solicitation into an advertisement.")
	RAReply             = RouterIngress.add("ra_reply", next, "Sends that advertisement.")
	RouteTable          = RouterIngress.add("route_table", next, "Chooses the route table by input port.")
	Route               = RouterIngress.add("route", drop, "Chooses the output port and next hop by longest prefix.")
	RouteECMP           = RouterIngress.add("route_ecmp", next, "Takes the chosen one of a route's next hops.")
	Policy              = RouterIngress.add("policy", next, "Applies the routing policies.")
	PolicyECMP          = RouterIngress.add("policy_ecmp", next, "Takes the chosen one of a policy's next hops.")
	Resolve             = RouterIngress.add("resolve", drop, "Finds the next hop's Ethernet address.")
	MTUCheck            = RouterIngress.add("mtu_check", next, "Finds packets that are too large for the output port.")
	MTUExceeded         = RouterIngress.add("mtu_exceeded", next, "Answers them with an error.")
	Redirect            = RouterIngress.add("redirect", next, "Sends packets for a distributed gateway port to the chassis that hosts it.")
	Solicit             = RouterIngress.add("solicit", output, "Asks for a next hop that is not known.")
)

// A router's egress pipeline.
var (
	LocalDNAT     = RouterEgress.add("local_dnat", next, "Finds packets for the router's own NAT addresses.")
	UnDNAT        = RouterEgress.add("undnat", next, "Undoes destination NAT for replies.")
	AfterUnDNAT   = RouterEgress.add("after_undnat", next, "Records connections that destination NAT does not concern.")
	SNAT          = RouterEgress.add("snat", next, "Translates the source.")
	AfterSNAT     = RouterEgress.add("after_snat", next, "Finishes what source NAT needs a second look for.")
	Loopback      = RouterEgress.add("loopback", next, "Turns packets for the router's own NAT addresses back to its ingress.")
	RouterDeliver = RouterEgress.add("deliver", output, "Delivers, unless the port is disabled.")
)
