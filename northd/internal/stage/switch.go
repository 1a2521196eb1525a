package stage

// A switch's ingress pipeline runs on the chassis where the packet enters.
var (
	Admit          = SwitchIngress.add("admit", drop, "Drops frames that no port may send, and checks port security.")
	PortSecurityIn = SwitchIngress.add("port_security", next, "Drops what failed the check, and chooses the port's queue.")
	FDBLookup      = SwitchIngress.add("fdb_lookup", next, "Finds senders that are not yet known, on ports with unknown addresses.")
	FDBLearn       = SwitchIngress.add("fdb_learn", next, "Learns those senders.")
	TrackIn        = SwitchIngress.add("track", next, "Sends IP packets through conntrack on a switch with stateful ACLs or balancers.")
	ACLIn          = SwitchIngress.add("acl", next, "Finds the verdict of the `from-lport` ACLs.")
	VerdictIn      = SwitchIngress.add("acl_verdict", next, "Carries out the verdict.")
	QoSMarkIn      = SwitchIngress.add("qos_mark", next, "Marks packets by the `from-lport` QoS rules.")
	QoSMeterIn     = SwitchIngress.add("qos_meter", next, "Limits their rate.")
	AffinityCheck  = SwitchIngress.add("affinity_check", next, "Looks for the backend that a client had before.")
	Balance        = SwitchIngress.add("balance", next, "Sends a new connection for a VIP to a backend.")
	AffinityLearn  = SwitchIngress.add("affinity_learn", next, "Remembers the client's backend.")
	HairpinCheck   = SwitchIngress.add("hairpin_check", next, "Finds packets that were balanced to their own sender.")
	HairpinNAT     = SwitchIngress.add("hairpin_nat", next, "Gives them another source address, and undoes that for replies.")
	Hairpin        = SwitchIngress.add("hairpin", next, "Sends them back.")
	ACLAfterLB     = SwitchIngress.add("acl_after_lb", next, "Finds the verdict of the `apply-after-lb` ACLs.")
	VerdictAfterLB = SwitchIngress.add("acl_after_lb_verdict", next, "Carries out the verdict.")
	Commit         = SwitchIngress.add("commit", next, "Records an allowed connection.")
	NeighbourReply = SwitchIngress.add("neighbour_reply", next, "Answers ARP requests and neighbour solicitations for known addresses.")
	ServiceLookup  = SwitchIngress.add("service_lookup", next, "Has the controller turn a DHCP or DNS request into its answer.")
	ServiceReply   = SwitchIngress.add("service_reply", next, "Sends that answer back.")
	ExternalPort   = SwitchIngress.add("external_port", next, "Leaves an external port's requests for routers to the chassis that serves it.")
	Forward        = SwitchIngress.add("forward", drop, "Chooses the output port or multicast group by destination.")
	ForwardUnknown = SwitchIngress.add("forward_unknown", drop, "Sends a frame to the port where its destination was learnt, or to all that take unknown addresses.")
)

// A switch's egress pipeline runs once for each receiving port, on its chassis.
// Open vSwitch gives up on a packet after 4,096 table lookups, so each stage
// that a broadcast passes lowers the number of local ports that it can reach.
var (
	TrackOut        = SwitchEgress.add("track", next, "Sends IP packets through conntrack on a switch with stateful ACLs or balancers.")
	ACLOut          = SwitchEgress.add("acl", next, "Finds the verdict of the `to-lport` ACLs.")
	VerdictOut      = SwitchEgress.add("acl_verdict", next, "Carries out the verdict, and records it in the connection.")
	QoSMarkOut      = SwitchEgress.add("qos_mark", next, "Marks packets by the `to-lport` QoS rules.")
	QoSMeterOut     = SwitchEgress.add("qos_meter", next, "Limits their rate.")
	PortSecurityOut = SwitchEgress.add("port_security", drop, "Delivers multicast, and checks port security for the rest.")
	Deliver         = SwitchEgress.add("deliver", output, "Delivers what passed the check.")
)
