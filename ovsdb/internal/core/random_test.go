package core

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
)

// A generator makes transactions over few enough rows that they often meet.
type generator struct{ *rand.Rand }

func newGenerator(seed uint64) generator { return generator{rand.New(rand.NewPCG(seed, 0))} }

// templates hold operations in which S, P and N stand for a switch or group, a
// port and a small number, and W for up to 60 words.
var templates = []string{
	`{"op":"insert","table":"Switch","uuid":"#S","row":{"name":"sN"}}`,
	`{"op":"insert","table":"Group","uuid":"#S","row":{"members":@P}}`,
	`{"op":"insert","table":"Sample","uuid":"#S","row":{"i":-N,"r":0.N5,"b":true,"words":W}}`,
	`{"op":"insert","table":"Port","uuid":"#P","uuid-name":"p","row":{"name":"pNN"}},
	 {"op":"mutate","table":"Switch","where":[["name","==","sN"]],"mutations":[["ports","insert",["named-uuid","p"]]]}`,
	`{"op":"insert","table":"Port","uuid":"#P","uuid-name":"q","row":{"name":"pNN"}},
	 {"op":"mutate","table":"Group","where":[],"mutations":[["owned","insert",["map",[[@S,["named-uuid","q"]]]]]]}`,
	`{"op":"insert","table":"Binding","uuid":"#S","row":{"port":@P,"kind":"vif"}}`,
	`{"op":"update","table":"Port","where":[["_uuid","==",@P]],"row":{"child":@P}}`,
	`{"op":"update","table":"Port","where":[["_uuid","==",@P]],"row":{"name":"pNN","child":["set",[]]}}`,
	`{"op":"update","table":"Switch","where":[["_uuid","==",@S]],"row":{"name":"sN","status":"N"}}`,
	`{"op":"update","table":"Switch","where":[["name","==","sN"]],"row":{"status":"N"}}`,
	`{"op":"update","table":"Sample","where":[["_uuid","==",@S]],"row":{"words":W}}`,
	`{"op":"mutate","table":"Sample","where":[["i","<",-N]],"mutations":[["words","delete",W],["words","insert",W]]}`,
	`{"op":"mutate","table":"Switch","where":[["name","==","sN"]],"mutations":[["options","delete","kN"],["options","insert",["map",[["kN","N"]]]]]}`,
	`{"op":"mutate","table":"Switch","where":[],"mutations":[["ports","delete",@P]]}`,
	`{"op":"mutate","table":"Group","where":[],"mutations":[["members","insert",@P],["roles","insert",["map",[["aN",@P]]]]]}`,
	`{"op":"delete","table":"Switch","where":[["_uuid","==",@S]]}`,
	`{"op":"delete","table":"Group","where":[["_uuid","==",@S]]}`,
	`{"op":"delete","table":"Sample","where":[["_uuid","==",@S]]}`,
	`{"op":"delete","table":"Binding","where":[]}`,
}

func (g generator) fill(template string) string {
	var text strings.Builder
	for i, c := range template {
		switch isID := i > 0 && strings.ContainsRune("#@", rune(template[i-1])); {
		case c == 'S' && isID, c == 'N':
			fmt.Fprint(&text, 1+g.IntN(5))
		case c == 'P' && isID:
			fmt.Fprint(&text, 10+g.IntN(12))
		case c == 'W':
			words := strings.Fields(strings.Trim(fmt.Sprint(g.Perm(70)[:1+g.IntN(60)]), "[]"))
			text.WriteString(`["set",["` + strings.Join(words, `","`) + `"]]`)
		case c != '\n':
			text.WriteRune(c)
		}
	}
	return expand(text.String())
}

func (g generator) transaction() string {
	operations := make([]string, 1+g.IntN(3))
	for i := range operations {
		operations[i] = g.fill(templates[g.IntN(len(templates))])
	}
	return strings.Join(operations, ",")
}

var clauseTemplates = map[string][]string{
	"Switch": {`["name","==","sN"]`, `["options","includes",["map",[["kN","N"]]]]`, `["ports","includes",@P]`, `["ports","==",["set",[]]]`},
	"Port":   {`["_uuid","==",@P]`, `["child","==",@P]`, `["child","!=",["set",[]]]`, `false`, `["name","==","pNN"]`},
	"Sample": {`["words","includes",["set",["N","1N"]]]`, `["words","excludes","N"]`, `["i",">",-N]`, `true`},
}

func (g generator) selection(table string) Selection {
	var clauses []string
	for range g.IntN(4) {
		clauses = append(clauses, g.fill(clauseTemplates[table][g.IntN(len(clauseTemplates[table]))]))
	}
	where, err := new(data.Parser).Clauses(lab.Table(table), []byte("["+strings.Join(clauses, ",")+"]"))
	if err != nil {
		panic(err)
	}
	return Selection{Table: lab.Table(table), Where: where}
}

// checkState compares all that the writer keeps up with what it would be if built afresh, and checks the constraints the slow way.
func checkState(t testing.TB, db *Database) {
	t.Helper()
	var rows []*data.Row
	for _, table := range lab.Tables() {
		if !slices.Equal(slices.Collect(db.head.Rows(table)), slices.Collect(db.state.rows.Rows(table))) {
			t.Fatalf("%s: the writer's rows are not the committed ones", table)
		}
		rows = slices.AppendSeq(rows, db.head.Rows(table))
	}
	fresh := loadState(lab, rows)
	for i, table := range lab.Tables() {
		kept, want := db.state.tables[i], fresh.tables[i]
		same := maps.Equal(kept.refCount, want.refCount)
		for j := range want.unique {
			same = same && slices.Equal(kept.unique[j].tree.Items(), want.unique[j].tree.Items())
		}
		for j := range want.weak {
			same = same && slices.Equal(kept.weak[j].referrers.tree.Items(), want.weak[j].referrers.tree.Items())
		}
		for _, x := range kept.search {
			rebuilt := searchIndex{x.column, newIndex()}
			for row := range db.head.Rows(table) {
				rebuilt.update(data.Change{New: row})
			}
			same = same && slices.Equal(x.tree.Items(), rebuilt.tree.Items())
		}
		if !same {
			t.Fatalf("%s: a count or an index has drifted", table)
		}
	}
	checkConstraints(t, db.head, rows)
}

func checkConstraints(t testing.TB, s *Snapshot, rows []*data.Row) {
	t.Helper()
	alive := map[*data.Row]bool{}
	for _, row := range rows {
		for _, c := range row.Table().Columns() {
			for key, value := range row.Get(c).All() {
				for b, a := range map[*data.BaseType]data.Atom{c.Type().Key(): key, c.Type().Value(): value} {
					if b == nil || b.RefTable() == nil {
						continue
					}
					target := s.Row(b.RefTable(), a.UUID())
					if target == nil {
						t.Fatalf("%s: %s dangles", row, c)
					}
					alive[target] = alive[target] || !b.IsWeak() && target != row
				}
			}
		}
	}
	indexed := map[string]bool{}
	for _, row := range rows {
		if err := data.CheckRow(row); err != nil || !row.Table().IsRoot() && !alive[row] {
			t.Fatalf("%s is garbage or invalid: %v", row, err)
		}
		for _, columns := range row.Table().Indexes() {
			key := row.Table().Name() + string(data.AppendRow(nil, row, columns))
			if indexed[key] {
				t.Fatalf("%s is not unique", key)
			}
			indexed[key] = true
		}
	}
}

// A replica is what a client makes of a watcher's batches.
type replica struct {
	selections []Selection
	watcher    *Watcher
	rows       map[rowKey]*data.Row
	id         data.UUID
	resumed    int
}

func (r *replica) connect(t *testing.T, db *Database) {
	r.watcher = db.Watch(WatchOptions{Tables: r.selections, Since: r.id})
	batch := r.watcher.Take()
	if batch.Resumed {
		r.resumed++
	} else {
		r.rows = map[rowKey]*data.Row{}
	}
	r.apply(t, db, batch)
}

func sameRow(a, b *data.Row) bool {
	return a == b || a != nil && b != nil && !data.Differ(a, b, a.Table().Columns())
}

func (r *replica) apply(t *testing.T, db *Database, batch Batch) {
	t.Helper()
	r.id = batch.ID
	seen := map[rowKey]bool{}
	for _, change := range batch.Changes {
		key := keyOfRow(data.Latest(change))
		if !sameRow(r.rows[key], change.Old) || seen[key] {
			t.Fatalf("a change from %v, but the client has %v", change.Old, r.rows[key])
		}
		if r.rows[key], seen[key] = change.New, true; change.New == nil {
			delete(r.rows, key)
		}
	}
	want := map[rowKey]*data.Row{}
	for _, s := range r.selections {
		for row := range db.Snapshot().Rows(s.Table) {
			if slices.ContainsFunc(s.Where, func(c data.Clause) bool { return c.Matches(row) }) {
				want[keyOfRow(row)] = row
			}
		}
	}
	if !maps.EqualFunc(r.rows, want, sameRow) {
		t.Fatalf("the client has %v, want %v", r.rows, want)
	}
}

// Random transactions, changes of condition, reconnections and restarts, against slow checks of everything.
func TestRandomHistory(t *testing.T) {
	fs, g := vfs.NewMem(), newGenerator(3)
	db := openLab(t, fs, "store")
	insertIdleSwitches(t, db)
	replicas := make([]replica, 5)
	for i := range replicas {
		replicas[i].selections = []Selection{g.selection("Switch"), g.selection("Port"), g.selection("Sample")}
		replicas[i].connect(t, db)
	}
	commits, reconnections := 0, 0
	for step := 1; step <= 2000; step++ {
		before := db.head
		if reply := execute(db, g.transaction()); db.head != before {
			commits++
			if !succeeded(reply) {
				t.Fatalf("a commit with reply %s", reply)
			}
		}
		checkState(t, db)
		switch r := &replicas[g.IntN(len(replicas))]; g.IntN(4) {
		case 0:
			s := &r.selections[g.IntN(3)]
			*s = g.selection(s.Table.Name())
			r.watcher.SetConditions(*s)
			execute(db, g.transaction())
			fallthrough
		case 1:
			r.apply(t, db, r.watcher.Take())
		}
		if step%100 == 0 {
			db = restart(t, db, fs)
			for i := range replicas {
				replicas[i].connect(t, db)
			}
			reconnections++
		}
	}
	if commits < 500 || replicas[0].resumed != reconnections {
		t.Errorf("%d commits; %d of %d reconnections resumed", commits, replicas[0].resumed, reconnections)
	}
}

// insertIdleSwitches makes the table large enough to be indexed.
func insertIdleSwitches(t *testing.T, db *Database) {
	mustTransact(t, db, func(txn *data.Transaction) {
		for i := range minIndexedRows {
			txn.Insert(data.NewRow(lab.Table("Switch"), id(1000+i)))
		}
	})
}

func restart(t *testing.T, db *Database, fs vfs.FS) *Database {
	t.Helper()
	want := dump(db.Snapshot(), false)
	check(t, db.store.Close())
	db = openLab(t, fs, "store")
	if got := dump(db.Snapshot(), true); got != want {
		t.Fatalf("after a restart:\n%s\nwant:\n%s", got, want)
	}
	return db
}
