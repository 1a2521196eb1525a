package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/engine"
	"ovngo/openflow"
)

// Open vSwitch drops a packet, with all its copies, if one pass through the tables
// takes over 4,096 resubmits. A copy takes up to 25 in the egress pipeline, and
// more in a router behind it, so the slices past a budget each get a pass of their own.
const (
	receiversPerPass = 96
	fewReceivers     = 2
)

type flood struct {
	run    *engine.Run
	key    uint32 // of the group
	slices []sizedSlice
	room   int // for receivers in the first pass
}

// serve runs the slices of one kind, and leaves the group as the output port.
func (f *flood) serve(kind receiverKind) openflow.Actions {
	var calls []openflow.Actions
	for _, s := range f.slices {
		if s.kind != kind {
			continue
		}
		call := resubmitToLocalOutput
		if kind < tunnelReceivers {
			if f.room -= s.atMost; f.room < 0 {
				call = newPass.Get(f.run, only{})
			}
		}
		calls = append(calls, set(layout.OutPort, s.selector(f.key)), call)
	}
	if calls == nil {
		return openflow.Actions{}
	}
	return openflow.Concat(calls...).Then(set(layout.OutPort, f.key))
}

var (
	resubmitToLocalOutput = openflow.Resubmit(layout.TableLocalOutput)
	newPass               = engine.NewMemo(program, recirculateToLocalOutput)
)

// recirculateToLocalOutput sends a copy through the datapath and back. Choosing
// by dp_hash is the one way to do that for any protocol. It would also end the
// caller's actions, if the outer group did not confine it.
func recirculateToLocalOutput(r *engine.Run, _ only) openflow.Actions {
	inner := usedGroups.Get(r, openflow.Group{
		Type: openflow.GroupSelect, Selection: openflow.SelectByDPHash(),
		Buckets: openflow.NewBuckets(openflow.Bucket{Weight: 1, Actions: resubmitToLocalOutput}),
	})
	outer := usedGroups.Get(r, openflow.Group{
		Type: openflow.GroupAll, Buckets: openflow.NewBuckets(openflow.Bucket{Actions: openflow.ToGroup(inner)}),
	})
	return openflow.ToGroup(outer)
}
