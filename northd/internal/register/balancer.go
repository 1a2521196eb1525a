package register

import (
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
)

var (
	switchVIP     = stage.Span(stage.TrackIn, stage.HairpinNAT)
	switchBackend = stage.Span(stage.AffinityCheck, stage.Balance)
	routerVIP     = stage.Span(stage.DNAT, stage.RouterAffinityLearn)
	routerBackend = stage.Span(stage.RouterAffinityCheck, stage.DNAT)
)

// Balancers on switches. Controllers fix the places of VIPs and backends. An IPv6
// backend overwrites the VIP's port, so the flow that balances writes that again.
var (
	SwitchVIP4        = ip(32, 1, "balance", "The IPv4 VIP.", switchVIP)
	SwitchVIP6        = ip(128, 1, "balance", "The IPv6 VIP.", switchVIP)
	SwitchVIPPort     = balancerPort(2, 0, "The VIP's port.", switchVIP)
	SwitchBackend4    = ip(32, 4, "balance", "The IPv4 backend that the client had before.", switchBackend)
	SwitchBackend6    = ip(128, 0, "balance", "The IPv6 backend that the client had before.", switchBackend)
	SwitchBackendPort = balancerPort(8, 0, "That backend's port.", switchBackend)
	SwitchHadBackend  = flag(9, 8, "The client had a backend before.", switchBackend)
	SwitchRemember    = flag(9, 9, "The backend is to be remembered.", stage.Span(stage.Balance, stage.AffinityLearn))
	ToItself          = flag(9, 10, "The packet was balanced to its own sender.", stage.Span(stage.HairpinCheck, stage.Hairpin))
	ReplyToItself     = flag(9, 11, "The packet answers one that was.", stage.Span(stage.HairpinCheck, stage.Hairpin))
)

// Balancers on routers.
var (
	RouterVIP4        = ip(32, 0, "balance", "The IPv4 VIP.", routerVIP)
	RouterVIP6        = ip(128, 0, "balance", "The IPv6 VIP.", routerVIP)
	RouterVIPPort     = balancerPort(8, 16, "The VIP's port.", routerVIP)
	RouterBackend4    = ip(32, 4, "balance", "The IPv4 backend that the client had before.", routerBackend)
	RouterBackend6    = ip(128, 1, "balance", "The IPv6 backend that the client had before.", routerBackend)
	RouterBackendPort = balancerPort(8, 0, "That backend's port.", routerBackend)
	RouterHadBackend  = flag(9, 16, "The client had a backend before.", routerBackend)
	RouterRemember    = flag(9, 17, "The backend is to be remembered.", routerVIP)
	AtGateway         = flag(9, 18, "This chassis hosts one of the router's distributed gateway ports.", stage.Span(stage.Defragment, stage.DNAT))
	FromBackend       = flag(9, 19, "The packet may be a backend's reply.", stage.Span(stage.RouterAffinityLearn, stage.Redirect))
)

func balancerPort(reg, low int, purpose string, live []*stage.Stage) field.Number {
	r := bits(32, reg, low, 16)
	r.Union = "balance"
	return field.NewNumber(declare(r, purpose, live))
}
