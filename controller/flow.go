package controller

import (
	"cmp"
	"slices"

	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	// candidates has what the rules want of each flow. A switch holds one flow
	// for a key, so chooseFlow makes one of them.
	candidates = engine.NewIndex[openflow.FlowKey, effect](program, "flows")

	refusals = engine.NewInput[refusal, only](program, "refusals")
)

// An effect is what one rule wants done with the packets of a flow.
type effect struct {
	actions  openflow.Actions
	origin   ovsdb.UUID // the Southbound row that caused it
	isClause bool       // the actions are one conjunction
}

func compareEffects(a, b effect) int {
	if a.isClause != b.isClause {
		if a.isClause {
			return 1
		}
		return -1
	}
	return cmp.Or(a.origin.Compare(b.origin), a.actions.Compare(b.actions))
}

// A refusal is something that the switch would not take. The key is zero unless it is a flow.
type refusal struct {
	key   openflow.FlowKey
	cause string
}

func init() { refusals.Each(reportRefusal) }

// flows adds the flows that one row causes.
type flows struct {
	run    *engine.Run
	origin ovsdb.UUID
}

func flowsOf[R ovsdb.RowID](r *engine.Run, row R) flows { return flows{r, ovsdb.UUID(row)} }

func (f flows) add(table uint8, priority uint16, match openflow.Match, actions openflow.Actions) {
	key := openflow.FlowKey{Table: table, Priority: priority, Match: match}
	candidates.Add(f.run, key, effect{actions: actions, origin: f.origin})
}

// chooseFlow returns the flow for a key. Conjunctions add up. A plain flow wins
// over them, and over the plain flows of later rows, as it might among any
// flows that overlap at one priority.
func chooseFlow(r *engine.Run, key openflow.FlowKey) (openflow.Flow, bool) {
	flow := openflow.Flow{Table: key.Table, Priority: key.Priority, Match: key.Match}
	first, count := candidates.Least(r, key, compareEffects)
	if !first.isClause {
		flow.Actions, flow.Cookie = first.actions, cookie(first.origin)
		return flow, count > 0
	}
	clauses := make([]openflow.Actions, 0, count)
	for e := range candidates.All(r, key) {
		clauses = append(clauses, e.actions)
	}
	slices.SortFunc(clauses, openflow.Actions.Compare)
	flow.Actions = openflow.Concat(clauses...)
	return flow, true
}

func reportRefusal(r *engine.Run, refused refusal) {
	first, _ := candidates.Least(r, refused.key, compareEffects)
	if logicalFlows.Has(r, sb.LogicalFlow(first.origin)) {
		problems.Report(r, sb.LogicalFlowColumns.Actions.Column, first.origin, "%s", refused.cause)
		return
	}
	reportLocal(r, "Bridge", "name", bridge.get(r).UUID, "%s", refused.cause)
}

func set(field openflow.Field, value uint32) openflow.Actions {
	return openflow.SetField(field, openflow.Uint(uint64(value)))
}

func raise(flag openflow.Subfield) openflow.Actions { return openflow.Load(flag, openflow.Uint(1)) }

func flagged(m openflow.Match, flag openflow.Subfield, raised bool) openflow.Match {
	if raised {
		return m.WithSubfield(flag, openflow.Uint(1))
	}
	return m.WithSubfield(flag, openflow.Uint(0))
}

// within matches the packets in a datapath.
func (d datapath) within() openflow.Match {
	return openflow.Match{}.WithUint(layout.Datapath, uint64(d.key))
}

// from matches the packets that entered a datapath by a port.
func (d datapath) from(port uint32) openflow.Match {
	return d.within().WithUint(layout.InPort, uint64(port))
}

// towards matches the packets that are to leave a datapath by a port or multicast group.
func (d datapath) towards(port uint32) openflow.Match {
	return d.within().WithUint(layout.OutPort, uint64(port))
}

func arrivingOn(ofport openflow.Port) openflow.Match {
	return openflow.Match{}.WithUint(openflow.InPort, uint64(ofport))
}
