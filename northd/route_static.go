package northd

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// routeTarget is the packets that a static route is for.
type routeTarget struct {
	on     router
	prefix netip.Prefix
	kind   routeKind
}

// routePath is where one static route sends them.
type routePath struct {
	row     nb.LogicalRouterStaticRoute
	discard bool
	exit    exit
	nextHop netip.Addr // not valid if the destination is a neighbour
}

var (
	routeColumns = &nb.LogicalRouterStaticRouteColumns
	routePaths   = engine.NewIndex[routeTarget, routePath](program, "static routes")
)

func init() {
	program.Follow(nb.LogicalRouterStaticRouteTable.Table)
	engine.Members(program, nb.LogicalRouterColumns.StaticRoutes).Each(listStaticRoute)
	routePaths.Keys().Each(routeStatic)
}

func listStaticRoute(r *engine.Run, owner nb.LogicalRouter, row nb.LogicalRouterStaticRoute) {
	d, ok := datapathOf(r, owner.UUID())
	if !ok || row.RouteTable(r) != "" { // only a port that chose its table would use such a route
		return
	}
	prefix, err := address.ParsePrefix(row.IPPrefix(r))
	if err != nil {
		problems.Report(r, routeColumns.IPPrefix.Column, row.UUID(), "the route has no effect: %v", err)
		return
	}
	target := routeTarget{router{d}, prefix.Masked(), byDestination}
	if policy, _ := row.Policy(r); policy == "src-ip" {
		target.kind = bySource
	}
	if path, ok := findPath(r, target, row); ok {
		routePaths.Add(r, target, path)
	}
}

func findPath(r *engine.Run, target routeTarget, row nb.LogicalRouterStaticRoute) (routePath, bool) {
	path := routePath{row: row, discard: row.Nexthop(r) == "discard"}
	if path.discard {
		return path, true
	}
	var err error
	column := routeColumns.Nexthop.Column
	portName, portGiven := row.OutputPort(r)
	if text := row.Nexthop(r); text != "" || !portGiven {
		path.nextHop, err = parseNextHop(text, target.prefix)
	}
	switch {
	case err != nil:
	case portGiven:
		column = routeColumns.OutputPort.Column
		path.exit, err = exitByName(r, target, portName, path.nextHop)
	default:
		var found bool
		if path.exit, found = exitTowards(r, target.on, path.nextHop); !found {
			err = fmt.Errorf("no port of the router is on a network with %s: add one, or set output_port", path.nextHop)
		}
	}
	if err != nil {
		problems.Report(r, column, row.UUID(), "the route for %s has no effect: %v", target.prefix, err)
	}
	return path, err == nil
}

func parseNextHop(text string, prefix netip.Prefix) (netip.Addr, error) {
	hop, err := address.ParsePrefix(text)
	switch {
	case err != nil:
		return netip.Addr{}, err
	case !hop.IsSingleIP():
		return netip.Addr{}, fmt.Errorf("%q is a network, and a next hop is one address", text)
	case hop.Addr().Is4() != prefix.Addr().Is4():
		return netip.Addr{}, errors.New("a next hop of the other IP version is not implemented")
	}
	return hop.Addr(), nil
}

// exitByName leaves from the port's address in the next hop's subnet, or else from its first.
func exitByName(r *engine.Run, target routeTarget, name string, nextHop netip.Addr) (exit, error) {
	p, ok := routerPortNamed(r, name)
	if !ok || p.on != target.on {
		return exit{}, fmt.Errorf("the router has no port %q", name)
	}
	networks := familyOf(target.prefix.Addr()).only(p.station(r).IPs)
	if len(networks) == 0 {
		return exit{}, fmt.Errorf("port %q has no IPv4 address", name)
	}
	for _, network := range networks {
		if network.Contains(nextHop) {
			return exit{p, network.Addr()}, nil
		}
	}
	return exit{p, networks[0].Addr()}, nil
}

// compareRoutePaths puts a discarding route first, so that it overrides the others.
func compareRoutePaths(a, b routePath) int {
	if a.discard != b.discard {
		if a.discard {
			return -1
		}
		return 1
	}
	return cmp.Or(a.nextHop.Compare(b.nextHop), compareExits(a.exit, b.exit), compareRows(a.row, b.row))
}

func routeStatic(r *engine.Run, target routeTarget) {
	paths := routePaths.Sorted(r, target, compareRoutePaths)
	best, f := paths[0], familyOf(target.prefix.Addr())
	by := f.dst
	if target.kind == bySource {
		by = f.src
	}
	target.on.flows(r).because(best.row.UUID()).add(stage.Route, routePriority(target.prefix, target.kind),
		within(by, target.prefix), best.action(r))
	if best.nextHop.Is6() {
		solicitedHops.Add(r, target.on, best.nextHop)
	}

	for _, other := range paths[1:] {
		cause := "several next hops for one prefix (ECMP) are not implemented"
		if best.discard {
			cause = "that one discards"
		}
		if other.action(r) != best.action(r) {
			problems.Report(r, routeColumns.Nexthop.Column, other.row.UUID(),
				"the route for %s gives way to route %s: %s", target.prefix, best.row, cause)
		}
	}
}

func (p routePath) action(r *engine.Run) action.Action {
	switch {
	case p.discard:
		return action.Drop
	case p.nextHop.IsValid():
		return action.Join(action.DecrementTTL, path{p.exit, p.nextHop}.take(r))
	default:
		return p.exit.direct(r)
	}
}
