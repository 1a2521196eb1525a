package northd

import (
	"context"
	"errors"
	"fmt"

	"ovngo/internal/appctl"
	"ovngo/internal/problem"
	"ovngo/internal/reconcile"
)

// maxCatchUps is how often a recompute looks for a moment at which nothing is left to write.
const maxCatchUps = 20

// recompute runs every rule in a second engine. If that would write anything,
// the first engine is wrong, and is replaced.
func (n *runner) recompute(ctx context.Context) (string, error) {
	t := n.translator
	for range maxCatchUps {
		if err := t.step(ctx); err != nil {
			return "", err
		}
		if !t.active {
			return "nothing to recompute: this northd is paused or standing by", nil
		}
		t.take(t.north)
		t.take(t.south)
		t.settle()
		if len(t.north.reconciler.Backlog())+len(t.south.reconciler.Backlog()) > 0 {
			continue
		}
		differences := t.differencesFromFresh()
		if n.work.Recomputed(); len(differences) > 0 {
			n.reopen()
		}
		return appctl.ReportRecompute(n.config.Logger, differences), nil
	}
	return "", errors.New("the databases change too fast to be compared with a fresh start: try again")
}

// differencesFromFresh needs a settled engine that has nothing left to write.
func (t *translator) differencesFromFresh() (lines []string) {
	twin, rows := t.engine.Twin()
	fresh := []*reconcile.Reconciler{northbound.Start(twin), southbound.Start(twin)}
	twin.Settle()
	for i, s := range []side{t.north, t.south} {
		// Both look at every row. Both then want to write the columns that an older schema lacks.
		s.reconciler.Note(rows)
		fresh[i].Note(rows)
		kept, needed := s.reconciler.Backlog(), fresh[i].Backlog()
		for table, writes := range needed {
			if writes != kept[table] {
				lines = append(lines, fmt.Sprintf("%s table %s: writes that a fresh start would make: %d, not %d", s.name, table.Name(), writes, kept[table]))
			}
		}
	}
	return append(lines, appctl.Differences(problems.Scan(t.engine), problems.Scan(twin),
		func(p problem.Problem) string { return "problem " + p.String() })...)
}
