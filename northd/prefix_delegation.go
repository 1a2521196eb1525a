package northd

import (
	"net/netip"
	"strings"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// The chassis of a router's uplink asks for a prefix for each port that wants
// one, and leaves IAID:PREFIX under this key in the options of that port's binding.
const keyDelegated = "ipv6_ra_pd_list"

var (
	prefixUplinks  = engine.NewIndex[router, routerPort](program, "prefix delegation uplinks")
	prefixSeekers  = engine.NewSet[routerPort](program, "ports that want a prefix")
	prefixedPorts  = engine.NewSet[nb.LogicalRouterPort](program, "ports with a delegated prefix")
	storedPrefixes = engine.Elements(program, routerPortColumns.IPv6Prefix)
	prefixStatus   = reconcile.Share(northbound, nb.LogicalRouterPortTable)
)

func init() {
	routerPorts.Each(listPrefixRoles)
	prefixUplinks.Each(askForPrefixes)
	prefixSeekers.Each(reportPrefix)
	storedPrefixes.Keys().Each(clearLostPrefix)
}

func listPrefixRoles(r *engine.Run, p routerPort) {
	if boolOption(r, routerPortColumns.Options, p.row, "prefix", false) {
		prefixSeekers.Add(r, p)
	}
	switch {
	case !boolOption(r, routerPortColumns.Options, p.row, "prefix_delegation", false):
	case p.isGateway(r) || p.on.isGateway(r):
		prefixUplinks.Add(r, p.on, p)
	default:
		problems.Report(r, routerPortColumns.Options.Column, p.row.UUID(),
			"prefix_delegation has no effect: %q is neither a distributed gateway port nor on a gateway router", p.name)
	}
}

// askForPrefixes takes replies at all of a port's addresses, since 23.03 asks from a global one.
func askForPrefixes(r *engine.Run, _ router, p routerPort) {
	routerPortOptions.Add(r, p, bindingOption{"ipv6_prefix_delegation", "true"})
	for _, network := range ipv6.only(p.station(r).IPs) {
		reply := match.And(field.InPort.Is(p.name), field.IP6Dst.Is(network.Addr()),
			field.UDPSrc.Is(dhcpv6.serverPort), field.UDPDst.Is(dhcpv6.clientPort))
		p.flows(r).onlyAt(p.name).add(stage.Classify, 95, reply, action.TakeDHCPv6Reply)
	}
}

// reportPrefix keeps the chassis's key in the options that northd otherwise owns.
func reportPrefix(r *engine.Run, p routerPort) {
	if !prefixUplinks.Any(r, p.on) {
		problems.Report(r, routerPortColumns.Options.Column, p.row.UUID(), "port %q gets no prefix: no gateway port of its router has prefix_delegation", p.name)
		return
	}
	stored := p.binding.Options(r).Get(keyDelegated)
	routerPortOptions.Add(r, p, bindingOption{"ipv6_prefix", "true"})
	routerPortOptions.Add(r, p, bindingOption{keyDelegated, stored})
	_, text, _ := strings.Cut(stored, ":")
	if prefix, err := netip.ParsePrefix(text); err == nil {
		prefixedPorts.Add(r, p.row)
		prefixStatus.Set(r, p.row, routerPortColumns.IPv6Prefix.To(prefix.String()))
	}
}

func clearLostPrefix(r *engine.Run, row nb.LogicalRouterPort) {
	if !prefixedPorts.Has(r, row) {
		prefixStatus.Set(r, row, routerPortColumns.IPv6Prefix.To())
	}
}
