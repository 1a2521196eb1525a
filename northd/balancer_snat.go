package northd

import (
	"net/netip"

	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// balancedSource is lb_force_snat_ip: the source that a gateway router gives what
// it has balanced, so that replies come back to it and not to another gateway.
type balancedSource struct {
	endpoint.Sources
	ofPort bool
}

const balancedSNATPriority = aboveNAT + 110

var balancedSources = engine.NewMemo(program, readBalancedSource)

func init() {
	routers.Each(forceFixedSource)
	routerPorts.Each(forcePortSource)
}

func readBalancedSource(r *engine.Run, rt router) balancedSource {
	column, text := nb.LogicalRouterColumns.Options.Column, rt.nb().Options(r).Get("lb_force_snat_ip")
	switch {
	case text == "":
		return balancedSource{}
	case !rt.isGateway(r):
		problems.Report(r, column, rt.row, "lb_force_snat_ip has no effect: it needs options:chassis")
		return balancedSource{}
	case text == "router_ip":
		return balancedSource{ofPort: true}
	}
	sources, err := endpoint.ParseSources(text)
	if err != nil {
		problems.Report(r, column, rt.row, "lb_force_snat_ip is ignored: it is not router_ip, and %v", err)
	}
	return balancedSource{Sources: sources}
}

func (rt router) forcesSNAT(r *engine.Run) bool {
	return balancedSources.Get(r, rt) != balancedSource{}
}

func forceFixedSource(r *engine.Run, rt router) {
	forced := balancedSources.Get(r, rt)
	for _, ip := range []netip.Addr{forced.IPv4, forced.IPv6} {
		if ip.IsValid() {
			forceSource(rt.flows(r), balancedSNATPriority, familyOf(ip).packets, ip)
		}
	}
}

// forcePortSource takes the port's address in the backend's subnet, or else its first.
func forcePortSource(r *engine.Run, p routerPort) {
	if !balancedSources.Get(r, p.on).ofPort {
		return
	}
	leaving := field.OutPort.Is(p.name)
	for _, f := range families {
		for i, network := range f.only(p.station(r).IPs) {
			switch ip := network.Addr(); {
			case ip.Is6() && ip.IsLinkLocalUnicast():
			case i == 0:
				forceSource(p.flows(r), balancedSNATPriority, leaving.And(f.packets), ip)
			default:
				forceSource(p.flows(r), balancedSNATPriority+1, leaving.And(within(f.dst, network)), ip)
			}
		}
	}
}

func forceSource(flows flowWriter, priority int, packets match.Match, ip netip.Addr) {
	flows.add(stage.SNAT, priority, field.ForceSNATForBalancer.On.And(packets), action.SNAT.To(ip))
	flows.add(stage.UnSNAT, balancedSNATPriority, familyOf(ip).dst.Is(ip), action.SNAT.Known())
	flows.passToNAT(ip, match.All)
}
