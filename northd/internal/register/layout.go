package register

import "ovngo/northd/internal/stage"

// Switches.
var (
	PortSecurityDenied = flag(0, 15, "Port security forbids the packet.", stage.Span(stage.Admit, stage.PortSecurityIn), stage.Span(stage.PortSecurityOut, stage.Deliver))
)

// Routers. Controllers hold a packet for an unresolved next hop under the
// address in reg0 or xxreg0.
var (
	NewNeighbour = flag(9, 1, "The packet names its sender's addresses.", stage.Span(stage.NeighbourLookup, stage.NeighbourLearn))
	KnownAlready = flag(9, 2, "Those addresses have been learnt.", stage.Span(stage.NeighbourLookup, stage.NeighbourLearn))
	ForRouter    = flag(9, 5, "The destination is one of the router's addresses.", stage.Span(stage.Classify, stage.Input))
	NextHop4     = ip(32, 0, "route", "The IPv4 next hop.", stage.Span(stage.Route, stage.Solicit))
	Source4      = ip(32, 1, "route", "The router's IPv4 address towards the next hop.", stage.Span(stage.Route, stage.Solicit))
	NextHop6     = ip(128, 0, "route", "The IPv6 next hop.", stage.Span(stage.Route, stage.Solicit))
	Source6      = ip(128, 1, "route", "The router's IPv6 address towards the next hop.", stage.Span(stage.Route, stage.Solicit))
)
