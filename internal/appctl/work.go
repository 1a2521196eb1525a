package appctl

import (
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

const defaultSlowRound = 500 * time.Millisecond

// Work accounts for the rounds of a loop and the runs of its rules, in the
// forms that monitoring tools parse. It belongs to the loop's goroutine.
type Work struct {
	// Name is the stopwatch's.
	Name string
	Log  *slog.Logger
	// Runs counts the runs of each rule of the present engine.
	Runs func() map[string]int
	// Counters, unless nil, gives more counters for coverage/show.
	Counters func() map[string]uint64

	cleared    map[string]int // Runs at the last inc-engine/clear-stats
	recomputes int
	rounds     uint64
	watch      stopwatch
	slow       *time.Duration
}

type stopwatch struct {
	samples            int
	least, most, total time.Duration
}

// Round notes a round of the loop that began at the given time and has just ended.
func (w *Work) Round(began time.Time) {
	took, s := time.Since(began), &w.watch
	if s.samples == 0 || took < s.least {
		s.least = took
	}
	s.samples, s.most, s.total = s.samples+1, max(s.most, took), s.total+took
	w.rounds++
	if w.slow == nil && took > defaultSlowRound || w.slow != nil && took > *w.slow {
		w.Log.Info("a round of work was slow", "ms", took.Milliseconds())
	}
}

// Recomputed notes that all rules were run afresh on request.
func (w *Work) Recomputed() { w.recomputes++ }

// Restarted notes that Runs now speaks of a new engine.
func (w *Work) Restarted() { w.cleared = nil }

// Commands must run on the loop's goroutine.
func (w *Work) Commands() []Command {
	return []Command{
		{Name: "inc-engine/show-stats", Usage: "[RULE [recompute|compute|abort]]", MaxArgs: 2, Run: w.showStats},
		Says("inc-engine/clear-stats", func() string { w.cleared, w.recomputes = w.Runs(), 0; return "" }),
		{Name: "inc-engine/compute-log-timeout", Usage: "MILLISECONDS", MinArgs: 1, MaxArgs: 1, Run: w.setSlow},
		Says("coverage/show", w.showCounters),
		{Name: "coverage/read-counter", Usage: "COUNTER", MinArgs: 1, MaxArgs: 1, Run: w.readCounter},
		{Name: "stopwatch/show", Usage: "[NAME]", MaxArgs: 1, Run: w.showWatch},
		{Name: "stopwatch/reset", Usage: "[NAME]", MaxArgs: 1, Run: w.resetWatch},
	}
}

func (w *Work) showStats(args []string) (string, error) {
	runs := w.Runs()
	rules := slices.Sorted(maps.Keys(runs))
	if len(args) > 0 {
		if _, known := runs[args[0]]; !known {
			return "", fmt.Errorf("no rule named %q has run; with no argument, this command lists those that have", args[0])
		}
		rules = args[:1]
	}
	var b strings.Builder
	for _, rule := range rules {
		counts := map[string]int{"recompute": w.recomputes, "compute": runs[rule] - w.cleared[rule], "abort": 0}
		if len(args) == 2 {
			if n, known := counts[args[1]]; known {
				return strconv.Itoa(n), nil
			}
			return "", fmt.Errorf("the counters are recompute, compute and abort, not %q", args[1])
		}
		fmt.Fprintf(&b, "Node: %s\n", rule)
		for _, name := range []string{"recompute", "compute", "abort"} {
			fmt.Fprintf(&b, "- %-10s %12d\n", name+":", counts[name])
		}
	}
	return b.String(), nil
}

func (w *Work) setSlow(args []string) (string, error) {
	n, err := strconv.ParseUint(args[0], 10, 32)
	if err != nil {
		return "", fmt.Errorf("%q is not a number of milliseconds", args[0])
	}
	w.slow = new(time.Duration(n) * time.Millisecond)
	return "", nil
}

func (w *Work) counters() map[string]uint64 {
	all := map[string]uint64{"rounds": w.rounds, "rule_runs": 0}
	for _, n := range w.Runs() {
		all["rule_runs"] += uint64(n)
	}
	if w.Counters != nil {
		maps.Copy(all, w.Counters())
	}
	return all
}

func (w *Work) showCounters() string {
	var b strings.Builder
	all := w.counters()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		fmt.Fprintf(&b, "%-24s total: %d\n", name, all[name])
	}
	return b.String()
}

func (w *Work) readCounter(args []string) (string, error) {
	n, known := w.counters()[args[0]]
	if !known {
		return "", fmt.Errorf(`there is no counter named %q; "coverage/show" lists them`, args[0])
	}
	return strconv.FormatUint(n, 10), nil
}

func (w *Work) checkWatch(args []string) error {
	if len(args) > 0 && args[0] != w.Name {
		return fmt.Errorf("the only stopwatch is %q, not %q", w.Name, args[0])
	}
	return nil
}

func (w *Work) showWatch(args []string) (string, error) {
	s := w.watch
	average := s.total.Seconds() * 1000 / float64(max(s.samples, 1))
	return fmt.Sprintf("Statistics for '%s'\n  Total samples: %d\n  Maximum: %d msec\n  Minimum: %d msec\n  Long term average: %f msec",
		w.Name, s.samples, s.most.Milliseconds(), s.least.Milliseconds(), average), w.checkWatch(args)
}

func (w *Work) resetWatch(args []string) (string, error) {
	err := w.checkWatch(args)
	if err == nil {
		w.watch = stopwatch{}
	}
	return "", err
}
