package northd

import (
	"encoding/hex"
	"strconv"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	flowColumns  = &sb.LogicalFlowColumns
	logicalFlows = reconcile.Own(southbound, sb.LogicalFlowTable, sb.LogicalFlowTable.Columns()...)
)

// flowWriter adds logical flows to a datapath or a group of them. Its zero
// value stands for a place that does not exist, and adds nothing.
type flowWriter struct {
	run    *engine.Run
	place  ovsdb.Value // logical_datapath or logical_dp_group
	origin string
	port   string
	meter  string // for the packets that go to the controller
}

// because names the NB row behind the flows, by the start of its UUID, which
// is where ovn-detrace looks for it.
func (w flowWriter) because(row ovsdb.UUID) flowWriter {
	w.origin = hex.EncodeToString(row[:4])
	return w
}

// onlyAt says that the flows match a port as inport in ingress, or as outport
// in egress, so that a chassis without that port can skip them.
func (w flowWriter) onlyAt(port string) flowWriter {
	w.port = port
	return w
}

// add asks for one flow. A flow is nothing but its content, so its UUID comes
// from that content: rules that ask for the same flow share one row.
func (w flowWriter) add(s *stage.Stage, priority int, m match.Match, actions ...action.Action) {
	if w.run == nil {
		return
	}
	matchText, actionText := m.String(), withSampledDrop(w.run, actions).String()
	id := reconcile.Derive(w.place.Datum.First().UUID(),
		s.Name, strconv.Itoa(priority), matchText, actionText, w.origin, w.port, w.meter)
	shared, meter := stageValues[s], flowColumns.ControllerMeter.Unset()
	if w.meter != "" {
		meter = flowColumns.ControllerMeter.To(w.meter)
	}
	logicalFlows.Want(w.run, sb.LogicalFlow(id), w.place, shared.pipeline, shared.table, meter,
		flowColumns.Priority.To(int64(priority)),
		flowColumns.Match.To(matchText),
		flowColumns.Actions.To(actionText),
		withKey(shared.externalIDs, "stage-hint", w.origin),
		withKey(ovsdb.Value{Column: flowColumns.Tags.Column}, "in_out_port", w.port))
}

// withKey adds a pair to a map of strings, unless the value is empty.
func withKey(m ovsdb.Value, key, value string) ovsdb.Value {
	if value != "" {
		m.Datum = m.Datum.WithPair(ovsdb.String(key), ovsdb.String(value))
	}
	return m
}

type stageValue struct{ pipeline, table, externalIDs ovsdb.Value }

// stageValues holds the columns that all flows of a stage have in common.
var stageValues = func() map[*stage.Stage]stageValue {
	values := map[*stage.Stage]stageValue{}
	for _, p := range stage.Pipelines {
		for _, s := range p.Stages {
			values[s] = stageValue{
				flowColumns.Pipeline.To(p.Direction.String()),
				flowColumns.TableID.To(int64(s.Table)),
				flowColumns.ExternalIDs.To(map[string]string{"stage-name": s.Name}),
			}
		}
	}
	return values
}()

func init() { once.Each(closeStages) }

// closeStages says what becomes of a packet that nothing in a stage matches.
func closeStages(r *engine.Run, _ struct{}) {
	for _, p := range stage.Pipelines {
		flows := allSwitches.flows(r)
		if p.Router {
			flows = allRouters.flows(r)
		}
		for _, s := range p.Stages {
			flows.add(s, 0, match.All, otherwise(s))
		}
	}
}
