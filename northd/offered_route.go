package northd

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// These rules give neighbouring routers a route to an offered address with add_route.
var (
	routedOffers     = engine.NewIndex[ovsdb.UUID, offer](program, "offers with add_route")
	routedHoldings   = engine.NewIndex[router, ovsdb.UUID](program, "holders with add_route")
	advertisingPorts = engine.NewIndex[ovsdb.UUID, routerPort](program, "advertising ports by holder")
)

func init() {
	offers.Each(listRoutedOffer)
	holdings.Each(listRoutedHolding)
	engine.Join(routedHoldings, portsOfTranslators, listAdvertisingPort)
	engine.Join(advertisingPorts, routedOffers, advertiseOffer)
}

func listRoutedOffer(r *engine.Run, holder ovsdb.UUID, o offer) {
	if o.routed {
		routedOffers.Add(r, holder, o)
	}
}

func listRoutedHolding(r *engine.Run, rt router, holder ovsdb.UUID) {
	if routedOffers.Any(r, holder) {
		routedHoldings.Add(r, rt, holder)
	}
}

func listAdvertisingPort(r *engine.Run, rt router, holder ovsdb.UUID, p routerPort) {
	if rt.isGateway(r) || p.isGateway(r) {
		advertisingPorts.Add(r, holder, p)
	}
}

func advertiseOffer(r *engine.Run, _ ovsdb.UUID, p routerPort, o offer) {
	p.advertise(r, o.ip, p.station(r).MAC, o.origin)
}
