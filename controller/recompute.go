package controller

import (
	"fmt"
	"iter"
	"slices"
	"strconv"

	"ovngo/internal/appctl"
	"ovngo/internal/engine"
	"ovngo/internal/problem"
	"ovngo/openflow"
)

// recompute runs every rule in a second engine, and has the bridge read again.
// Only a difference makes the loop start afresh, which would interrupt the
// protocols that have state, such as BFD.
func (l *loop) recompute() string {
	differences := l.core.differencesFromFresh()
	l.work.Recomputed()
	if l.link != nil {
		l.link.sw.Resync()
	}
	if len(differences) > 0 {
		l.ending = errAfresh
	}
	return appctl.ReportRecompute(l.log, differences)
}

func (c *core) differencesFromFresh() []string {
	twin, _ := c.engine.Twin()
	for z := range zones.Scan(c.engine) { // one that is not yet saved depends on history
		bridgeIDs.Set(twin, zonePrefix+z.owner, strconv.Itoa(int(z.number)))
	}
	twin.Settle()
	return slices.Concat(
		compare(c.engine, twin, wantedFlows, func(f openflow.Flow) string { return "flow " + f.String() }),
		compare(c.engine, twin, entriesOf(switchGroups), func(g openflow.Group) string { return "group " + g.String() }),
		compare(c.engine, twin, entriesOf(switchMeters), func(m openflow.Meter) string { return "meter " + m.String() }),
		compare(c.engine, twin, sbWrites.Scan, func(w sbWrite) string { return fmt.Sprintf("Southbound write %T%+[1]v", w) }),
		compare(c.engine, twin, problems.Scan, func(p problem.Problem) string { return "problem " + p.String() }))
}

func compare[K comparable](kept, fresh *engine.Engine, list func(*engine.Engine) iter.Seq[K], describe func(K) string) []string {
	return appctl.Differences(list(kept), list(fresh), describe)
}

func wantedFlows(e *engine.Engine) iter.Seq[openflow.Flow] {
	return func(yield func(openflow.Flow) bool) {
		for key := range candidates.Keys().Scan(e) {
			if flow, ok := chooseFlow(e.Peek(), key); ok && !yield(flow) {
				return
			}
		}
	}
}

func entriesOf[V comparable](index engine.Index[uint32, V]) func(*engine.Engine) iter.Seq[V] {
	return func(e *engine.Engine) iter.Seq[V] {
		var all []V
		for id := range index.Keys().Scan(e) {
			all = slices.AppendSeq(all, index.All(e.Peek(), id))
		}
		return slices.Values(all)
	}
}
