package remote

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"ovngo/ovsdb"
)

const (
	watchItems = `"Shop","m",{"Item":{"columns":["name","price"]}}`
	zeroID     = `"00000000-0000-0000-0000-000000000000"`
)

func waitFor(name, timeout string) string {
	return fmt.Sprintf(`"Shop",{"op":"wait","table":"Item",%s"where":[["name","==",%q]],"columns":["name"],"until":"!=","rows":[]}`, timeout, name)
}

func TestRequestsFailAsOnTheStockServer(t *testing.T) {
	ours, stock := connect(t, serve(t, shopSchema, ServerOptions{}).remote), connect(t, serveStock(t, shopSchema).remote)
	for line := range strings.Lines(`frobnicate 1
		echo 1,{"a":[null]}
		get_schema "Nowhere"
		get_schema 1
		transact "Nowhere"
		transact "Shop"
		transact "Shop",1
		transact "_Server",{"op":"delete","table":"Database","where":[]}
		transact "_Server",{"op":"select","table":"Database","where":[],"columns":["name","model","connected","leader","cid","sid","index"]}
		set_db_change_aware 1
		set_db_change_aware true
		monitor "Shop","m",[]
		monitor "Shop","m",{"Nothing":{}}
		monitor "Shop","m",{"Item":{"columns":["nothing"]}}
		monitor "Shop","m",{"Item":{"columns":["name","name"]}}
		monitor "Shop","m",{"Item":{"where":[]}}
		monitor "Shop","m",{"Item":{"select":{"insert":1}}}
		monitor_cond "Shop","m",{"Item":{"where":[["nothing","==",1]]}}
		monitor_cond "Shop","m",{"Item":{"where":[["name","~","a"]]}}
		monitor_cond "Shop",{"a":1,"b":2},{"Item":[{"columns":["name"],"select":{"modify":false}},{"columns":["price","_uuid"]}]}
		monitor_cond "Shop",{"b":2, "a":1},{}
		transact "Shop",{"op":"insert","table":"Item","uuid":"11111111-0000-4000-8000-000000000000","row":{"name":"a"}}
		transact "Shop",{"op":"update","table":"Item","where":[],"row":{"name":"b","price":2}}
		monitor_cond_since "Shop","m",{},"not a UUID"
		monitor_cond_change "m","m",{}
		monitor_cond_change {"a":1,"b":2},"n",{"Shelf":[{"where":[]}]}
		monitor_cond_change {"a":1,"b":2},"n",{"Item":[{"columns":["name"]}]}
		monitor_cond_change {"a":1,"b":2},"n",{"Item":[{"where":[false]}]}
		monitor_cancel {"a":1,"b":2}
		monitor_cancel "n","n"
		monitor_cancel "n"
		lock "a-b"
		unlock "a"
		lock "a"
		steal "a"
		unlock "a"`) {
		method, params, _ := strings.Cut(strings.TrimSpace(line), " ")
		want, err := exchange(stock, method, params)
		if err != nil {
			t.Fatalf("%s %s on the stock server: %v", method, params, err)
		}
		if got := must(exchange(ours, method, params)); text(got) != text(want) {
			t.Errorf("%s %s\n%s", method, params, differences(got, want))
		}
	}
}

func TestBlockedTransactions(t *testing.T) {
	remote := serve(t, shopSchema, ServerOptions{}).remote
	p := connect(t, remote)
	p.send("1", "transact", waitFor("a", ""))
	p.send("2", "transact", waitFor("b", ""))
	p.expect("echo", `"not blocked"`, `["not blocked"]`)
	expect := func(id, result, failure string) {
		t.Helper()
		if m := p.next(); !sameJSON(m.ID, id) || text(canonical(m.Result)) != result || text(canonical(m.Error)) != failure {
			t.Fatalf("got %+v, want id %s, %s, %s", m, id, result, failure)
		}
	}
	p.send("1", "transact", `"Shop"`)
	expect("1", "null", `"error: syntax error"`)
	connect(t, remote).commit(insertItem("b", 1))
	expect("2", "[{}]", "null")
	p.send("null", "cancel", "1")
	expect("1", "null", `"canceled"`)
	p.send("3", "transact", waitFor("c", `"timeout":20,`))
	expect("3", `["error: timed out"]`, "null")
}

func TestLockChangesHands(t *testing.T) {
	onBothServers(t, shopSchema, func(t *testing.T, remote string) {
		owner, heir, thief := connect(t, remote), connect(t, remote), connect(t, remote)
		told := func(p *peer, method string) {
			t.Helper()
			if m := p.next(); m.Method != method || text(m.Params) != `["till"]` {
				t.Fatalf("got %+v, want %s", m, method)
			}
		}
		owner.expect("lock", `"till"`, `{"locked":true}`)
		heir.expect("lock", `"till"`, `{"locked":false}`)
		thief.expect("steal", `"till"`, `{"locked":true}`)
		told(owner, "stolen")
		thief.expect("unlock", `"till"`, `{}`)
		told(owner, "locked")
		check(t, owner.socket.Close())
		told(heir, "locked")
	})
}

func TestLocksAreSharedWithThisProcess(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	local := watch(t, s.db.Open(ovsdb.Subscription{Lock: "till"}))
	p := connect(t, s.remote)
	p.expect("lock", `"till"`, `{"locked":false}`)
	local.Close()
	if m := p.next(); m.Method != "locked" {
		t.Errorf("got %+v", m)
	}
}

func TestPipelinedTransactionsAreAnsweredInOrderAfterTheirUpdates(t *testing.T) {
	s := serveDatabase(t, openDatabase(t, t.TempDir(), shop), ServerOptions{})
	p := connect(t, s.remote)
	p.expect("monitor_cond", watchItems, "{}")
	const count = 600
	for i := range count {
		p.send(fmt.Sprint(i), "transact", `"Shop",`+insertItem("a", i))
	}
	check(t, p.socket.(*net.UnixConn).CloseWrite())
	seen := map[string]bool{}
	for replies := 0; replies < count; {
		m := p.next()
		if m.Method != "" {
			for id := range m.Params[1].(object)["Item"].(object) {
				seen[id] = true
			}
			continue
		}
		if id := m.Result.(array)[0].(object)["uuid"].(array)[1].(string); text(m.ID) != fmt.Sprint(replies) || !seen[id] {
			t.Fatalf("reply %d is %+v; its row was seen: %t", replies, m, seen[id])
		}
		replies++
	}
	p.expectClosed()
}

func TestMonitorResumesAcrossARestart(t *testing.T) {
	dir := t.TempDir()
	var last string
	t.Run("before", func(t *testing.T) {
		p := connect(t, serveDatabase(t, openDatabase(t, dir, shop), ServerOptions{}).remote)
		p.commit(insertItem("same", 1) + "," + insertItem("changed", 1))
		last = text(p.call("monitor_cond_since", watchItems+","+zeroID).Result.(array)[1])
		p.commit(updateItem("changed", `{"price":2}`))
	})
	remote := serveDatabase(t, openDatabase(t, dir, shop), ServerOptions{}).remote
	resumed := connect(t, remote).call("monitor_cond_since", watchItems+","+last).Result.(array)
	if rows := text(resumed[2]); resumed[0] != true || !strings.Contains(rows, `{"modify":{"price":2}}`) || strings.Contains(rows, "same") {
		t.Errorf("resuming gave %s", text(resumed))
	}
	unknown := connect(t, remote).call("monitor_cond_since", watchItems+","+text(ovsdb.NewUUID().String())).Result.(array)
	if unknown[0] != false || strings.Count(text(unknown[2]), "initial") != 2 {
		t.Errorf("an unknown id gave %s", text(unknown))
	}
}

func TestConversionCancelsOrDisconnects(t *testing.T) {
	remote := serve(t, shopSchema, ServerOptions{AllowConvert: true}).remote
	aware, unaware, admin := connect(t, remote), connect(t, remote), connect(t, remote)
	aware.expect("set_db_change_aware", "true", "{}")
	admin.expect("set_db_change_aware", "true", "{}")
	admin.commit(insertItem("dear", 101))
	aware.call("monitor", watchItems)
	aware.call("monitor", `"_Server","s",{"Database":{"columns":["schema"]}}`)
	aware.send("1", "transact", waitFor("a", ""))
	aware.expect("echo", "", "[]")
	if m := admin.call("convert", `"Shop",`+oldShopSchema); canonical(m.Error) != "error: constraint violation" {
		t.Errorf("a conversion that breaks a constraint gave %+v", m)
	}
	unaware.commit(updateItem("dear", `{"price":100}`))
	aware.next()
	admin.expect("convert", `"Shop",`+oldShopSchema, "{}")
	unaware.expectClosed()
	told := text([]wireMessage{aware.next(), aware.next(), aware.next()})
	contains(t, told, `"Error":"canceled"`, `"monitor_canceled","Params":["m"]`, "1.0.0")
	contains(t, text(aware.call("monitor", watchItems).Result), "dear")
}

func TestConversionIsRefusedByDefault(t *testing.T) {
	p := connect(t, serve(t, shopSchema, ServerOptions{}).remote)
	p.expect("convert", `"Shop",`+shopSchema, "{}")
	if m := p.call("convert", `"Shop",`+oldShopSchema); canonical(m.Error) != "error: not allowed" {
		t.Errorf("got %+v", m)
	}
}

func TestDatabasesComeAndGo(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	p := connect(t, s.remote)
	p.expect("set_db_change_aware", "true", "{}")
	p.expect("monitor", watchItems, "{}")
	if s.AddDatabase(s.db) == nil || s.RemoveDatabase("_Server") == nil || s.RemoveDatabase("Nowhere") == nil {
		t.Error("a bad change was accepted")
	}
	check(t, s.RemoveDatabase("Shop"))
	if m := p.next(); m.Method != "monitor_canceled" || s.Stats() != (Stats{Sessions: 1}) {
		t.Errorf("got %+v, with %+v", m, s.Stats())
	}
	p.expect("list_dbs", "", `["_Server"]`)
	check(t, s.AddDatabase(s.db))
	p.expect("list_dbs", "", `["Shop","_Server"]`)
	s.Reconnect()
	p.expectClosed()
}

func TestTCP(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	id := connect(t, s.remote).call("get_server_id", "").Result
	for _, remote := range []string{"ptcp:0:127.0.0.1", "ptcp:0:[::1]"} {
		check(t, s.Listen(remote))
		connect(t, "tcp:"+s.Addr(remote).String()).expect("get_server_id", "", text(id))
	}
	taken := fmt.Sprintf("ptcp:%d:127.0.0.1", s.Addr("ptcp:0:127.0.0.1").(*net.TCPAddr).Port)
	if err := s.Listen(taken); err == nil || !strings.Contains(err.Error(), taken) || len(s.Remotes()) != 3 {
		t.Errorf("a port in use gave %v, leaving %v", err, s.Remotes())
	}
}
