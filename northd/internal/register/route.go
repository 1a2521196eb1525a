package register

import (
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
)

// Routing. Controllers hold a packet for an unresolved next hop under the
// address in reg0 or xxreg0.
var (
	LoopedBack = flag(9, 0, "The router itself has sent the packet back to its ingress.",
		stage.Span(stage.RouterAdmit, stage.MTUExceeded), stage.Span(stage.Loopback, stage.Loopback))
	NewNeighbour   = flag(9, 1, "The packet names its sender's addresses.", stage.Span(stage.NeighbourLookup, stage.NeighbourLearn))
	KnownAlready   = flag(9, 2, "Those addresses have been learnt.", stage.Span(stage.NeighbourLookup, stage.NeighbourLearn))
	ForTranslation = flag(9, 3, "The destination was one of the router's addresses, which NAT or a balancer shares.", stage.Span(stage.Input, stage.Route))
	TooLarge       = flag(9, 4, "The packet is larger than a port's MTU.", stage.Span(stage.NeighbourLookup, stage.MTUExceeded))
	ForRouter      = flag(9, 5, "The destination is one of the router's addresses.", stage.Span(stage.Classify, stage.Input))
	SymmetricReply = flag(9, 6, "The packet goes back the way its connection came.", stage.Span(stage.Route, stage.MTUExceeded))
	ViaIPv6        = flag(9, 7, "The next hop is an IPv6 address.", stage.Span(stage.Route, stage.Solicit))

	// Only ARP and ND set the two bits that these take over, and neither is routed.
	InTable = flag(9, 1, "The input port has a route table.", stage.Span(stage.RouteTable, stage.Route))
	InChain = flag(9, 2, "A policy has jumped to a chain.", stage.Span(stage.Policy, stage.MTUExceeded))

	NextHop4 = ip(32, 0, "route", "The IPv4 next hop.", stage.Span(stage.Route, stage.Solicit))
	Source4  = ip(32, 1, "route", "The router's IPv4 address towards the next hop.", stage.Span(stage.Route, stage.Solicit))
	NextHop6 = ip(128, 0, "route", "The IPv6 next hop.", stage.Span(stage.Route, stage.Solicit))

	Table      = digest(2, "A digest of that route table's name.", stage.Span(stage.RouteTable, stage.Route))
	Chain      = digest(2, "A digest of that chain's name.", stage.Span(stage.Policy, stage.Policy))
	ECMPGroup  = digest(3, "A digest of the next hops to choose from.", stage.Span(stage.Route, stage.PolicyECMP))
	ECMPMember = number(8, 16, 16, "Which of them was chosen.", stage.Span(stage.Route, stage.MTUExceeded))
)

func digest(xreg int, purpose string, live ...[]*stage.Stage) field.Digest {
	return field.NewDigest(declare(bits(64, xreg, 0, 64), purpose, live...))
}
