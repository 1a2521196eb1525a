package controller

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// writes lists what a controller wants written. The number of a zone that is
// not yet stored depends on history, and is left out.
func (g *rig) writes() (lines []string) {
	for _, w := range g.core.takeSBWrites() {
		lines = append(lines, text(w))
	}
	for _, edit := range g.core.localEdits.list() {
		if e, ok := edit.(vswitch.SetBridgeID); ok && e.Value != "" && strings.HasPrefix(e.Key, zonePrefix) {
			edit = vswitch.SetBridgeID{Key: e.Key, Value: "new"}
		}
		lines = append(lines, text(edit))
	}
	slices.Sort(lines)
	return lines
}

func (g *rig) restarted() *rig {
	fresh := newRig(g.sb, g.local.clone())
	fresh.look()
	fresh.core.view.close()
	fresh.core.view.complete = true
	return fresh
}

func everyFlow(openflow.Flow) bool { return true }

func TestIncrementalEqualsFresh(t *testing.T) {
	const seeds, steps = 8, 200
	runs := map[string]int{}
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, local := newSouthbound(t), newFakeLocal()
			random, g := newGenerator(s, local, seed), newRig(s, local)
			g.run()
			for step := range steps {
				for made := random.IntN(3); made >= 0; {
					if random.change() {
						made--
					}
				}
				compareWithFresh(g, fmt.Sprint("step ", step, ": "))
			}
			maps.Copy(runs, g.core.engine.RunsByRule())
		})
	}
	for _, rule := range []string{"matchAddress", "matchPort", "installGroupFlow", "numbering", "serveGroup", "connectPatch", "installFDBEntry",
		"attachPatch", "isElected", "watchSender", "replaceRouterMAC", "reserveZone", "installHairpin", "installContested", "listTemplateValue", "checkHealth",
		"shutInactivePort", "keepDevice"} {
		if !slices.ContainsFunc(slices.Collect(maps.Keys(runs)), func(name string) bool { return strings.Contains(name, rule) }) {
			t.Errorf("no sequence ran %s", rule)
		}
	}
}

func compareWithFresh(g *rig, when string) {
	g.look()
	wantSame(g.t, when+"the writes", g.writes(), g.restarted().writes())
	g.run()
	fresh := g.restarted()
	if !maps.Equal(g.sw.flows, fresh.sw.flows) {
		wantSame(g.t, when+"the flows", g.sw.dump(everyFlow), fresh.sw.dump(everyFlow))
	}
	wantEqual(g.t, when+"the groups are the same", maps.Equal(g.sw.groups, fresh.sw.groups), true)
	wantEqual(g.t, when+"the meters are the same", maps.Equal(g.sw.meters, fresh.sw.meters), true)
	wantSame(g.t, when+"the problems", g.problems(), fresh.problems())
	wantSame(g.t, when+"the writes of a restart", fresh.writes(), nil)
	wantEqual(g.t, when+"zones flushed by a restart", len(fresh.sw.flushed), 0)
}

func TestEmptiedInputsLeaveNothing(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	g := newRig(s, local)
	g.run()
	held := func() engine.Stats {
		stats := g.core.engine.Stats()
		stats.Runs = 0
		return stats
	}
	before, flowsBefore := held(), g.sw.dump(everyFlow)

	random := newGenerator(s, local, 1)
	for range 1000 {
		random.change()
		g.run()
	}
	if grown := held(); grown.Cells < 3*before.Cells {
		t.Fatalf("the changes built too little: %+v, from %+v", grown, before)
	}

	for _, table := range sb.Schema.Tables() {
		for row := range s.db.Snapshot().Rows(table) {
			if table.IsRoot() && row.UUID() != ovsdb.UUID(s.global) {
				s.txn.Delete(table, row.UUID())
			}
		}
	}
	update(s, s.global, sb.SBGlobalColumns.IPsec.To(false))
	s.commit()
	for name := range local.interfaces {
		local.unplug(name)
	}
	for name := range local.outer {
		local.unplug(name)
	}
	for name := range local.bridges {
		local.removeBridge(name)
	}
	for key := range local.settings {
		local.set(key, "")
	}
	g.run()
	wantEqual(t, "what the engine holds", held(), before)
	wantSame(t, "the flows", g.sw.dump(everyFlow), flowsBefore)
}
