package remote

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/rawjson"
)

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc + stats.StackInuse)
}

func TestSessionLimits(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{limits: limits{Sessions: 1, Monitors: 1, Conditions: 2, Waits: 1, Locks: 1}})
	p := connect(t, s.remote)
	refused := func(method, params string) {
		t.Helper()
		if m := p.call(method, params); canonical(m.Error) != "error: resources exhausted" {
			t.Errorf("%s %s: got %+v", method, params, m)
		}
	}
	const two = `{"Item":[{"where":[["price","==",1],["price","==",2]]}]}`
	refused("monitor", `"Shop","`+strings.Repeat("m", maxName)+`",{}`)
	p.expect("monitor_cond", `"Shop","m",`+two, "{}")
	p.expect("monitor_cond_change", `"m","m",`+two, "{}")
	refused("monitor_cond_change", `"m","m",{"Item":[{"where":[["tags","includes",["set",["a","b","c"]]]]}]}`)
	refused("monitor", `"Shop","n",{}`)
	p.send("1", "transact", waitFor("a", ""))
	refused("transact", waitFor("a", ""))
	p.expect("lock", `"a"`, `{"locked":true}`)
	refused("steal", `"b"`)
	connect(t, s.remote).expectClosed()
	s.book.await(t, "limit of 1 sessions")
}

func TestRubbishEndsOnlyItsOwnSession(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{limits: limits{MessageBytes: 1 << 20}})
	good := connect(t, s.remote)
	for input, cause := range map[string]string{
		"HELO\r\n":                               "starts with 'H'",
		`{"params":` + strings.Repeat("[", 1000): "nesting is deeper",
		`{"id":"` + strings.Repeat("x", 2<<20):   "limit of 1048576 bytes",
		`{"id":1,"result":{},"error":null}`:      "reply to no request",
	} {
		bad := connect(t, s.remote)
		_, _ = io.WriteString(bad.socket, input) // the server may hang up first
		bad.expectClosed()
		s.book.await(t, cause)
		good.commit(insertItem("a", 1))
	}
	eventually(t, "the memory to be returned", func() bool { return s.budget.Used() == 0 && s.Stats().Sessions == 1 })
}

func TestLargeMessagesShareOneBudget(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{limits: limits{BufferBytes: 1 << 20}})
	large := strings.Repeat("x", 600<<10)
	stalled, good := connect(t, s.remote), connect(t, s.remote)
	must(io.WriteString(stalled.socket, `{"id":"`+large))
	eventually(t, "the half message to be read", func() bool { return s.budget.Used() == 1<<20 })
	if _, err := connect(t, s.remote).tryCall("echo", text(large)); err == nil {
		t.Error("a second large message was accepted")
	}
	s.book.await(t, "pass the limit of 1048576 bytes")
	good.commit(insertItem("small", 1))

	check(t, stalled.socket.Close())
	eventually(t, "the memory to be returned", func() bool { return s.budget.Used() == 0 })
	good.commit(insertItem(large, 1))
	all := `,{"op":"select","table":"Item","where":[]}`
	if _, err := good.tryCall("transact", `"Shop"`+all+all); err == nil {
		t.Error("a reply beyond the budget was kept")
	}
}

func TestAClientThatDoesNotReadCostsBoundedMemoryAndDelaysNobody(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	writer, deaf := connect(t, s.remote), connect(t, s.remote)
	writer.commit(insertItem("a", 0))
	deaf.call("monitor", `"Shop","m",{"Item":{}}`)
	filler := strings.Repeat("x", 8<<10)
	write := func(from, to int) {
		for i := from; i < to; i++ {
			writer.commit(updateItem("a", fmt.Sprintf(`{"price":%d,"colour":"%d%s"}`, i, i, filler)))
		}
	}
	write(1, 2000) // fills the socket, and the database's history
	before := liveBytes()
	write(2000, 4000)
	if grown := liveBytes() - before; grown > 4<<20 {
		t.Errorf("32 MB of unread updates took %d bytes", grown)
	}
	deaf.expect("list_dbs", "", `["Shop","_Server"]`)
	if notes := deaf.takeNotes(); len(notes) > 1000 || !strings.Contains(text(notes[len(notes)-1]), `"price":3999`) {
		t.Errorf("got %d updates, the last %.300s", len(notes), text(notes[len(notes)-1]))
	}
}

func TestAClientThatOnlySendsIsNoLongerRead(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	flood := connect(t, s.remote)
	before := liveBytes()
	go func() {
		for params := text(strings.Repeat("x", 4<<10)); flood.write("1", "echo", params) == nil; {
		}
	}()
	eventually(t, "the inbox to fill", func() (full bool) {
		s.eachSession(func(session *session) { full = session.inbox.full() && session.lateEchos.Load() == maxLateEchos })
		return full
	})
	connect(t, s.remote).commit(insertItem("a", 1))
	if grown := liveBytes() - before; grown > 4<<20 {
		t.Errorf("the flood took %d bytes", grown)
	}
}

func TestLockEventsDoNotPileUp(t *testing.T) {
	var l lockEvents
	for i := range 1001 {
		l.add("till", i%2 == 1)
	}
	if got := l.take(); len(got) != 1 || got[0].held {
		t.Errorf("got %v", got)
	}
}

func TestEchoIsAnsweredWhileTheWriterIsBusy(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	busy, release := make(chan struct{}), make(chan struct{})
	go (*core.Database)(s.db).Execute(nil, rawjson.Value(`["Shop",`+insertItem("slow", 1)+"]"),
		&core.Caller{Permit: func(*core.Snapshot, core.Write) *ovsdb.Error {
			close(busy)
			<-release
			return nil
		}}, 0)
	<-busy
	p := connect(t, s.remote)
	p.send("1", "transact", `"Shop",`+insertItem("a", 1))
	p.send("2", "transact", `"Shop",`+insertItem("b", 1))
	p.expect("echo", "7", "[7]")
	close(release)
	if first, second := p.next(), p.next(); text(first.ID) != "1" || text(second.ID) != "2" {
		t.Errorf("then got %+v and %+v", first, second)
	}
}

func TestInitialRowsAreStreamed(t *testing.T) {
	s := serveDatabase(t, openDatabase(t, "", shop), ServerOptions{})
	const rows = 20000
	var txn ovsdb.Transaction
	for i := range rows {
		txn.Insert(ovsdb.NewRow(item, ovsdb.NewUUID(), itemValue("name", texts(fmt.Sprintf("%0500d", i))), itemValue("tags", texts("a", "b"))))
	}
	check(t, s.db.Transact(t.Context(), &txn))
	p := connect(t, s.remote)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	p.send("1", "monitor_cond", `"Shop","m",{"Item":{"columns":["name","tags"]}}`)
	must(io.CopyN(io.Discard, p.socket, rows*560))
	runtime.ReadMemStats(&after)
	if count, size := after.Mallocs-before.Mallocs, after.TotalAlloc-before.TotalAlloc; count > rows/20 || size > rows*100 {
		t.Errorf("sending %d rows of 560 bytes made %d allocations, of %d bytes", rows, count, size)
	}
}

func TestAClientThatDoesNotReadItsInitialRowsHoldsFewOfThem(t *testing.T) {
	s := serveDatabase(t, openDatabase(t, "", shop), ServerOptions{})
	var txn ovsdb.Transaction
	name := itemValue("name", texts(strings.Repeat("x", 100<<10)))
	for range 1000 {
		txn.Insert(ovsdb.NewRow(item, ovsdb.NewUUID(), name))
	}
	check(t, s.db.Transact(t.Context(), &txn))
	before := liveBytes()
	const clients = 8
	for range clients {
		p := connect(t, s.remote)
		p.send("1", "monitor_cond", `"Shop","m",{"Item":{"where":[["price","!=",1]]}}`)
		must(io.CopyN(io.Discard, p.socket, 1))
	}
	if grown := liveBytes() - before; grown > clients<<20 {
		t.Errorf("%d clients, each owed 100 MB, took %d bytes", clients, grown)
	}
}

// FuzzSession sends any bytes to a server, which must go on serving others.
func FuzzSession(f *testing.F) {
	for _, request := range [][2]string{
		{"transact", `"Shop",` + insertItem("a", 1)}, {"transact", waitFor("a", "")}, {"convert", `"Shop",` + oldShopSchema},
		{"monitor_cond_change", `"m","n",{"Item":[{"where":[true,["price","<",1]]}]}`}, {"monitor_cancel", `"m"`},
		{"monitor", `"Shop",[],{"Item":[{"select":{"initial":false}}]}`}, {"steal", `"till"`}, {"set_db_change_aware", "true"},
	} {
		f.Add(fmt.Appendf(nil, `{"id":1,"method":"monitor_cond_since","params":[%s,%s]}{"id":2,"method":%q,"params":[%s]}`,
			watchItems, zeroID, request[0], request[1]))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		s := serve(t, shopSchema, ServerOptions{AllowConvert: true})
		p := connect(t, s.remote)
		go func() {
			_, _ = p.socket.Write(input)
			_ = p.socket.(interface{ CloseWrite() error }).CloseWrite()
		}()
		for {
			if _, err := p.read(); err != nil && strings.Contains(err.Error(), "invalid character") {
				t.Fatalf("the server sent malformed JSON: %v", err)
			} else if err != nil {
				break
			}
		}
		connect(t, s.remote).expect("list_dbs", "", `["Shop","_Server"]`)
	})
}
