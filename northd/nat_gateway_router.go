package northd

import (
	"errors"
	"net/netip"

	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// In the stages UnSNAT, DNAT, UnDNAT and SNAT, NAT rules stay below aboveNAT.
const (
	aboveNAT           = 60000
	forcedSNATPriority = aboveNAT + 100
	unNATedPriority    = aboveNAT + 1000
)

// A gateway router translates on all its ports. It keeps source NAT in one
// conntrack zone and destination NAT in another.
var (
	trackingRouters = groupFor(ovsdb.UUID{}, "gateway routers that track connections")
	forcedSources   = engine.NewMemo(program, readForcedSource)

	notReply  = match.Or(field.Tracked.Off, match.Not(match.Reply))
	discovery = match.Or(match.ND, match.RouterDiscovery)
)

func init() {
	once.Each(trackOnGatewayRouters)
	routers.Each(forceSourceAfterDNAT)
}

func (n natRule) applyOnGatewayRouter(r *engine.Run) {
	n.on.holds(r, n.on.row)
	offerAddress(r, n.on.row, offer{ip: n.external, answer: answerEverywhere, routed: n.routed(r), origin: n.row.UUID()})
	n.flows(r).passToNAT(n.external, match.All)
	if n.stateless {
		return
	}
	n.on.trackConnections(r)
	if n.snat {
		n.flows(r).add(stage.UnSNAT, 90, n.inbound(), action.SNAT.Known())
	}
}

// trackConnections has a gateway router undo destination NAT for every packet that leaves it.
func (rt router) trackConnections(r *engine.Run) { trackingRouters.include(r, rt.datapath) }

// trackOnGatewayRouters also records the connections that are not translated,
// so that their replies are known for replies and skip source NAT.
func trackOnGatewayRouters(r *engine.Run, _ struct{}) {
	flows := trackingRouters.flows(r)
	flows.add(stage.UnDNAT, unNATedPriority, discovery, action.Next)
	flows.add(stage.UnDNAT, 50, match.IP, field.Loopback.Set, action.DNAT.Known())
	flows.add(stage.AfterUnDNAT, 50, match.IP.And(match.New), action.Commit(), action.Next)
	flows.add(stage.SNAT, unNATedPriority, discovery, action.Next)
}

func readForcedSource(r *engine.Run, rt router) endpoint.Sources {
	text := rt.nb().Options(r).Get("dnat_force_snat_ip")
	sources, err := endpoint.ParseSources(text)
	if text != "" && !rt.isGateway(r) {
		sources, err = endpoint.Sources{}, errors.New("it is only for a router with options:chassis")
	}
	if err != nil {
		problems.Report(r, nb.LogicalRouterColumns.Options.Column, rt.row, "dnat_force_snat_ip has no effect: %v", err)
	}
	return sources
}

// forceSourceAfterDNAT brings replies back to this router, of several that could carry them.
func forceSourceAfterDNAT(r *engine.Run, rt router) {
	flows, forced := rt.flows(r), forcedSources.Get(r, rt)
	for _, ip := range []netip.Addr{forced.IPv4, forced.IPv6} {
		if f := familyOf(ip); ip.IsValid() {
			flows.passToNAT(ip, match.All)
			flows.add(stage.UnSNAT, 110, f.dst.Is(ip), action.SNAT.Known())
			flows.add(stage.SNAT, forcedSNATPriority, field.ForceSNATForDNAT.On.And(f.packets), action.SNAT.To(ip))
		}
	}
}
