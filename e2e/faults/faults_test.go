package faults

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"ovngo/e2e/internal/bed"
)

var (
	seed = flag.Uint64("seed", 1, "the first `N` from which faults and operations are drawn")
	soak = flag.Duration("soak", 0, "go on with further seeds, and longer faults that overlap, for this `DURATION`")
)

func TestMain(m *testing.M) {
	if err := bed.EnterSandbox(true); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

func TestClusterStaysLinearizable(t *testing.T) {
	// go test reuses a result unless a directory that the test has listed changes.
	_ = filepath.WalkDir("../..", func(_ string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return nil
	})
	for start, n := time.Now(), *seed; n == *seed || time.Since(start) < *soak && !t.Failed(); n++ {
		t.Run(fmt.Sprint("seed=", n), func(t *testing.T) {
			r := &run{cluster: startCluster(t), history: &history{start: time.Now()}, random: rand.New(rand.NewPCG(n, 0))}
			r.makeRegisters()
			stopClients := r.startClients()
			defer stopClients()
			for _, i := range r.random.Perm(len(faults)) {
				r.suffer(faults[i])
			}
			r.awaitWrites(r.members...)
			stopClients()
			r.judge()
		})
	}
}

// A run is one cluster's life, with each fault once.
type run struct {
	*cluster
	history *history
	random  *rand.Rand
}

func (r *run) makeRegisters() {
	conn, err := r.members[0].dial()
	r.must(err)
	defer conn.Close()
	for register := range guardedRegister + 1 {
		_, err := transact(conn, fmt.Sprintf(`{"op":"insert","table":"Mirror","row":{"name":"r%d","filter":"to-lport","type":"gre"}}`, register))
		r.must(err)
	}
}

func (r *run) startClients() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	for _, m := range r.members {
		for _, letter := range []string{"a", "b", "g"} {
			c := &client{name: m.Name + letter, member: m, history: r.history, random: rand.New(rand.NewPCG(r.random.Uint64(), 0)), guarded: letter == "g"}
			running.Go(func() { c.run(ctx) })
		}
	}
	return func() { cancel(); running.Wait() }
}

// awaitWrites waits until the cluster takes new writes, under the lock and through each of these members. It returns where the lock is.
func (r *run) awaitWrites(through ...*member) (holder *member) {
	r.Helper()
	since := r.history.now()
	r.await(func() error {
		writes := r.history.writesSince(since)
		for _, m := range through {
			if !slices.ContainsFunc(writes, func(op operation) bool { return op.member == m }) {
				return fmt.Errorf("%s takes no writes", m)
			}
		}
		guarded := slices.DeleteFunc(writes, func(op operation) bool { return op.tenure == "" })
		if len(guarded) < 5 {
			return errors.New("nobody writes under the lock")
		}
		holder = guarded[0].member
		return nil
	})
	return holder
}

func (r *run) suffer(f fault) {
	leader, holder := r.awaitHealth(), r.awaitWrites(r.members...)
	victim := []*member{leader, leader, holder, holder, r.members[r.random.IntN(size)]}[r.random.IntN(5)]
	others := slices.DeleteFunc(slices.Clone(r.members), func(m *member) bool { return m == victim })
	r.random.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	r.Logf("%.1f s: %s: %s, with %s; %s leads, and %s has the lock", time.Since(r.history.start).Seconds(), f.name, victim, others[0], leader, holder)
	undo := f.strike(r.cluster, victim, others[0])
	r.awaitWrites(others[1:]...)
	if *soak > 0 {
		if second := faults[r.random.IntN(len(faults))]; f.overlaps && second.overlaps {
			r.Logf("and %s: %s", second.name, others[1])
			defer second.strike(r.cluster, others[1], others[2])()
		}
		time.Sleep(time.Duration(r.random.IntN(8000)) * time.Millisecond)
	}
	undo()
}

// judge reads the registers on every member, and checks the history against each.
func (r *run) judge() {
	r.must(errors.Join(append(r.history.complaints, r.bed.Check())...))
	for register := range guardedRegister + 1 {
		var final json.RawMessage
		for _, m := range r.members {
			conn, err := m.dial()
			r.must(err)
			results, err := transact(conn, registerOperation("select", register, `"columns":["index","sink","external_ids"]`))
			conn.Close()
			if r.must(err); final != nil && string(final) != string(results[0].Rows) {
				r.Fatalf("%s has register %d as %.200s, and another has %.200s", m, register, results[0].Rows, final)
			}
			final = results[0].Rows
		}
		count, tags := r.parseRegister(final)
		operations := slices.DeleteFunc(slices.Clone(r.history.operations), func(op operation) bool { return op.register != register })
		if err := checkRegister(operations, count, tags); err != nil {
			r.Errorf("register %d: %v", register, err)
		}
		total := len(operations)
		unknown := len(slices.DeleteFunc(operations, func(op operation) bool { return op.answered }))
		r.Logf("register %d: %d operations, %d of them with no answer; %d writes ran", register, total, unknown, count)
	}
}

func (r *run) parseRegister(rows json.RawMessage) (count int, tags []string) {
	var row [1]struct {
		state
		Tags [2]json.RawMessage `json:"external_ids"`
	}
	var pairs [][2]string
	r.must(json.Unmarshal(rows, &row))
	r.must(json.Unmarshal(row[0].Tags[1], &pairs))
	for _, pair := range pairs {
		tags = append(tags, pair[0])
	}
	return row[0].Count, tags
}
