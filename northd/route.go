package northd

import (
	"cmp"
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// The longest prefix wins. Of equally long ones, the later kind here does.
type routeKind int

const (
	bySource routeKind = iota
	byDestination
	connected
	routeKinds
)

func routePriority(prefix netip.Prefix, kind routeKind) int {
	return 1 + prefix.Bits()*int(routeKinds) + int(kind)
}

// exit is a router port, and its address in one of its subnets.
type exit struct {
	port   routerPort
	source netip.Addr
}

type subnet struct {
	on     router
	prefix netip.Prefix
}

var (
	subnetExits = engine.NewIndex[subnet, exit](program, "exits by subnet")
	// subnetSizes lets a next hop be looked up without reading all of a router's ports.
	subnetSizes = engine.NewIndex[router, int](program, "prefix lengths of routers")
)

func init() {
	routerPorts.Each(listSubnets)
	subnetExits.Keys().Each(routeConnected)
}

// listSubnets routes a link-local subnet at once: every port has the same one,
// and a packet for it can only go back where it came from.
func listSubnets(r *engine.Run, p routerPort) {
	for _, network := range p.station(r).IPs {
		ip := network.Addr()
		if ip.Is6() && ip.IsLinkLocalUnicast() {
			p.flows(r).onlyAt(p.name).add(stage.Route, routePriority(network, connected),
				field.InPort.Is(p.name).And(field.Within(field.IP6Dst, network)), exit{p, ip}.direct(r))
			continue
		}
		subnetExits.Add(r, subnet{p.on, network.Masked()}, exit{p, ip})
		subnetSizes.Add(r, p.on, network.Bits())
	}
}

func compareExits(a, b exit) int {
	return cmp.Or(cmp.Compare(a.port.name, b.port.name), a.source.Compare(b.source))
}

func routeConnected(r *engine.Run, s subnet) {
	exits := subnetExits.Sorted(r, s, compareExits)
	best := exits[0]
	best.port.flows(r).add(stage.Route, routePriority(s.prefix, connected),
		field.Within(familyOf(best.source).dst, s.prefix), best.direct(r))
	for _, other := range exits {
		if other.port != best.port {
			problems.Report(r, routerPortColumns.Networks.Column, other.port.row.UUID(),
				"ports %q and %q are both on %s, which is routed to the first", best.port.name, other.port.name, s.prefix)
		}
	}
}

// exitTowards finds the smallest of a router's subnets that holds an address.
func exitTowards(r *engine.Run, rt router, ip netip.Addr) (exit, bool) {
	for _, bits := range subnetSizes.Sorted(r, rt, func(a, b int) int { return b - a }) {
		if prefix, err := ip.Prefix(bits); err == nil {
			if e, count := subnetExits.Least(r, subnet{rt, prefix}, compareExits); count > 0 {
				return e, true
			}
		}
	}
	return exit{}, false
}

// direct sends a packet out towards its destination, which is a neighbour.
func (e exit) direct(r *engine.Run) action.Action {
	f := familyOf(e.source)
	return e.leave(r, f.nextHop.Copy(f.dst))
}

// via sends a packet out towards a next hop.
func (e exit) via(r *engine.Run, nextHop netip.Addr) action.Action {
	return e.leave(r, familyOf(nextHop).nextHop.Set(nextHop))
}

func (e exit) leave(r *engine.Run, setNextHop action.Action) action.Action {
	return action.Join(action.DecrementTTL, setNextHop, familyOf(e.source).source.Set(e.source),
		field.EthSrc.Set(e.port.station(r).MAC), field.OutPort.Set(e.port.name), field.Loopback.Set, action.Next)
}

// within matches the packets of a family whose address is in a prefix.
func within(f field.IP, prefix netip.Prefix) match.Match {
	if prefix.Bits() == 0 {
		return familyOf(prefix.Addr()).packets
	}
	return field.Within(f, prefix)
}
