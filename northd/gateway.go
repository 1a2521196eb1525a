package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/match"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A router meets a physical network in one of two ways. A gateway router runs on
// one chassis alone. A distributed router runs everywhere, but what passes one
// of its distributed gateway ports goes through the chassis that hosts that port.
var (
	routerChassis = engine.NewMemo(program, readRouterChassis)
	// portKindsOn has the types of a switch's ports that change how routers use the switch.
	portKindsOn = engine.NewIndex[logicalSwitch, string](program, "types of ports by switch")
)

func init() {
	switchPorts.Each(listPortKind)
	routerPorts.Each(checkResidence)
}

func readRouterChassis(r *engine.Run, row nb.LogicalRouter) string {
	return row.Options(r).Get("chassis")
}

// isGateway reports whether this is a gateway router.
func (rt router) isGateway(r *engine.Run) bool { return routerChassis.Get(r, rt.nb()) != "" }

// canTranslate reports whether there is a chassis that sees both directions of
// the router's connections, as NAT rules and balancers need.
func (rt router) canTranslate(r *engine.Run) bool { return rt.isGateway(r) || gatewayPorts.Any(r, rt) }

func listPortKind(r *engine.Run, p switchPort) {
	if kind := p.row.Type(r); kind == "localnet" || kind == vtepPort {
		portKindsOn.Add(r, p.on, kind)
	}
}

// faces reports whether the port's switch has a port of a type.
func (p routerPort) faces(r *engine.Run, kind string) bool {
	a, ok := p.attachment(r)
	return ok && portKindsOn.Has(r, a.switchPort.on, kind)
}

// linkTo returns the type and options of either end of a link to this router.
func (rt router) linkTo(r *engine.Run, peer string) (kind, options ovsdb.Value) {
	kind, options = portColumns.Type.To("patch"), withKey(ovsdb.Value{Column: portColumns.Options.Column}, "peer", peer)
	if rt == (router{}) || !rt.isGateway(r) {
		return kind, options
	}
	return portColumns.Type.To("l3gateway"), withKey(options, "l3gateway-chassis", routerChassis.Get(r, rt.nb()))
}

// routerLink returns the type and options for the binding of a port of type router.
func (p switchPort) routerLink(r *engine.Run) (kind, options ovsdb.Value) {
	name := p.row.Options(r).Get("router-port")
	peer, _ := routerPortNamed(r, name)
	return peer.on.linkTo(r, name)
}

// resident holds on the chassis that hosts a distributed gateway port, and
// everywhere for any other port.
func (p routerPort) resident(r *engine.Run) match.Match {
	if p.isGateway(r) {
		return match.Resident(p.redirectName())
	}
	return match.All
}

// host returns the distributed gateway port whose chassis stands for p on a
// physical network: p itself, or the one that reside-on-redirect-chassis means.
func (p routerPort) host(r *engine.Run) (routerPort, bool) {
	switch {
	case p.isGateway(r):
		return p, true
	case p.asksToReside(r) && p.faces(r, "localnet"):
		return p.on.soleGatewayPort(r)
	}
	return routerPort{}, false
}

func (p routerPort) asksToReside(r *engine.Run) bool {
	return boolOption(r, routerPortColumns.Options, p.row, "reside-on-redirect-chassis", false)
}

// speaksHere holds on the chassis that may answer for the port, and take frames
// for its MAC. Every chassis hears a broadcast on a physical network, and the
// switches there must learn the MAC in one place.
func (p routerPort) speaksHere(r *engine.Run) match.Match {
	if host, ok := p.host(r); ok && p.faces(r, "localnet") {
		return host.resident(r)
	}
	return match.All
}

// routerHere is speaksHere for the router port behind a switch port, if there is one.
func (p switchPort) routerHere(r *engine.Run) match.Match {
	if p.isRouter(r) {
		if peer, ok := routerPortNamed(r, p.row.Options(r).Get("router-port")); ok {
			return peer.speaksHere(r)
		}
	}
	return match.All
}

func checkResidence(r *engine.Run, p routerPort) {
	if !p.asksToReside(r) || p.isGateway(r) {
		return
	}
	if _, ok := p.host(r); !ok {
		problems.Report(r, routerPortColumns.Options.Column, p.row.UUID(), "reside-on-redirect-chassis of port %q has no effect: "+
			"it needs a localnet port on its switch, and exactly one distributed gateway port on its router", p.name)
	}
}
