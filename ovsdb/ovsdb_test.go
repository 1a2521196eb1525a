package ovsdb_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"ovngo/ovsdb"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type host ovsdb.UUID

var (
	schema = must(ovsdb.ParseSchema([]byte(`{"name":"Net","tables":{"Host":{"indexes":[["name"]],"columns":{
		"name": {"type":"string"},
		"mtu": {"type":{"key":{"type":"integer","minInteger":68},"min":0}},
		"tags": {"type":{"key":"string","min":0,"max":"unlimited"}},
		"gateway": {"type":{"key":{"type":"uuid","refTable":"Host"},"min":0}},
		"peers": {"type":{"key":{"type":"uuid","refTable":"Host","refType":"weak"},"min":0,"max":"unlimited"}},
		"weights": {"type":{"key":"string","value":"real","min":0,"max":"unlimited"}}}}}}`)))
	hosts   = schema.Table("Host")
	name    = ovsdb.ScalarColumn[host, string]{Column: hosts.Column("name")}
	mtu     = ovsdb.OptionalColumn[host, int64]{Column: hosts.Column("mtu")}
	tags    = ovsdb.SetColumn[host, string]{Column: hosts.Column("tags")}
	gateway = ovsdb.RefColumn[host, host]{Column: hosts.Column("gateway")}
	peers   = ovsdb.RefsColumn[host, host]{Column: hosts.Column("peers")}
	weights = ovsdb.MapColumn[host, string, float64]{Column: hosts.Column("weights")}
	a, b    = ovsdb.UUID{1}, ovsdb.UUID{2}
)

func open(t *testing.T, dir string) *ovsdb.Database {
	store := must(ovsdb.OpenStore(dir, ovsdb.StoreOptions{}))
	t.Cleanup(func() {
		if err := store.Close(); err != nil {
			t.Error(err)
		}
	})
	return must(store.Database(schema))
}

func insert(id ovsdb.UUID, values ...ovsdb.Value) *ovsdb.Transaction {
	var txn ovsdb.Transaction
	txn.Insert(ovsdb.NewRow(hosts, id, values...))
	return &txn
}

func tag(err error) string {
	if refusal, ok := errors.AsType[*ovsdb.Error](err); ok {
		return refusal.Tag()
	}
	return fmt.Sprint(err)
}

func describe(r ovsdb.Reader, h host) string {
	n, set := mtu.Of(r, h)
	return fmt.Sprintf("%q %d %v %v %d %d %v", name.Of(r, h), n, set, tags.Of(r, h).Slice(),
		gateway.Of(r, h)[0], len(peers.Of(r, h).Slice()), maps.Collect(weights.Of(r, h).All()))
}

func TestTypedColumns(t *testing.T) {
	row := ovsdb.NewRow(hosts, a, name.To("a"), mtu.To(1500), tags.To("y", "x", "y"), gateway.To(host(b)),
		peers.To(host(b), host(a)), weights.To(map[string]float64{"k": 0.5, "j": 1}))
	for want, r := range map[string]ovsdb.Reader{
		`"a" 1500 true [x y] 2 2 map[j:1 k:0.5]`: row,
		`"a" 0 false [] 0 2 map[j:1 k:0.5]`:      row.With(mtu.Unset(), tags.To(), gateway.To(host{})),
		`"" 0 false [] 0 0 map[]`:                open(t, "").Snapshot(),
	} {
		if got := describe(r, host(a)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	found := false
	allocations := testing.AllocsPerRun(10, func() {
		found = name.Of(row, host(a)) == "a" && tags.Of(row, host(a)).Has("x") && weights.Of(row, host(a)).Get("k") == 0.5 &&
			peers.Of(row, host(a)).Has(gateway.Of(row, host(a))) && ovsdb.ScalarOf[ovsdb.UUID](ovsdb.AtomOf(b)) == b
		for range tags.Of(row, host(a)).All() {
		}
	})
	if allocations > 0 || !found {
		t.Errorf("reading allocates %v times; found: %v", allocations, found)
	}
}

func TestTransaction(t *testing.T) {
	db := open(t, "")
	txn := insert(a, name.To("a"), tags.To("x"), weights.To(map[string]float64{"j": 1, "k": 1}))
	txn.Update(hosts, a, mtu.To(9000))
	txn.Mutate(tags.Column, a, tags.To("x").Datum, tags.To("z").Datum)
	txn.Mutate(weights.Column, a, ovsdb.NewSet(ovsdb.String("k")), weights.To(map[string]float64{"j": 2, "k": 2}).Datum)
	txn.Verify(hosts, a, mtu.To(9000))
	txn.Update(hosts, b, name.To("absent"))
	txn.Delete(hosts, b)
	before := db.Snapshot()
	if err := db.Transact(t.Context(), txn); err != nil || before.Count(hosts) != 0 {
		t.Fatalf("%v, and an earlier snapshot has %d rows", err, before.Count(hosts))
	}
	for i, c := range []struct {
		want string
		add  func(*ovsdb.Transaction)
	}{
		{"timed out", func(txn *ovsdb.Transaction) { txn.Verify(hosts, a, name.To("b")) }},
		{"timed out", func(txn *ovsdb.Transaction) { txn.Verify(hosts, ovsdb.UUID{9}) }},
		{"duplicate uuid", func(txn *ovsdb.Transaction) { txn.Insert(ovsdb.NewRow(hosts, a)) }},
		{"constraint violation", func(txn *ovsdb.Transaction) { txn.Update(hosts, a, name.To("b")) }},
		{"constraint violation", func(txn *ovsdb.Transaction) { txn.Update(hosts, a, mtu.To(1)) }},
		{"constraint violation", func(txn *ovsdb.Transaction) { txn.Update(hosts, a, name.To("\xff")) }},
		{"constraint violation", func(txn *ovsdb.Transaction) { txn.Mutate(weights.Column, a, ovsdb.Datum{}, tags.To("x").Datum) }},
		{"constraint violation", func(txn *ovsdb.Transaction) { txn.Mutate(tags.Column, a, ovsdb.Datum{}, mtu.To(99).Datum) }},
		{"referential integrity violation", func(txn *ovsdb.Transaction) { txn.Update(hosts, a, gateway.To(host{9})) }},
	} {
		txn := insert(b, name.To("b"))
		if c.add(txn); tag(db.Transact(t.Context(), txn)) != c.want {
			t.Errorf("case %d: want %s", i, c.want)
		}
	}
	if got := describe(db.Snapshot(), host(a)); got != `"a" 9000 true [z] 0 0 map[j:1 k:2]` || db.Snapshot().Count(hosts) != 1 {
		t.Errorf("got %s", got)
	}
}

func TestSession(t *testing.T) {
	db := open(t, t.TempDir())
	isA := ovsdb.Equals(name.Column, name.To("a").Datum)
	sub := ovsdb.Subscription{Lock: "leader", Tables: []ovsdb.TableSubscription{{Table: hosts, Where: []ovsdb.Condition{isA}}}}
	first, second := db.Open(sub), db.Open(sub)
	defer second.Close()
	expect := func(s ovsdb.Session, want string) {
		t.Helper()
		<-s.Ready()
		u, got := s.Take(), ""
		for _, change := range u.Changes {
			got += name.Of(change.Old, host{}) + ">" + name.Of(change.New, host{}) + " "
		}
		if got += fmt.Sprint(u.Synced, u.Locked); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	expect(first, "true true")
	if err := second.Transact(t.Context(), insert(a)); tag(err) != "not owner" {
		t.Errorf("without the lock: %v", err)
	}
	if err := errors.Join(first.Transact(t.Context(), insert(a, name.To("a"))), db.Transact(t.Context(), insert(b, name.To("b")))); err != nil {
		t.Fatal(err)
	}
	expect(first, ">a true true")
	expect(second, ">a true false")
	second.SetConditions(hosts, []ovsdb.Condition{ovsdb.IsRow(b)})
	expect(second, "a> >b true false")
	second.SetConditions(hosts, []ovsdb.Condition{})
	expect(second, "b> true false")
	first.Close()
	expect(second, "true true")
	if err := first.Transact(t.Context(), insert(a)); !errors.Is(err, ovsdb.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
	if isA != ovsdb.Equals(name.Column, name.To("a").Datum) {
		t.Error("equal conditions are not ==")
	}
}

func TestEachSessionSeesItsOwnCommits(t *testing.T) {
	db := open(t, t.TempDir())
	var writers sync.WaitGroup
	for i := range 8 {
		writers.Go(func() {
			s := db.Open(ovsdb.Subscription{Ahead: i%2 == 0, Tables: []ovsdb.TableSubscription{{Table: hosts}}})
			defer s.Close()
			for range 25 {
				id, seen := ovsdb.NewUUID(), false
				err := s.Transact(t.Context(), insert(id, name.To(id.String())))
				for _, change := range s.Take().Changes {
					seen = seen || change.New.UUID() == id
				}
				if err != nil || !seen {
					t.Errorf("error %v, seen: %v", err, seen)
				}
			}
		})
	}
	if writers.Wait(); db.Snapshot().Count(hosts) != 200 {
		t.Errorf("%d rows", db.Snapshot().Count(hosts))
	}
}

func TestStoreIsPrivateAndExclusive(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "store")
	store := must(ovsdb.OpenStore(dir, ovsdb.StoreOptions{}))
	db := must(store.Database(schema))
	if mode := must(os.Stat(dir)).Mode().Perm(); mode != 0o700 {
		t.Errorf("mode %o", mode)
	}
	if _, err := ovsdb.OpenStore(dir, ovsdb.StoreOptions{}); !errors.Is(err, ovsdb.ErrStoreInUse) {
		t.Errorf("a second open: %v", err)
	}
	if err := errors.Join(db.Transact(t.Context(), insert(a)), store.Close()); err != nil {
		t.Fatal(err)
	}
	if err := db.Transact(t.Context(), insert(b)); !errors.Is(err, ovsdb.ErrClosed) {
		t.Errorf("after Close: %v", err)
	}
	if open(t, dir).Snapshot().Row(hosts, a) == nil {
		t.Error("the row is lost")
	}
}
