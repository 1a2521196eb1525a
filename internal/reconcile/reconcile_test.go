package reconcile

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// rig owns the address sets of a database, paired by name, and shares its switches.
type rig struct {
	t          *testing.T
	db         *ovsdb.Database
	session    ovsdb.Session
	engine     *engine.Engine
	reconciler *Reconciler
	sets       engine.Input[string, string] // names, and members between commas
	labels     engine.Input[nb.LogicalSwitch, string]
}

func newRig(t *testing.T) *rig {
	p := engine.NewProgram()
	plan := NewPlan(p)
	g := &rig{t: t, sets: engine.NewInput[string, string](p, "sets"), labels: engine.NewInput[nb.LogicalSwitch, string](p, "labels")}
	rows := Own(plan, nb.AddressSetTable, nb.AddressSetColumns.Name.Column)
	members := OwnSet(rows, nb.AddressSetColumns.Addresses)
	pairing := Pair(rows, func(r *engine.Run, row nb.AddressSet) Key { return Key{Name: row.Name(r)} })
	g.sets.Each(func(r *engine.Run, name string) {
		row := pairing.Row(r, Key{Name: name})
		rows.Want(r, row, nb.AddressSetColumns.Name.To(name))
		list, _ := g.sets.Get(r, name)
		for member := range strings.SplitSeq(list, ",") {
			members.Add(r, row, member)
		}
	})
	switches := Share(plan, nb.LogicalSwitchTable)
	g.labels.Each(func(r *engine.Run, row nb.LogicalSwitch) {
		if label, _ := g.labels.Get(r, row); label == "" {
			switches.Delete(r, row)
		} else {
			switches.Set(r, row, nb.LogicalSwitchColumns.Name.To(label))
		}
	})

	store, err := ovsdb.OpenStore("", ovsdb.StoreOptions{})
	g.must(err)
	t.Cleanup(func() { g.must(store.Close()) })
	g.db, err = store.Database(nb.Schema)
	g.must(err)
	g.session = g.db.Open(ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: nb.AddressSetTable.Table}, {Table: nb.LogicalSwitchTable.Table}}})
	g.engine = engine.New(p, g.must)
	g.reconciler = plan.Start(g.engine)
	return g
}

func (g *rig) must(err error) {
	g.t.Helper()
	if err != nil {
		g.t.Fatal(err)
	}
}

func (g *rig) edit(build func(*ovsdb.Transaction)) {
	var txn ovsdb.Transaction
	build(&txn)
	g.must(g.db.Transact(context.Background(), &txn))
}

func (g *rig) pending() *ovsdb.Transaction {
	changes := g.session.Take().Changes
	g.engine.Apply(changes)
	g.reconciler.Note(changes)
	g.engine.Settle()
	return g.reconciler.Transaction()
}

// want reconciles, and checks the number of operations and the result.
func (g *rig) want(operations int, rows ...string) {
	g.t.Helper()
	txn := g.pending()
	g.must(g.db.Transact(context.Background(), txn))
	g.reconciler.Committed()
	var got []string
	for row := range g.db.Snapshot().Rows(nb.AddressSetTable.Table) {
		set := nb.AddressSet(row.UUID())
		got = append(got, fmt.Sprint(set.Name(row), set.Addresses(row).Slice(), set.ExternalIDs(row).Get("note")))
	}
	for row := range g.db.Snapshot().Rows(nb.LogicalSwitchTable.Table) {
		got = append(got, "switch "+nb.LogicalSwitch(row.UUID()).Name(row))
	}
	if slices.Sort(got); txn.Len() != operations || !slices.Equal(got, rows) || g.pending().Len() != 0 {
		g.t.Fatalf("%d operations gave %q, and %d more are due; want %d, %q and none", txn.Len(), got, g.pending().Len(), operations, rows)
	}
}

func TestOwnedRowsAreAdoptedAndRepaired(t *testing.T) {
	g, c, table := newRig(t), &nb.AddressSetColumns, nb.AddressSetTable.Table
	old := ovsdb.UUID{1}
	g.edit(func(txn *ovsdb.Transaction) {
		txn.Insert(ovsdb.NewRow(table, old, c.Name.To("a"), c.Addresses.To("1", "9"), c.ExternalIDs.To(map[string]string{"note": "kept"})))
		txn.Insert(ovsdb.NewRow(table, ovsdb.UUID{2}, c.Name.To("stray")))
	})
	g.sets.Set(g.engine, "a", "1,2")
	g.sets.Set(g.engine, "b", "3")
	g.want(3, "a[1 2]kept", "b[3]")

	g.edit(func(txn *ovsdb.Transaction) { txn.Update(table, old, c.Addresses.To("2", "7")) })
	g.want(1, "a[1 2]kept", "b[3]")
	g.edit(func(txn *ovsdb.Transaction) { txn.Update(table, old, c.Name.To("spoilt")) })
	g.want(2, "a[1 2]", "b[3]")

	// A write that was never committed is still due.
	g.sets.Delete(g.engine, "b")
	g.pending()
	g.want(1, "a[1 2]")
}

func TestSharedRowsAreTouchedOnlyWhenAsked(t *testing.T) {
	g := newRig(t)
	mine, theirs := nb.LogicalSwitch{1}, nb.LogicalSwitch{2}
	g.labels.Set(g.engine, mine, "mine")
	g.want(0)
	g.edit(func(txn *ovsdb.Transaction) {
		txn.Insert(ovsdb.NewRow(nb.LogicalSwitchTable.Table, mine.UUID()))
		txn.Insert(ovsdb.NewRow(nb.LogicalSwitchTable.Table, theirs.UUID(), nb.LogicalSwitchColumns.Name.To("theirs")))
	})
	g.want(1, "switch mine", "switch theirs")
	g.labels.Delete(g.engine, mine)
	g.want(0, "switch mine", "switch theirs")
	g.labels.Set(g.engine, theirs, "")
	g.want(1, "switch mine")
}

func TestDeriveTellsItsPartsApart(t *testing.T) {
	ids := []ovsdb.UUID{Derive(ovsdb.UUID{}, "ab", "c"), Derive(ovsdb.UUID{}, "a", "bc"), Derive(ovsdb.UUID{}, "abc"), Derive(ovsdb.UUID{1}, "abc")}
	slices.SortFunc(ids, ovsdb.UUID.Compare)
	if len(slices.Compact(ids)) != 4 {
		t.Errorf("some of %v are equal", ids)
	}
}
