package controller

import (
	"strings"
	"testing"

	"ovngo/openflow"
)

func TestRecomputeFindsOnlyRealDifferences(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	random, g := newGenerator(s, local, 7), newRig(s, local)
	for step := range 300 {
		random.change()
		if g.look(); step%10 == 0 { // before its writes have come back
			wantSame(t, "the differences", g.core.differencesFromFresh(), nil)
		}
		g.run()
	}

	// A rule that reads something behind the engine's back goes stale.
	defer func(was openflow.Actions) { clearLogicalRegisters = was }(clearLogicalRegisters)
	clearLogicalRegisters = openflow.Actions{}
	got := strings.Join(g.core.differencesFromFresh(), "\n")
	if !strings.Contains(got, "stale flow") || !strings.Contains(got, "missing flow") {
		t.Errorf("the differences are %q", got)
	}
}
