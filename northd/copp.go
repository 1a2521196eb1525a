package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// Control-plane protection meters the packets that a flow sends to the
// controller. A datapath's own flow simply names the meter. A group's flow stays
// as it is, and the members that have a policy get a metered copy above it.
var (
	policyOf        = engine.NewIndex[sb.DatapathBinding, nb.Copp](program, "protection policies")
	policiesInGroup = engine.NewIndex[group, nb.Copp](program, "protection policies in groups")
	groupPunts      = engine.NewIndex[group, puntedFlow](program, "protected flows of groups")
)

type puntedFlow struct {
	protocol     string
	stage        *stage.Stage
	priority     int
	match        match.Match
	actions      action.Action
	origin, port string
}

func init() {
	engine.Rows(program, nb.CoppTable).Each(checkCopp)
	engine.Rows(program, nb.LogicalSwitchTable).Each(protectSwitch)
	engine.Rows(program, nb.LogicalRouterTable).Each(protectRouter)
	engine.Join(groupPunts, policiesInGroup, meterGroupFlow)
}

func checkCopp(r *engine.Run, policy nb.Copp) {
	for protocol, meter := range policy.Meters(r).All() {
		if !metersByName.Any(r, meter) {
			problems.Report(r, nb.CoppColumns.Meters.Column, policy.UUID(), "there is no meter %q, so %q has no limit", meter, protocol)
		}
	}
}

func protectSwitch(r *engine.Run, s nb.LogicalSwitch)  { protect(r, s.UUID(), s.Copp(r)) }
func protectRouter(r *engine.Run, rt nb.LogicalRouter) { protect(r, rt.UUID(), rt.Copp(r)) }

func protect(r *engine.Run, row ovsdb.UUID, policy nb.Copp) {
	if policy.IsZero() {
		return
	}
	if d, ok := datapathOf(r, row); ok {
		policyOf.Add(r, d.binding, policy)
	}
}

// meterFor returns the name of a policy's meter for a protocol, if there is such a meter.
func meterFor(r *engine.Run, policy nb.Copp, protocol string) string {
	if name, set := policy.Meters(r).Lookup(protocol); set && metersByName.Any(r, name) {
		return name
	}
	return ""
}

// under is the members of a group that have a policy.
func (g group) under(policy nb.Copp) group { return groupFor(ovsdb.UUID(g), policy.String()) }

// punt adds a flow whose actions send packets to the controller. The protocol is
// its key in Copp.meters. The next higher priority must be free for the same packets.
func (w flowWriter) punt(protocol string, s *stage.Stage, priority int, m match.Match, actions ...action.Action) {
	if w.run == nil {
		return
	}
	r, place := w.run, w.place.Datum.First().UUID()
	if w.place.Column == flowColumns.LogicalDatapath.Column {
		if policy, ok := policyOf.Only(r, sb.DatapathBinding(place)); ok {
			w.meter = meterFor(r, policy, protocol)
		}
	} else if policiesInGroup.Any(r, group(place)) {
		groupPunts.Add(r, group(place), puntedFlow{protocol, s, priority, m, action.Join(actions...), w.origin, w.port})
	}
	w.add(s, priority, m, actions...)
}

func meterGroupFlow(r *engine.Run, g group, f puntedFlow, policy nb.Copp) {
	if meter := meterFor(r, policy, f.protocol); meter != "" {
		w := g.under(policy).flows(r)
		w.origin, w.port, w.meter = f.origin, f.port, meter
		w.add(f.stage, f.priority+1, f.match, f.actions)
	}
}
