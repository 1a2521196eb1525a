package remote

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"ovngo/ovsdb"
)

var (
	shop  = must(ovsdb.ParseSchema([]byte(shopSchema)))
	item  = shop.Table("Item")
	shelf = shop.Table("Shelf")
)

func texts(words ...string) (set ovsdb.Datum) {
	for _, word := range words {
		set = set.With(ovsdb.String(word))
	}
	return set
}

func number(n int64) ovsdb.Datum { return ovsdb.NewSet(ovsdb.Integer(n)) }

func itemValue(column string, datum ovsdb.Datum) ovsdb.Value {
	return ovsdb.Value{Column: item.Column(column), Datum: datum}
}

// A view follows a session, and checks that each change starts from what was delivered before.
type view struct {
	ovsdb.Session
	t    testing.TB
	rows map[ovsdb.UUID]*ovsdb.Row
	last ovsdb.Update
	seen []string // "+name", "~name" or "-name" for each change
}

func openClient(t testing.TB, remotes string, options ClientOptions, subscription ovsdb.Subscription) (*view, *logBook) {
	var book *logBook
	options.Logger, book = newLog(t)
	options.MaxBackoff = 50 * time.Millisecond
	if subscription.Tables == nil {
		subscription.Tables = []ovsdb.TableSubscription{{Table: item}, {Table: shelf}}
	}
	return watch(t, must(NewClient(remotes, shop, options)).Open(subscription)), book
}

func watch(t testing.TB, session ovsdb.Session) *view {
	t.Cleanup(session.Close)
	return &view{Session: session, t: t, rows: map[ovsdb.UUID]*ovsdb.Row{}}
}

func (v *view) take() {
	v.t.Helper()
	v.last = v.Take()
	for _, c := range v.last.Changes {
		row, sign := c.New, "~"
		if c.Old == nil {
			sign = "+"
		} else if c.New == nil {
			row, sign = c.Old, "-"
		}
		if v.rows[row.UUID()] != c.Old {
			v.t.Fatalf("a change starts from %v, but %v was delivered", c.Old, v.rows[row.UUID()])
		}
		if v.rows[row.UUID()] = c.New; c.New == nil {
			delete(v.rows, row.UUID())
		}
		v.seen = append(v.seen, sign+textIn(row, "name"))
	}
}

func (v *view) until(what string, done func() bool) {
	v.t.Helper()
	for v.take(); !done(); v.take() {
		select {
		case <-v.Ready():
		case <-time.After(patience):
			v.t.Fatalf("gave up waiting for %s; saw %v", what, v.seen)
		}
	}
}

func (v *view) sync() { v.t.Helper(); v.until("sync", func() bool { return v.last.Synced }) }

func (v *view) expect(changes string) {
	v.t.Helper()
	v.until(changes, func() bool { return v.last.Synced && len(v.seen) >= len(strings.Fields(changes)) })
	slices.Sort(v.seen)
	if got := strings.Join(v.seen, " "); got != changes {
		v.t.Fatalf("saw %q, want %q", got, changes)
	}
	v.seen = nil
}

func (v *view) commit(build func(*ovsdb.Transaction)) error {
	var txn ovsdb.Transaction
	build(&txn)
	err := v.Transact(v.t.Context(), &txn)
	v.take()
	return err
}

func tagOf(err error) string {
	if refusal, ok := errors.AsType[*ovsdb.Error](err); ok {
		return refusal.Tag()
	}
	return fmt.Sprint(err)
}

// onBothServers runs a test against our server and the stock one.
func onBothServers(t *testing.T, schema string, test func(t *testing.T, remote string)) {
	t.Run("ours", func(t *testing.T) { test(t, serve(t, schema, ServerOptions{}).remote) })
	t.Run("stock", func(t *testing.T) { test(t, serveStock(t, schema).remote) })
}

func TestClientWritesAndSeesItsWrites(t *testing.T) {
	onBothServers(t, shopSchema, func(t *testing.T, remote string) {
		v, _ := openClient(t, remote, ClientOptions{}, ovsdb.Subscription{})
		v.sync()
		id, notes := ovsdb.NewUUID(), item.Column("notes")
		pair := func(key, value string) ovsdb.Datum {
			return ovsdb.Datum{}.WithPair(ovsdb.String(key), ovsdb.String(value))
		}
		check(t, v.commit(func(txn *ovsdb.Transaction) {
			txn.Insert(ovsdb.NewRow(item, id, itemValue("name", texts(`"nut"`)), itemValue("tags", texts("a", "b")), itemValue("notes", pair("k", "1"))))
			txn.Comment("stocking up")
		}))
		check(t, v.commit(func(txn *ovsdb.Transaction) {
			txn.Verify(item, id, itemValue("tags", texts("a", "b")))
			txn.Update(item, id, itemValue("price", number(3)))
			txn.Mutate(item.Column("tags"), id, texts("a"), texts("c"))
			txn.Mutate(notes, id, texts("k"), pair("k", "2"))
		}))
		want := ovsdb.NewRow(item, id, itemValue("name", texts(`"nut"`)), itemValue("price", number(3)),
			itemValue("tags", texts("b", "c")), itemValue("notes", pair("k", "2")))
		if got := v.rows[id]; got.String() != want.String() {
			t.Errorf("got %v, want %v", got, want)
		}
		for _, verify := range []func(*ovsdb.Transaction){
			func(txn *ovsdb.Transaction) { txn.Verify(item, id, itemValue("price", number(4))) },
			func(txn *ovsdb.Transaction) { txn.Verify(item, ovsdb.NewUUID()) },
		} {
			if err := v.commit(verify); tagOf(err) != "timed out" {
				t.Errorf("a false Verify gave %v", err)
			}
		}
		check(t, v.commit(func(txn *ovsdb.Transaction) { txn.Delete(item, id) }))
		if len(v.rows) != 0 {
			t.Errorf("left %v", v.rows)
		}
	})
}

func TestClientSwapsTheOnlyMemberOfASetThatMayNotBeEmpty(t *testing.T) {
	const schema = `{"name":"Shop","tables":{"Item":{"columns":{"tags":{"type":{"key":"string","min":1,"max":"unlimited"}}}}}}`
	table := must(ovsdb.ParseSchema([]byte(schema))).Table("Item")
	tags, id := table.Column("tags"), ovsdb.NewUUID()
	onBothServers(t, schema, func(t *testing.T, remote string) {
		session := must(NewClient(remote, table.Schema(), ClientOptions{})).Open(ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: table}}})
		defer session.Close()
		eventually(t, "the rows", func() bool { return session.Take().Synced })
		var txn ovsdb.Transaction
		txn.Insert(ovsdb.NewRow(table, id, ovsdb.Value{Column: tags, Datum: texts("a")}))
		txn.Mutate(tags, id, texts("a"), texts("b"))
		txn.Mutate(tags, id, texts("b"), texts("b", "c"))
		check(t, session.Transact(t.Context(), &txn))
		if got := session.Take().Changes[0].New.Get(tags); !got.Equal(texts("b", "c")) {
			t.Errorf("got %v", got)
		}
	})
}

func TestClientChangesConditions(t *testing.T) {
	onBothServers(t, shopSchema, func(t *testing.T, remote string) {
		connect(t, remote).commit(insertItem("a", 1) + "," + insertItem("b", 2) + "," + insertItem("c", 3))
		priced := func(prices ...int64) (where []ovsdb.Condition) {
			for _, price := range prices {
				where = append(where, ovsdb.Equals(item.Column("price"), number(price)))
			}
			return where
		}
		v, _ := openClient(t, remote, ClientOptions{}, ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: item, Where: priced(1)}}})
		v.expect("+a")
		v.SetConditions(item, priced(2, 3))
		v.expect("+b +c -a")
		v.SetConditions(item, priced(2, 3))
		if v.take(); !v.last.Synced {
			t.Error("setting the same conditions cost a round trip")
		}
		v.SetConditions(item, []ovsdb.Condition{})
		v.expect("-b -c")
		v.SetConditions(item, nil)
		v.expect("+a +b +c")
	})
}

func TestClientLocks(t *testing.T) {
	onBothServers(t, shopSchema, func(t *testing.T, remote string) {
		first, _ := openClient(t, remote, ClientOptions{}, ovsdb.Subscription{Lock: "till"})
		first.until("the lock", func() bool { return first.last.Locked && first.last.Synced })
		second, _ := openClient(t, remote, ClientOptions{}, ovsdb.Subscription{Lock: "till"})
		second.sync()
		insert := func(txn *ovsdb.Transaction) { txn.Insert(ovsdb.NewRow(item, ovsdb.NewUUID())) }
		if err := second.commit(insert); second.last.Locked || tagOf(err) != "not owner" {
			t.Fatalf("without the lock: locked %t, %v", second.last.Locked, err)
		}
		first.Close()
		second.until("the lock", func() bool { return second.last.Locked })
		check(t, second.commit(insert))
		connect(t, remote).expect("steal", `"till"`, `{"locked":true}`)
		second.until("the theft", func() bool { return !second.last.Locked })
		if err := first.commit(insert); !errors.Is(err, ovsdb.ErrClosed) {
			t.Errorf("after Close: %v", err)
		}
	})
}

func TestClientOnAnOlderSchema(t *testing.T) {
	onBothServers(t, oldShopSchema, func(t *testing.T, remote string) {
		v, book := openClient(t, remote, ClientOptions{}, ovsdb.Subscription{})
		v.sync()
		book.await(t, "Item.colour Shelf")
		id, colour := ovsdb.NewUUID(), item.Column("colour")
		check(t, v.commit(func(txn *ovsdb.Transaction) {
			txn.Insert(ovsdb.NewRow(item, id, itemValue("name", texts("a")), itemValue("colour", texts("red")), itemValue("tags", texts("x"))))
			txn.Insert(ovsdb.NewRow(shelf, ovsdb.NewUUID()))
		}))
		v.expect("+a")
		check(t, v.commit(func(txn *ovsdb.Transaction) {
			txn.Verify(item, id, itemValue("colour", texts("")))
			txn.Update(item, id, itemValue("colour", texts("blue")), itemValue("tags", texts("y")))
		}))
		v.expect("~a")
		if row := v.rows[id]; !row.Get(item.Column("tags")).Equal(texts("y")) || !row.Get(colour).Equal(colour.Default()) {
			t.Errorf("got %v", row)
		}
		v.SetConditions(shelf, []ovsdb.Condition{})
		v.SetConditions(item, []ovsdb.Condition{ovsdb.Equals(colour, texts("red")), ovsdb.Equals(item.Column("price"), number(101))})
		v.expect("-a")
		v.SetConditions(item, []ovsdb.Condition{ovsdb.Equals(colour, texts(""))})
		v.expect("+a")
	})
}

// A restarted stock server keeps no history, so the client gets every row again and must find the differences.
func TestClientDeliversOnlyDifferencesAfterAFullDownload(t *testing.T) {
	stock := serveStock(t, shopSchema)
	connect(t, stock.remote).commit(insertItem("same", 1) + "," + insertItem("changed", 1) + "," + insertItem("gone", 1))
	v, _ := openClient(t, stock.remote, ClientOptions{}, ovsdb.Subscription{})
	v.expect("+changed +gone +same")
	stock.stop()
	v.until("the loss", func() bool { return !v.last.Synced })
	if err := v.commit(func(*ovsdb.Transaction) {}); !errors.Is(err, ovsdb.ErrDisconnected) {
		t.Errorf("while away: %v", err)
	}
	run(t, stock.dir, "ovsdb-tool", "transact", "db", `["Shop",`+updateItem("changed", `{"price":2}`)+","+deleteItem("gone")+","+insertItem("new", 1)+"]")
	stock.start(t)
	v.expect("+new -gone ~changed")
}

func TestClientResumesWithConditionsSetWhileAway(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	p, door := connect(t, s.remote), s.remote+"2"
	p.commit(insertItem("a", 1) + "," + insertItem("b", 1) + "," + insertItem("c", 2))
	check(t, s.Listen("p"+door))
	price := func(n int64) ovsdb.Condition { return ovsdb.Equals(item.Column("price"), number(n)) }
	v, _ := openClient(t, "unix:"+shortDir(t)+"/absent, "+door, ClientOptions{},
		ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: item, Where: []ovsdb.Condition{price(1)}}}})
	v.expect("+a +b")
	check(t, s.RemoveRemote("p"+door))
	v.until("the loss", func() bool { return !v.last.Synced })
	p.commit(updateItem("a", `{"tags":"x"}`))
	v.SetConditions(item, []ovsdb.Condition{price(1), price(2)})
	check(t, s.Listen("p"+door))
	v.expect("+c ~a")
}

func TestClientFollowsNewRemotes(t *testing.T) {
	first, second := serve(t, shopSchema, ServerOptions{}), serve(t, shopSchema, ServerOptions{})
	connect(t, first.remote).commit(insertItem("first", 1))
	connect(t, second.remote).commit(insertItem("second", 1))
	client := must(NewClient(first.remote, shop, ClientOptions{}))
	v := watch(t, client.Open(ovsdb.Subscription{Tables: []ovsdb.TableSubscription{{Table: item}}}))
	v.expect("+first")
	check(t, client.SetRemotes(second.remote))
	v.expect("+second -first")
	for remotes, cause := range map[string]string{" ": "no remote", "ptcp:1": "listens", "ssl:127.0.0.1": "private key", "cid:x": "cid:x"} {
		if err := client.SetRemotes(remotes); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v", remotes, err)
		}
	}
}
