package northd

import (
	"net/netip"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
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

// forcedSource is the addresses of dnat_force_snat_ip.
type forcedSource struct{ v4, v6 netip.Addr }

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

func (s forcedSource) has(f *family) bool { return s.of(f).IsValid() }

func (s forcedSource) of(f *family) netip.Addr {
	if f == ipv4 {
		return s.v4
	}
	return s.v6
}

func readForcedSource(r *engine.Run, rt router) (s forcedSource) {
	column, text := nb.LogicalRouterColumns.Options.Column, rt.nb().Options(r).Get("dnat_force_snat_ip")
	if text != "" && !rt.isGateway(r) {
		problems.Report(r, column, rt.row, "dnat_force_snat_ip has no effect: it is only for a router with options:chassis")
		return s
	}
	for word := range strings.FieldsSeq(text) {
		network, err := address.ParsePrefix(word)
		switch ip := network.Addr(); {
		case err != nil || s.has(familyOf(ip)):
			problems.Report(r, column, rt.row, "dnat_force_snat_ip has no effect: %q is not an IPv4 address, an IPv6 address, or one of each", text)
			return forcedSource{}
		case ip.Is4():
			s.v4 = ip
		default:
			s.v6 = ip
		}
	}
	return s
}

// forceSourceAfterDNAT brings replies back to this router, of several that could carry them.
func forceSourceAfterDNAT(r *engine.Run, rt router) {
	for _, f := range families {
		if ip := forcedSources.Get(r, rt).of(f); ip.IsValid() {
			rt.translatesFor(r, ip)
			rt.flows(r).add(stage.UnSNAT, 110, f.dst.Is(ip), action.SNAT.Known())
			rt.flows(r).add(stage.SNAT, forcedSNATPriority, field.ForceSNATForDNAT.On.And(f.packets), action.SNAT.To(ip))
		}
	}
}
