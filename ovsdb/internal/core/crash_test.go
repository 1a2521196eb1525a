package core

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"ovngo/ovsdb/internal/data"
)

const workloadSteps = 8

// workloadStep changes several rows, and is large enough that Pebble moves on to new files.
func workloadStep(n int) string {
	return fmt.Sprintf(`{"op":"insert","table":"Port","uuid":"%[1]s","row":{"name":"%[2]d"}},
		{"op":"insert","table":"Switch","uuid":"%[1]s","row":{"name":"%[3]s","ports":["uuid","%[1]s"]}},
		{"op":"delete","table":"Switch","where":[["_uuid","==",["uuid","%[4]s"]]]}`,
		id(n+2), n, strings.Repeat("x", 70_000), id(n))
}

// runWorkload opens a store, commits, compacts and restarts, until anything fails. It counts acknowledged steps.
func runWorkload(fs vfs.FS, acknowledged *atomic.Int64, failed func(*Database, string)) {
	for range 2 {
		s, err := Open(fs, "var/store", nil)
		if err != nil {
			return
		}
		db, err := s.Database(lab)
		for i := 0; i < workloadSteps/2 && err == nil; i++ {
			if reply := execute(db, workloadStep(int(acknowledged.Load()))); !succeeded(reply) {
				failed(db, reply)
				_ = s.Close()
				return
			}
			if acknowledged.Add(1); i == 2 {
				_ = s.Compact() // a failure shows in the next step
			}
		}
		if s.Close() != nil || err != nil {
			return
		}
	}
}

var workloadStates = sync.OnceValue(func() []string {
	db := must(must(Open(nil, "", nil)).Database(lab))
	states := []string{""}
	for n := range workloadSteps + 1 {
		execute(db, workloadStep(n))
		states = append(states, dump(db.Snapshot(), false))
	}
	return states
})

// checkRecovery wants every acknowledged step, and of the next either all or nothing.
func checkRecovery(t *testing.T, fs vfs.FS, acknowledged int64, after string) {
	t.Helper()
	s, err := Open(fs, "var/store", nil)
	if err != nil {
		t.Fatalf("%s: %v", after, err)
	}
	db, err := s.Database(lab)
	check(t, err)
	if got, states := dump(db.Snapshot(), false), workloadStates(); got != states[acknowledged] && got != states[acknowledged+1] {
		t.Fatalf("%s: wrong rows after %d acknowledged steps:\n%s", after, acknowledged, strings.ReplaceAll(got, "x", ""))
	}
	check(t, s.Close())
}

func isWrite(op errorfs.Op) bool { return op.Kind.ReadOrWrite() == errorfs.OpIsWrite }

func TestCrashAtEveryStep(t *testing.T) {
	type crash struct {
		fs           vfs.FS
		acknowledged int64
		before       string
	}
	var (
		mu           sync.Mutex
		crashes      []crash
		acknowledged atomic.Int64
	)
	memory, random := vfs.NewCrashableMem(), rand.New(rand.NewPCG(1, 2))
	runWorkload(errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
		mu.Lock()
		defer mu.Unlock()
		for _, percent := range []int{0, 50} {
			if !isWrite(op) {
				break
			}
			// The committer may finish a step meanwhile, but begins no other without a write.
			n := acknowledged.Load()
			clone := memory.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: percent, RNG: random})
			crashes = append(crashes, crash{clone, n, fmt.Sprintf("a crash keeping %d%% before %v", percent, op)})
		}
		return nil
	})), &acknowledged, func(_ *Database, reply string) { t.Error(reply) })
	if t.Logf("%d crashes", len(crashes)); acknowledged.Load() != workloadSteps {
		t.Fatalf("only %d steps", acknowledged.Load())
	}
	for _, c := range crashes {
		checkRecovery(t, c.fs, c.acknowledged, c.before)
	}
}

func TestDiskErrorAtEveryStep(t *testing.T) {
	for step, reached := int64(1), true; reached; step++ {
		var writes, acknowledged atomic.Int64
		var hit atomic.Value
		memory := vfs.NewCrashableMem()
		fs := errorfs.Wrap(memory, errorfs.InjectorFunc(func(op errorfs.Op) error {
			if isWrite(op) && writes.Add(1) == step {
				hit.Store(fmt.Sprintf("an error at step %d, %v", step, op))
				return syscall.ENOSPC
			}
			return nil
		}))
		runWorkload(fs, &acknowledged, func(db *Database, reply string) { checkFailed(t, db, reply, acknowledged.Load()) })
		var after string
		after, reached = hit.Load().(string)
		checkRecovery(t, memory.CrashClone(vfs.CrashCloneCfg{}), acknowledged.Load(), after+", then a crash")
		checkRecovery(t, memory, acknowledged.Load(), after)
	}
}

// checkFailed wants a clear error, no trace of the lost commit, reads that work and writes that do not.
func checkFailed(t *testing.T, db *Database, reply string, acknowledged int64) {
	t.Helper()
	<-db.store.Failed()
	if !strings.Contains(reply, data.TagIO) || !strings.Contains(reply, "no space left on device") {
		t.Errorf("got %s", reply)
	}
	if dump(db.Snapshot(), false) != workloadStates()[acknowledged] {
		t.Error("a commit that failed is visible")
	}
	if got := execute(db, fmt.Sprintf(`{"op":"select","table":"Port","where":[["name","==","%d"]]}`, acknowledged)); got != `[{"rows":[]}]` {
		t.Errorf("a select gives %s", got)
	}
	if got := execute(db, `{"op":"insert","table":"Global","row":{}}`); !strings.Contains(got, data.TagIO) {
		t.Errorf("a later write gives %s", got)
	}
}
