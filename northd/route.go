package northd

import (
	"cmp"
	"net/netip"
	"slices"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// The longest prefix wins. Of equally long ones, the later kind here does.
type routeKind int

const (
	bySource routeKind = iota
	byDestination
	connectedElsewhere // a static route with origin=connected
	advertised
	connected
	routeKinds
)

// These come before any prefix.
const (
	symmetricReplyPriority = 10000
	untranslatedPriority   = 10100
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

// addressTowards returns the port's address in a neighbour's subnet, or else its first of that family.
func (p routerPort) addressTowards(r *engine.Run, ip netip.Addr) (netip.Addr, bool) {
	networks := familyOf(ip).only(p.station(r).IPs)
	if len(networks) == 0 {
		return netip.Addr{}, false
	}
	first := slices.IndexFunc(networks, func(n netip.Prefix) bool { return n.Contains(ip) })
	return networks[max(first, 0)].Addr(), true
}

// direct sends a packet out towards its destination, which is a neighbour.
func (e exit) direct(r *engine.Run) action.Action {
	return action.Join(action.DecrementTTL, path{exit: e}.take(r))
}

// path is a way out of a router.
type path struct {
	exit
	nextHop netip.Addr // not valid if the destination is a neighbour
}

func comparePaths(a, b path) int {
	return cmp.Or(a.nextHop.Compare(b.nextHop), compareExits(a.exit, b.exit))
}

// take sends a packet along the path. Only ARP needs the router's address:
// controllers solicit from the link-local one.
func (p path) take(r *engine.Run) action.Action {
	f := familyOf(p.source)
	hop, asker := f.nextHop.Copy(f.dst), register.ViaIPv6.Set
	if p.nextHop.IsValid() {
		hop = f.nextHop.Set(p.nextHop)
	}
	if f == ipv4 {
		asker = register.Source4.Set(p.source)
	}
	return action.Join(hop, asker, p.port.leave(r))
}

func (p routerPort) leave(r *engine.Run) action.Action {
	return action.Join(field.EthSrc.Set(p.station(r).MAC), field.OutPort.Set(p.name), field.Loopback.Set, action.Next)
}

// within matches the packets of a family whose address is in a prefix.
func within(f field.IP, prefix netip.Prefix) match.Match {
	if prefix.Bits() == 0 {
		return familyOf(prefix.Addr()).packets
	}
	return field.Within(f, prefix)
}
