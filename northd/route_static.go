package northd

import (
	"cmp"
	"fmt"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// routeTarget is the packets that a static route is for.
type routeTarget struct {
	on     router
	table  string
	prefix netip.Prefix
	kind   routeKind
}

// staticRoute is where one row sends them. One that discards has no path.
type staticRoute struct {
	row nb.LogicalRouterStaticRoute
	path
}

var (
	routeColumns = &nb.LogicalRouterStaticRouteColumns
	staticRoutes = engine.NewIndex[routeTarget, staticRoute](program, "static routes")
)

func init() {
	program.Follow(nb.LogicalRouterStaticRouteTable.Table)
	engine.Members(program, nb.LogicalRouterColumns.StaticRoutes).Each(listStaticRoute)
	staticRoutes.Keys().Each(routeStatic)
}

func listStaticRoute(r *engine.Run, owner nb.LogicalRouter, row nb.LogicalRouterStaticRoute) {
	d, ok := datapathOf(r, owner.UUID())
	if !ok {
		return
	}
	prefix, err := address.ParsePrefix(row.IPPrefix(r))
	if err != nil {
		problems.Report(r, routeColumns.IPPrefix.Column, row.UUID(), "the route has no effect: %v", err)
		return
	}
	target := routeTarget{router{d}, row.RouteTable(r), prefix.Masked(), kindOfRoute(r, row)}
	if route, ok := findRoute(r, target, row); ok && route.isAlive(r) {
		staticRoutes.Add(r, target, route)
		route.replySymmetrically(r, target)
	}
}

func kindOfRoute(r *engine.Run, row nb.LogicalRouterStaticRoute) routeKind {
	origin := row.Options(r).Get("origin")
	if origin != "" && origin != "static" && origin != "connected" {
		problems.Report(r, routeColumns.Options.Column, row.UUID(), "origin is %q, not connected or static, so it is taken as static", origin)
	}
	switch policy, _ := row.Policy(r); {
	case policy == "src-ip":
		return bySource
	case origin == "connected":
		return connectedElsewhere
	}
	return byDestination
}

func (route staticRoute) discards() bool { return route.path == path{} }

// fields returns the address that the route looks at, and the other one.
func (t routeTarget) fields() (routed, other field.IP) {
	f := familyOf(t.prefix.Addr())
	if t.kind == bySource {
		return f.src, f.dst
	}
	return f.dst, f.src
}

func findRoute(r *engine.Run, target routeTarget, row nb.LogicalRouterStaticRoute) (staticRoute, bool) {
	route, hop := staticRoute{row: row}, row.Nexthop(r)
	if hop == "discard" {
		return route, true
	}
	var err error
	column := routeColumns.Nexthop.Column
	portName, portGiven := row.OutputPort(r)
	if !portGiven {
		route.path, err = pathVia(r, target.on, hop)
	} else if hop != "" {
		route.nextHop, err = parseNextHop(hop)
	}
	if portGiven && err == nil {
		column = routeColumns.OutputPort.Column
		route.exit, err = exitByName(r, target.on, portName, cmp.Or(route.nextHop, target.prefix.Addr()))
	}
	if err != nil {
		problems.Report(r, column, row.UUID(), "the route for %s has no effect: %v", target.prefix, err)
	}
	return route, err == nil
}

// pathVia finds the port that shares a subnet with a next hop.
func pathVia(r *engine.Run, rt router, nextHop string) (path, error) {
	hop, err := parseNextHop(nextHop)
	if err != nil {
		return path{}, err
	}
	e, found := exitTowards(r, rt, hop)
	switch {
	case found:
		return path{e, hop}, nil
	case hop.Is6() && hop.IsLinkLocalUnicast():
		return path{}, fmt.Errorf("%s could be on any link, so only a route with an output_port can use it", hop)
	}
	return path{}, fmt.Errorf("no port of the router is on a network with %s", hop)
}

func parseNextHop(text string) (netip.Addr, error) {
	hop, err := address.ParsePrefix(text)
	if err == nil && !hop.IsSingleIP() {
		err = fmt.Errorf("%q is a network, and a next hop is one address", text)
	}
	return hop.Addr(), err
}

func exitByName(r *engine.Run, rt router, name string, neighbour netip.Addr) (exit, error) {
	p, ok := routerPortNamed(r, name)
	if !ok || p.on != rt {
		return exit{}, fmt.Errorf("the router has no port %q", name)
	}
	source, ok := p.addressTowards(r, neighbour)
	if !ok {
		return exit{}, fmt.Errorf("port %q has no IPv4 address to ask from: give it one, or use an IPv6 next hop", name)
	}
	return exit{p, source}, nil
}

// isAlive is false while the route's BFD session is not up.
func (route staticRoute) isAlive(r *engine.Run) bool {
	session := route.row.BFD(r)
	if session.IsZero() {
		return true
	}
	if !watches(r, session, route.nextHop) {
		problems.Report(r, routeColumns.BFD.Column, route.row.UUID(),
			"the route does not follow its BFD session, whose dst_ip %q is not the next hop", session.DstIP(r))
		return true
	}
	return followBFD(r, session)
}

// compareRoutes puts a discarding route first, since it has the zero path.
func compareRoutes(a, b staticRoute) int {
	return cmp.Or(comparePaths(a.path, b.path), compareRows(a.row, b.row))
}

// routeStatic lets a route that discards override the others for its prefix.
func routeStatic(r *engine.Run, target routeTarget) {
	routes := staticRoutes.Sorted(r, target, compareRoutes)
	first := routes[0]
	var paths []path
	for _, route := range routes {
		switch {
		case route.discards():
		case first.discards():
			problems.Report(r, routeColumns.Nexthop.Column, route.row.UUID(), "the route for %s gives way to route %s, which discards", target.prefix, first.row)
		case len(paths) > 0 && route.path == paths[len(paths)-1]:
		case len(paths) == maxPaths:
			problems.Report(r, routeColumns.Nexthop.Column, route.row.UUID(), "the route has no effect: %s has %d next hops already", target.prefix, maxPaths)
		default:
			paths = append(paths, route.path)
		}
	}
	forward := action.Drop
	if len(paths) > 0 {
		forward = action.Join(action.DecrementTTL, target.on.takeOneOf(r, paths, stage.RouteECMP))
	}
	routed, _ := target.fields()
	target.on.flows(r).because(first.row.UUID()).add(stage.Route, routePriority(target.prefix, target.kind),
		within(routed, target.prefix).And(target.inTable()), forward)
}
