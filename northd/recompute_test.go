package northd

import (
	"log/slog"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func TestRecomputeFindsOnlyRealDifferences(t *testing.T) {
	s := newSite(t)
	g := generator{rand.New(rand.NewPCG(7, 0)), s}
	for step := range 600 {
		g.changeNorthbound()
		if s.sync(); step%50 == 0 {
			if lines := s.northd.differencesFromFresh(); len(lines) > 0 {
				t.Fatalf("step %d: %q", step, lines)
			}
		}
	}

	// A rule that reads something behind the engine's back goes stale.
	defer func(was []string) { dialectOptions = was }(dialectOptions)
	dialectOptions = []string{"max_tunid"}
	if lines := s.northd.differencesFromFresh(); len(lines) != 1 || !strings.Contains(lines[0], "SB_Global") {
		t.Errorf("the differences are %q", lines)
	}
}

func TestProbeIntervalFollowsItsOption(t *testing.T) {
	s := newSite(t)
	for text, want := range map[string]time.Duration{"2500": 2500 * time.Millisecond, "0": -1, "": 0, "soon": 0, "-5": 0} {
		s.change(func(e *edit) {
			e.set(northGlobal(s.northd.engine.Peek()).UUID(), nb.NBGlobalColumns.Options.To(map[string]string{probeOption: text}))
		})
		if got := *s.northd.probe; got != want {
			t.Errorf("%q gives %v, want %v", text, got, want)
		}
		if bad := want == 0 && text != ""; bad != (len(s.problems()) == 1) {
			t.Errorf("%q gives the problems %v", text, s.problems())
		}
	}
}

func TestADifferenceMakesNorthdStartAfresh(t *testing.T) {
	store := newStore(t)
	north, south := must(store.Database(nb.Schema)), must(store.Database(sb.Schema))
	n := &runner{config: Config{NB: north, SB: south, Logger: slog.New(slog.DiscardHandler)}}
	n.open()
	defer n.close()
	hasOption := func() bool { return strings.Contains(strings.Join(dump(south, sb.Schema), "\n"), "max_tunid") }
	if got := must(n.recompute(t.Context())); !strings.HasPrefix(got, "no difference") || !hasOption() {
		t.Fatalf("recompute says %q, and SB has the option: %v", got, hasOption())
	}

	defer func(was []string) { dialectOptions = was }(dialectOptions)
	dialectOptions = []string{"max_tunid"}
	if got := must(n.recompute(t.Context())); !strings.Contains(got, "SB_Global") {
		t.Fatalf("recompute says %q", got)
	}
	if got := must(n.recompute(t.Context())); !strings.HasPrefix(got, "no difference") || hasOption() {
		t.Errorf("a second recompute says %q, and SB still has the option: %v", got, hasOption())
	}
}
