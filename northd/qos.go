package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// Users' QoS rules have priorities from qosBase up.
const qosBase, maxDSCP = 1000, 63

var (
	qosColumns = &nb.QoSColumns
	// The switches that have to-lport rules of each kind.
	markingSwitches  = groupFor(ovsdb.UUID{}, "switches that mark in egress")
	meteringSwitches = groupFor(ovsdb.UUID{}, "switches that meter in egress")
)

func init() {
	program.Follow(nb.QoSTable.Table)
	engine.Members(program, nb.LogicalSwitchColumns.QoSRules).Each(applyQoS)
}

// applyQoS uses a stage for marks and one for rates, so a packet gets the
// highest rule of each kind.
func applyQoS(r *engine.Run, s nb.LogicalSwitch, rule nb.QoS) {
	d, placed := datapathOf(r, s.UUID())
	m, valid := userMatch(r, s.UUID(), qosColumns.Match.Column, rule.UUID())
	if !placed || !valid {
		return
	}
	add := func(in, out *stage.Stage, effect action.Action) {
		if effect == (action.Action{}) {
			return
		}
		at := in
		if rule.Direction(r) == "to-lport" {
			at = out
			optionalEgress[out].include(r, d)
		}
		d.flows(r).because(rule.UUID()).add(at, qosBase+int(rule.Priority(r)), m, effect, action.Next)
	}
	add(stage.QoSMarkIn, stage.QoSMarkOut, qosMarks(r, rule))
	add(stage.QoSMeterIn, stage.QoSMeterOut, qosRate(r, rule))
}

func qosMarks(r *engine.Run, rule nb.QoS) (marks action.Action) {
	switch dscp, set := rule.Action(r).Lookup("dscp"); {
	case dscp > maxDSCP:
		problems.Report(r, qosColumns.Action.Column, rule.UUID(), "dscp is %d, not a number from 0 to %d, so it is ignored", dscp, maxDSCP)
	case set:
		marks = field.DSCP.Set(int(dscp))
	}
	if mark, set := rule.Action(r).Lookup("mark"); set {
		marks = action.Join(marks, field.NewNumber("pkt.mark").Set(int(mark)))
	}
	return marks
}

func qosRate(r *engine.Run, rule nb.QoS) action.Action {
	rate, burst := rule.Bandwidth(r).Get("rate"), rule.Bandwidth(r).Get("burst")
	if rate != 0 {
		return action.SetMeter(rate, burst)
	}
	if burst != 0 {
		problems.Report(r, qosColumns.Bandwidth.Column, rule.UUID(), "burst is ignored: it needs a rate")
	}
	return action.Action{}
}
