package cluster

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

var seeds = flag.Int("seeds", 6, "how many random histories to run")

// A ledger is what became of the writes of a random history. Each inserts a row of its own name, so one that ran twice is refused.
type ledger struct {
	mu           sync.Mutex
	count        int
	acknowledged []string
}

// write runs until its member stops. Before each write it checks that a read sees the last that anyone was told of.
func (l *ledger) write(bed *bed, node *Node, db *ovsdb.Database, random *rand.Rand) {
	for pause(node.ctx, time.Duration(random.IntN(8))*tick) {
		l.mu.Lock()
		l.count++
		name, known := fmt.Sprint(l.count), len(l.acknowledged)
		l.mu.Unlock()
		if node.CatchUp(node.ctx) == nil && db.Snapshot().Count(items) < known {
			bed.Errorf("%s has %d rows after %d were acknowledged", node.config.Name, db.Snapshot().Count(items), known)
		}
		var txn ovsdb.Transaction
		txn.Insert(ovsdb.NewRow(items, ovsdb.NewUUID(), value(itemName, ovsdb.String(name))))
		if err := db.Transact(context.Background(), &txn); err == nil {
			l.mu.Lock()
			l.acknowledged = append(l.acknowledged, name)
			l.mu.Unlock()
		} else if !errors.Is(err, ovsdb.ErrDisconnected) {
			bed.Errorf("write %s through %s: %v", name, node.config.Name, err)
		}
	}
}

func TestRandomFaultsLoseNoWrite(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			inBed(t, func(bed *bed) { runRandomFaults(bed, rand.New(rand.NewPCG(seed, 0))) })
		})
	}
}

func runRandomFaults(bed *bed, random *rand.Rand) {
	bed.tuning = tuning{keptEntries: 1 << random.IntN(8), backlogBytes: 1 << random.IntN(20)}
	var book ledger
	var writers sync.WaitGroup
	load := func(m *member) {
		for range 2 {
			node, db, random := m.Node, m.db, rand.New(rand.NewPCG(random.Uint64(), 0))
			writers.Go(func() { book.write(bed, node, db, random) })
		}
	}
	crash := func(m *member) {
		m.crashKeeping(vfs.CrashCloneCfg{UnsyncedDataPercent: random.IntN(3) * 50, RNG: random})
	}
	all := bed.form(4)
	for _, m := range all {
		load(m)
	}
	repair := func() {
		bed.heal()
		for _, m := range all {
			if m.Node == nil {
				load(m.start())
			}
		}
	}
	for step := range 30 {
		i := random.IntN(len(all))
		m, other, fault := all[i], all[random.IntN(len(all))], random.IntN(10)
		fmt.Fprintf(bed, "step %d: fault %d at %s\n", step, fault, m)
		switch {
		case m.Node == nil || fault < 2:
			repair()
		case fault == 2:
			crash(m)
		case fault == 3:
			m.stop()
		case fault == 4:
			bed.isolate(m)
		case fault == 5:
			bed.cut(m, other)
		case fault == 6:
			bed.reset(m)
		case fault == 7:
			for _, m := range bed.running() {
				crash(m)
			}
			repair()
		case fault == 8 && m != other:
			repair()
			bed.settle()
			all[i] = bed.machine(fmt.Sprint("n", step))
			load(all[i].join(other))
			check(bed, other.Remove(bed.context(), m.id))
			m.expectRemoved()
		}
		// Faults fall on ticks, as the writes do, so that they meet writes that are under way.
		time.Sleep(time.Duration(random.IntN(50)) * tick)
	}
	repair()
	bed.settle()
	for _, m := range all {
		check(bed, m.Err())
	}
	for _, m := range all {
		crash(m)
	}
	writers.Wait()
	for _, m := range all {
		m.start()
	}
	bed.settle()
	names := all[0].names()
	bed.expectItems(names...)
	for _, name := range book.acknowledged {
		if _, found := slices.BinarySearch(names, name); !found {
			bed.Errorf("write %s was acknowledged, and is lost", name)
		}
	}
	if len(book.acknowledged) < 100 {
		bed.Errorf("only %d writes were acknowledged", len(book.acknowledged))
	}
	for _, m := range all[1:] {
		if got, want := dump(m.roster().Snapshot()), dump(all[0].roster().Snapshot()); got != want {
			bed.Errorf("%s has the roster\n%s\nand %s has\n%s", m, got, all[0], want)
		}
	}
}

// settle waits until faults that have ended have no more effect.
func (b *bed) settle() {
	b.Helper()
	time.Sleep(cutOffTicks * tick)
	for _, m := range b.running() {
		check(b, m.connected().CatchUp(b.context()))
	}
}

func dump(s *core.Snapshot) string {
	var text strings.Builder
	for _, t := range s.Schema().Tables() {
		for row := range s.Rows(t) {
			fmt.Fprintln(&text, row)
		}
	}
	return text.String()
}
