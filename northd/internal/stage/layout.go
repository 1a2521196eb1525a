package stage

import "ovngo/northd/internal/action"

var next, drop, output = action.Next, action.Drop, action.Output

// A switch's ingress pipeline runs on the chassis where the packet enters.
var (
	Admit          = SwitchIngress.add("admit", drop, "Drops frames that no port may send, and checks port security.")
	PortSecurityIn = SwitchIngress.add("port_security", next, "Drops what failed the check.")
	TrackIn        = SwitchIngress.add("track", next, "Sends IP packets through conntrack on a switch with stateful ACLs.")
	ACLIn          = SwitchIngress.add("acl", next, "Finds the verdict of the `from-lport` ACLs.")
	VerdictIn      = SwitchIngress.add("acl_verdict", next, "Carries out the verdict, and records it in the connection.")
	NeighbourReply = SwitchIngress.add("neighbour_reply", next, "Answers ARP requests and neighbour solicitations for known addresses.")
	Forward        = SwitchIngress.add("forward", drop, "Chooses the output port or multicast group by destination.")
)

// A switch's egress pipeline runs once for each receiving port, on its chassis.
// Open vSwitch gives up on a packet after 4,096 table lookups, so each stage
// here lowers the number of local ports that a broadcast can reach.
var (
	TrackOut        = SwitchEgress.add("track", next, "Sends IP packets through conntrack on a switch with stateful ACLs.")
	ACLOut          = SwitchEgress.add("acl", next, "Finds the verdict of the `to-lport` ACLs.")
	VerdictOut      = SwitchEgress.add("acl_verdict", next, "Carries out the verdict, and records it in the connection.")
	PortSecurityOut = SwitchEgress.add("port_security", drop, "Delivers multicast, and checks port security for the rest.")
	Deliver         = SwitchEgress.add("deliver", output, "Delivers what passed the check.")
)

// A router's ingress pipeline.
var (
	RouterAdmit     = RouterIngress.add("admit", drop, "Admits frames addressed to an enabled port.")
	NeighbourLookup = RouterIngress.add("neighbour_lookup", next, "Finds ARP and ND packets whose sender is not yet known.")
	NeighbourLearn  = RouterIngress.add("neighbour_learn", next, "Learns those senders.")
	Classify        = RouterIngress.add("classify", next, "Drops impossible addresses, answers ARP and ND, and marks packets for the router itself.")
	Input           = RouterIngress.add("input", next, "Answers packets for the router itself, and those whose TTL has run out.")
	Route           = RouterIngress.add("route", drop, "Chooses the output port and next hop by longest prefix.")
	Resolve         = RouterIngress.add("resolve", drop, "Finds the next hop's Ethernet address.")
	Solicit         = RouterIngress.add("solicit", output, "Asks for a next hop that is not known.")
)

// A router's egress pipeline.
var RouterDeliver = RouterEgress.add("deliver", output, "Delivers, unless the port is disabled.")
