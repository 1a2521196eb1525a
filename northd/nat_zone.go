package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

// In the stages UnSNAT, DNAT, UnDNAT and SNAT, NAT rules stay below aboveNAT.
const (
	aboveNAT           = 60000
	forcedSNATPriority = aboveNAT + 100
	unNATedPriority    = aboveNAT + 1000
)

var trackingRouters = groupFor(ovsdb.UUID{}, "gateway routers that track connections")

func init() { once.Each(trackOnGatewayRouters) }

// trackConnections has a gateway router undo destination NAT for every packet that leaves it.
func (rt router) trackConnections(r *engine.Run) { trackingRouters.include(r, rt.datapath) }

// trackOnGatewayRouters also records the connections that are not translated,
// so that their replies are known for replies and skip source NAT.
func trackOnGatewayRouters(r *engine.Run, _ struct{}) {
	flows, discovery := trackingRouters.flows(r), match.Or(match.ND, match.RouterDiscovery)
	flows.add(stage.UnDNAT, unNATedPriority, discovery, action.Next)
	flows.add(stage.UnDNAT, 50, match.IP, field.Loopback.Set, action.DNAT.Known())
	flows.add(stage.AfterUnDNAT, 50, match.IP.And(match.New), action.Commit(), action.Next)
	flows.add(stage.SNAT, unNATedPriority, discovery, action.Next)
}
