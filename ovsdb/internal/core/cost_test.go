package core

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
)

func liveHeap() int64 {
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func allocated(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

const datapaths = 500

func insertDatapaths(t testing.TB, db *Database) {
	mustTransact(t, db, func(txn *data.Transaction) {
		for i := range datapaths {
			txn.Insert(data.NewRow(lab.Table("Switch"), id(i), value("Switch.name", data.String(fmt.Sprint("s", i)))))
		}
	})
}

// insertFlow has the shape of a Southbound Logical_Flow.
func insertFlow(i int) string {
	return fmt.Sprintf(`{"op":"insert","table":"Flow","row":{"datapath":["uuid","%s"],"pipeline":"ingress","table_id":%d,`+
		`"priority":50,"match":"inport == \"port-%d\" && ip4.src == 10.0.0.1","actions":"reg0[15] = 1; next;",`+
		`"external_ids":["map",[["stage-name","ls_in_stage_%d"],["stage-hint","%08x"]]]}}`, id(i%datapaths), 1+i%27, i, i%27, i/4)
}

func insertFlows(t testing.TB, db *Database, n int) {
	insertDatapaths(t, db)
	operations := make([]string, 1000)
	for i := range n {
		if operations[i%1000] = insertFlow(i); i%1000 == 999 {
			mustExecute(t, db, "%s", strings.Join(operations, ","))
		}
	}
}

func TestFlowsFitIn350BytesEach(t *testing.T) {
	const flows = 200_000
	dir, before := t.TempDir(), liveHeap()
	for _, how := range []string{"inserted", "loaded"} {
		s := must(Open(vfs.Default, dir, nil))
		db := must(s.Database(lab))
		if how == "inserted" {
			insertFlows(t, db, flows)
		}
		check(t, s.Compact())
		each := (liveHeap() - before) / flows
		t.Logf("%s: %d bytes a row, Pebble included", how, each)
		if n := db.Snapshot().Count(lab.Table("Flow")); each > 350 || n != flows {
			t.Errorf("%s: %d rows of %d bytes each", how, n, each)
		}
		check(t, s.Close())
	}
}

func TestOneMoreMemberCostsOneMember(t *testing.T) {
	db := openLab(t, vfs.NewMem(), "store")
	var ports []data.Atom
	mustTransact(t, db, func(txn *data.Transaction) {
		for i := range 10_000 {
			ports = append(ports, data.Reference(id(2*i)))
			txn.Insert(data.NewRow(lab.Table("Port"), id(2*i), value("Port.name", data.String(fmt.Sprint(2*i)))))
		}
		txn.Insert(data.NewRow(lab.Table("Switch"), id(1), value("Switch.ports", ports...)))
		txn.Insert(data.NewRow(lab.Table("Group"), id(1), value("Group.members", ports...)))
	})
	const rounds = 50
	bytes := allocated(func() {
		for i := range rounds {
			mustExecute(t, db, `{"op":"insert","table":"Port","uuid":"%[1]s","row":{"name":"new"}},
				{"op":"mutate","table":"Switch","where":[],"mutations":[["ports","insert",["uuid","%[1]s"]]]},
				{"op":"mutate","table":"Group","where":[],"mutations":[["members","insert",["uuid","%[1]s"]]]}`, id(400*i+1))
			mustExecute(t, db, `{"op":"mutate","table":"Switch","where":[],"mutations":[["ports","delete",["uuid","%s"]]]}`, id(400*i+1))
		}
	}) / (2 * rounds)
	// One copy of either set would be 160,000 bytes.
	if t.Logf("%d bytes allocated a commit", bytes); bytes > 32_000 {
		t.Errorf("a commit allocates %d bytes", bytes)
	}
	records := db.durable.history.records
	for _, r := range records[len(records)-2*rounds:] {
		if len(r.Changes) != 3 || r.Size > 200 {
			t.Fatalf("a commit changed %d rows and wrote %d bytes", len(r.Changes), r.Size)
		}
	}
}

func TestEqualityUsesAnIndex(t *testing.T) {
	db := openLab(t, nil, "")
	insertFlows(t, db, 2000)
	for _, c := range []struct {
		table, where string
		want         int
	}{
		{"Switch", `["status","==",""],["name","==","s7"]`, 1},
		{"Switch", fmt.Sprintf(`["_uuid","==",["uuid","%s"]]`, id(7)), 1},
		{"Flow", fmt.Sprintf(`["datapath","==",["uuid","%s"]]`, id(7)), 4},
		{"Flow", `["external_ids","includes",["map",[["stage-hint","00000007"]]]]`, 4},
	} {
		clauses, _ := new(data.Parser).Clauses(lab.Table(c.table), []byte("["+c.where+"]"))
		// One more may come of a collision.
		if rows, ok := db.state.candidates(lab.Table(c.table), clauses); !ok || len(rows) < c.want || len(rows) > 2*c.want {
			t.Errorf("%s: indexed %v, %d candidates, want %d", c.where, ok, len(rows), c.want)
		}
	}
}

func onDatapaths(from, n int) Selection {
	s := Selection{Table: lab.Table("Flow")}
	for i := range n {
		s.Where = append(s.Where, data.Clause{Column: column("Flow.datapath"), Function: data.Equal, Datum: data.Single(data.Reference(id(from + i)))})
	}
	return s
}

func TestConditionsVisitOnlyWhatTheyConcern(t *testing.T) {
	db := openLab(t, nil, "")
	insertFlows(t, db, 5000)
	var watchers []*Watcher
	for i := range 500 {
		s := onDatapaths(1000, 200)
		s.Where = append(s.Where, onDatapaths(i, 1).Where...)
		watchers = append(watchers, db.Watch(WatchOptions{Tables: []Selection{s}}))
		if n := len(watchers[i].Take().Changes); n != 10 {
			t.Fatalf("%d initial rows", n)
		}
	}
	before := db.durable.visits
	mustExecute(t, db, "%s", insertFlow(7))
	if n := db.durable.visits - before; n > 2 || len(watchers[7].Take().Changes) != 1 {
		t.Errorf("a commit visited %d views", n)
	}
	before = db.durable.visits
	watchers[3].SetConditions(onDatapaths(3, 2))
	if n := db.durable.visits - before; n > 20 || len(watchers[3].Take().Changes) != 10 {
		t.Errorf("a change of condition visited %d rows", n)
	}
}

func BenchmarkInsertInMemory(b *testing.B) { benchmarkInsert(b, "", 1) }
func BenchmarkInsertDurable(b *testing.B)  { benchmarkInsert(b, b.TempDir(), 1) }
func BenchmarkInsertDurable16(b *testing.B) {
	benchmarkInsert(b, b.TempDir(), max(1, 16/runtime.GOMAXPROCS(0)))
}

func benchmarkInsert(b *testing.B, dir string, parallelism int) {
	db := openLab(b, vfs.Default, dir)
	insertFlows(b, db, 20_000)
	request := params(insertFlow(1))
	run := func(next func() bool) {
		for reply := []byte(nil); next(); {
			out := db.Execute(reply[:0], request, &Caller{}, 0)
			reply, _ = out.Wait()
		}
	}
	b.ReportAllocs()
	if parallelism == 1 {
		run(b.Loop)
		return
	}
	b.ResetTimer()
	b.SetParallelism(parallelism)
	b.RunParallel(func(pb *testing.PB) { run(pb.Next) })
}
