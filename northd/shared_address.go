package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

// A VIP or NAT address is often one of the router's own. The router still answers
// pings to it, but other packets go on to be translated.
type routerAddress struct {
	on router
	ip netip.Addr
}

var (
	ownersOfAddress  = engine.NewIndex[netip.Addr, routerPort](program, "translating ports by address")
	holdersOfAddress = engine.NewIndex[netip.Addr, ovsdb.UUID](program, "holders by address")
	ownedAddresses   = engine.NewSet[routerAddress](program, "addresses of translating routers")
	sharedAddresses  = engine.NewSet[routerAddress](program, "own addresses that are translated")
)

func init() {
	routerPorts.Each(listOwnedAddresses)
	offers.Each(listHolderOfAddress)
	engine.Join(ownersOfAddress, holdersOfAddress, shareOfferedAddress)
	sharedAddresses.Each(passToTranslation)
}

func listOwnedAddresses(r *engine.Run, p routerPort) {
	if !p.on.canTranslate(r) {
		return
	}
	for _, network := range p.station(r).IPs {
		ownersOfAddress.Add(r, network.Addr(), p)
		ownedAddresses.Add(r, routerAddress{p.on, network.Addr()})
	}
}

func listHolderOfAddress(r *engine.Run, holder ovsdb.UUID, o offer) {
	if ownersOfAddress.Any(r, o.ip) {
		holdersOfAddress.Add(r, o.ip, holder)
	}
}

func shareOfferedAddress(r *engine.Run, ip netip.Addr, p routerPort, holder ovsdb.UUID) {
	if holdings.Has(r, p.on, holder) {
		p.on.translatesFor(r, ip)
	}
}

// translatesFor lets packets for ip reach the NAT stages, even if it is one of
// the router's own addresses. It reports whether it is.
func (rt router) translatesFor(r *engine.Run, ip netip.Addr) bool {
	own := ownedAddresses.Has(r, routerAddress{rt, ip})
	if own {
		sharedAddresses.Add(r, routerAddress{rt, ip})
	}
	return own
}

// passToTranslation drops what nothing has translated, before the router asks its neighbours for itself.
func passToTranslation(r *engine.Run, a routerAddress) {
	flows, f := a.on.flows(r), familyOf(a.ip)
	forRouter := f.dst.Is(a.ip)
	flows.add(stage.Classify, 52, forRouter.And(f.isICMP(f.echoRequest)), register.ForRouter.Set, action.Next)
	flows.add(stage.Classify, 51, forRouter, action.Next)
	flows.add(stage.Resolve, 2, forRouter, action.Drop)
}
