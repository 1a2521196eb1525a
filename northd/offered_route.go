package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/match"
	"ovngo/ovsdb"
)

// These rules bring the packets for an offered address to the NAT stages: from
// neighbouring routers, and past the router's own input if the address is its own.
var (
	routedOffers     = engine.NewIndex[ovsdb.UUID, offer](program, "offers with add_route")
	routedHoldings   = engine.NewIndex[router, ovsdb.UUID](program, "holders with add_route")
	advertisingPorts = engine.NewIndex[ovsdb.UUID, routerPort](program, "advertising ports by holder")
	holdersOfAddress = engine.NewIndex[netip.Addr, ovsdb.UUID](program, "holders of routers' own addresses")
)

func init() {
	offers.Each(sortOffer)
	holdings.Each(listRoutedHolding)
	engine.Join(routedHoldings, portsOfTranslators, listAdvertisingPort)
	engine.Join(advertisingPorts, routedOffers, advertiseOffer)
	engine.Join(addressOwners, holdersOfAddress, shareOfferedAddress)
}

func sortOffer(r *engine.Run, holder ovsdb.UUID, o offer) {
	if o.routed {
		routedOffers.Add(r, holder, o)
	}
	if addressOwners.Any(r, o.ip) {
		holdersOfAddress.Add(r, o.ip, holder)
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

func shareOfferedAddress(r *engine.Run, ip netip.Addr, rt router, holder ovsdb.UUID) {
	if holdings.Has(r, rt, holder) {
		rt.translatesFor(r, ip)
	}
}

// translatesFor lets packets for ip reach the NAT stages, even if it is one of the router's own addresses.
func (rt router) translatesFor(r *engine.Run, ip netip.Addr) {
	if addressOwners.Has(r, ip, rt) {
		rt.flows(r).passToNAT(ip, match.All)
	}
}
