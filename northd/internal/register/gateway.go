package register

import "ovngo/northd/internal/stage"

// Gateways and NAT.
var (
	AskedFor     = flag(9, 8, "The packet asks for a NAT address or VIP that the router answers for on every port.", stage.Span(stage.Classify, stage.Input))
	ForOwnNAT    = flag(9, 9, "The destination is a NAT address that this chassis translates.", stage.Span(stage.LocalDNAT, stage.Loopback))
	SeparateZone = flag(9, 10, "Source NAT must stay out of the zone of destination NAT.", stage.Span(stage.LocalDNAT, stage.Loopback))
)
