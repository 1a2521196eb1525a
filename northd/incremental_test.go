package northd

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var seeds = flag.Uint64("seeds", 12, "how many random histories to try")

// After any history, a northd that starts on a copy of the databases finds
// nothing to write and the same problems. Once NB is emptied, nothing is left.
func TestIncrementalEqualsFresh(t *testing.T) {
	survey := engine.NewSurvey(program)
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			s := newSite(t)
			emptySB, emptyEngine := rowCounts(s.sb), s.northd.engine.Stats()
			g := generator{rand.New(rand.NewPCG(seed, 0)), s}
			for step := 1; step <= 400; step++ {
				for range 1 + g.IntN(4) {
					if g.IntN(6) > 0 {
						g.changeNorthbound()
					} else {
						pick(g, otherChanges)(g)
					}
				}
				if s.sync(); step%20 == 0 {
					compareWithFresh(s, step)
					checkFlows(s)
				}
			}
			empty(s)
			if diff := difference(emptySB, rowCounts(s.sb)); diff != "" {
				t.Errorf("an emptied NB leaves other rows in SB than a new one:%s", diff)
			}
			left := s.northd.engine.Stats()
			if left.Runs = emptyEngine.Runs; left != emptyEngine {
				t.Errorf("an emptied NB leaves %+v in the engine, and a new one %+v", left, emptyEngine)
			}
			if err := survey.Add(s.northd.engine); err != nil {
				t.Error(err)
			}
		})
	}
	if unrun := survey.Unrun(); len(unrun) > 0 && !t.Failed() {
		t.Errorf("no history runs these rules: %v", unrun)
	}
}

func compareWithFresh(s *site, step int) {
	fresh := s.fresh(true)
	defer func() { _ = fresh.store.Close() }()
	if fresh.writes != 0 {
		s.t.Fatalf("step %d: a fresh start changes the databases:%s%s", step,
			difference(dump(s.sb, sb.Schema), dump(fresh.sb, sb.Schema)), difference(dump(s.nb, nb.Schema), dump(fresh.nb, nb.Schema)))
	}
	if got, want := s.problems(), fresh.problems(); !slices.Equal(got, want) {
		s.t.Fatalf("step %d: problems\n%v\nbut after a fresh start\n%v", step, got, want)
	}
}

// checkFlows holds every flow to the language of ovn-sb(5).
func checkFlows(s *site) {
	for row := range s.sb.Snapshot().Rows(sb.LogicalFlowTable.Table) {
		f := sb.LogicalFlow(row.UUID())
		at := lang.Stage{Pipeline: lang.Ingress, Table: int(f.TableID(row))}
		if f.Pipeline(row) == "egress" {
			at.Pipeline = lang.Egress
		}
		if _, err := lang.ParseMatch(withValues(f.Match(row), f.Match(row))); err != nil {
			s.t.Fatalf("match %q: %v", f.Match(row), err)
		}
		if _, err := lang.ParseActions(withValues(f.Actions(row), f.Match(row)), at); err != nil {
			s.t.Fatalf("actions %q: %v", f.Actions(row), err)
		}
		checkRegisterUse(s, f.ExternalIDs(row).Get("stage-name"), f.Match(row)+" "+f.Actions(row))
	}
}

// empty deletes the users' rows from NB, and the chassis from SB.
func empty(s *site) {
	deleteAll := func(db *ovsdb.Database, tables ...*ovsdb.Table) func(*edit) {
		return func(e *edit) {
			for _, table := range tables {
				for row := range db.Snapshot().Rows(table) {
					e.Delete(table, row.UUID())
				}
			}
		}
	}
	if err := s.commit(s.sb, deleteAll(s.sb, sb.IGMPGroupTable.Table, sb.ChassisTable.Table, sb.ChassisPrivateTable.Table)); err != nil {
		s.t.Fatal(err)
	}
	s.change(deleteAll(s.nb, nb.Schema.Tables()...))
}

func rowCounts(db *ovsdb.Database) (counts []string) {
	for _, table := range sb.Schema.Tables() {
		counts = append(counts, fmt.Sprint(table.Name(), " ", db.Snapshot().Count(table)))
	}
	slices.Sort(counts)
	return counts
}
