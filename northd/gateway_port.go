package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A distributed gateway port has a second binding, of type chassisredirect,
// which one chassis of its HA group claims. Output to that goes to the chassis.
const redirectPrefix = "cr-"

var (
	// gatewayPorts can be large: some clusters give a router one for each node.
	gatewayPorts     = engine.NewIndex[router, routerPort](program, "distributed gateway ports")
	soleGatewayPorts = engine.NewMemo(program, findSoleGatewayPort)
	// distributedNATRouters translate some addresses away from their gateway chassis.
	distributedNATRouters = engine.NewSet[router](program, "routers with distributed NAT")
	routerPortStatus      = reconcile.Share(northbound, nb.LogicalRouterPortTable)
)

func init() {
	routerPorts.Each(listGatewayPort)
	routerPorts.Each(reportHostingChassis)
	gatewayPorts.Each(bindRedirectPort)
	gatewayPorts.Each(redirectToGateway)
}

// isGateway reports whether this is a distributed gateway port.
func (p routerPort) isGateway(r *engine.Run) bool { return gatewayPorts.Has(r, p.on, p) }

func (p routerPort) redirectName() string { return redirectPrefix + p.name }

func findSoleGatewayPort(r *engine.Run, rt router) routerPort {
	if p, ok := gatewayPorts.Only(r, rt); ok {
		return p
	}
	return routerPort{}
}

func (rt router) soleGatewayPort(r *engine.Run) (routerPort, bool) {
	p := soleGatewayPorts.Get(r, rt)
	return p, p.name != ""
}

// needsRedirect reports whether a port asks to be a distributed gateway port, and can be one.
func needsRedirect(r *engine.Run, rt router, row nb.LogicalRouterPort) bool {
	column, name := routerPortColumns.HAChassisGroup.Column, row.Name(r)
	if row.HAChassisGroup(r).IsZero() {
		if column = routerPortColumns.GatewayChassis.Column; row.GatewayChassis(r).Len() == 0 {
			return false
		}
	}
	switch redirect := redirectPrefix + name; {
	case rt.isGateway(r):
		problems.Report(r, column, row.UUID(), "port %q cannot be a distributed gateway port: its router has options:chassis", name)
	case switchPortsByName.Any(r, redirect) || routerPortsByName.Any(r, redirect):
		problems.Report(r, column, row.UUID(), "port %q cannot be a distributed gateway port: that needs the name %q, which another port has", name, redirect)
	default:
		return true
	}
	return false
}

func listGatewayPort(r *engine.Run, p routerPort) {
	if !needsRedirect(r, p.on, p.row) {
		if p.row.Options(r).Get("redirect-type") == "bridged" {
			problems.Report(r, routerPortColumns.Options.Column, p.row.UUID(), "redirect-type has no effect: %q is not a distributed gateway port", p.name)
		}
		return
	}
	if _, ok := portKeys.Get(r, p.redirectName()); !ok {
		problems.Report(r, routerPortColumns.Name.Column, p.row.UUID(),
			"port %q cannot be a distributed gateway port: that takes a second tunnel key, and its router has none left", p.name)
		return
	}
	gatewayPorts.Add(r, p.on, p)
}

// redirectsBridged reports whether packets reach the gateway chassis over the
// physical network, and not through a tunnel.
func (p routerPort) redirectsBridged(r *engine.Run) bool {
	column := routerPortColumns.Options.Column
	switch kind := p.row.Options(r).Get("redirect-type"); kind {
	case "", "overlay":
	case "bridged":
		if _, sole := p.on.soleGatewayPort(r); sole && p.faces(r, "localnet") {
			return true
		}
		problems.Report(r, column, p.row.UUID(), "redirect-type of port %q has no effect: "+
			"it needs a localnet port on its switch, and no other distributed gateway port on its router", p.name)
	default:
		problems.Report(r, column, p.row.UUID(), "redirect-type is %q, not bridged or overlay, so it is taken as overlay", kind)
	}
	return false
}

// bindRedirectPort sets always-redirect where nothing passes the port on other
// chassis, which can then leave out all that lies behind it.
func bindRedirectPort(r *engine.Run, rt router, p routerPort) {
	options := map[string]string{"distributed-port": p.name}
	if p.redirectsBridged(r) {
		options["redirect-type"] = "bridged"
	} else if !distributedNATRouters.Has(r, rt) && !p.faces(r, vtepPort) {
		options["always-redirect"] = "true"
	}
	redirect := port{p.redirectName(), bindingOf(r, p.redirectName())}
	redirect.bind(r, rt.datapath, append(p.description(r), portColumns.Type.To("chassisredirect"),
		portColumns.Options.To(options), portColumns.HAChassisGroup.To(p.haGroup(r)))...)
}

func redirectToGateway(r *engine.Run, _ router, p routerPort) {
	p.redirect(r, p.flows(r), 50, field.OutPort.Is(p.name))
}

// redirect sends packets to the port's chassis, and uses the next priority too.
// A bridged one is addressed to the port itself, and is routed again there.
func (p routerPort) redirect(r *engine.Run, flows flowWriter, priority int, packets match.Match) {
	toGateway := action.Join(field.OutPort.Set(p.redirectName()), action.Next)
	flows.add(stage.Redirect, priority, packets, toGateway)
	if p.redirectsBridged(r) {
		flows.add(stage.Redirect, priority+1, packets.And(match.Not(p.resident(r))), field.EthDst.Set(p.station(r).MAC), toGateway)
	}
}

func reportHostingChassis(r *engine.Run, p routerPort) {
	const key = "hosting-chassis"
	var name string
	if p.isGateway(r) {
		name = bindingOf(r, p.redirectName()).Chassis(r).Name(r)
	}
	if status := p.row.Status(r); status.Get(key) != name {
		others := routerPortColumns.Status.From(status)
		others.Datum = others.Datum.Without(ovsdb.String(key))
		routerPortStatus.Set(r, p.row, withKey(others, key, name))
	}
}
