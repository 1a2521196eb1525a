package remote

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

const southConnections = "db:OVN_Southbound,SB_Global,connections"

// A south is our server of the Southbound database, following its Connection table.
type south struct {
	*testServer
	t   *testing.T
	dir string
}

func serveSouth(t *testing.T, options ServerOptions) *south {
	s := &south{testServer: serveDatabase(t, openDatabase(t, "", sb.Schema), options), t: t, dir: shortDir(t)}
	check(t, s.Listen(southConnections))
	s.sbctl("init")
	return s
}

func (s *south) sbctl(args ...string) string {
	s.t.Helper()
	return run(s.t, s.dir, append([]string{"ovn-sbctl", "--db=" + s.remote}, args...)...)
}

// status waits until the only Connection row has a status key, and returns its value.
func (s *south) status(key string) (value string) {
	s.t.Helper()
	eventually(s.t, "status:"+key, func() (found bool) {
		for row := range s.db.Snapshot().Rows(sb.ConnectionTable.Table) {
			value, found = textAt(row, "status", key)
		}
		return found
	})
	return value
}

func TestPassiveRemoteFollowsItsRow(t *testing.T) {
	t.Parallel()
	s := serveSouth(t, ServerOptions{})
	s.sbctl("set-connection", "read-only", "ptcp:0:127.0.0.1")
	remote := "tcp:127.0.0.1:" + s.status("bound_port")
	p, other := connect(t, remote), connect(t, remote)
	write := func() string {
		return text(canonical(p.call("transact", `"OVN_Southbound",{"op":"update","table":"SB_Global","where":[],"row":{"nb_cfg":1}}`).Result))
	}
	if got, lock := write(), p.call("lock", `"a"`); got != `["error: not allowed"]` || lock.Error == nil {
		t.Errorf("read-only: a write gave %s, a lock %+v", got, lock)
	}
	if n := s.status("n_connections"); n != "2" || s.sbctl("get", "Connection", ".", "is_connected") != "true\n" {
		t.Errorf("n_connections is %s", n)
	}

	s.sbctl("set", "Connection", ".", "read_only=false")
	eventually(t, "a write to pass", func() bool { return strings.Contains(write(), "count") })

	s.sbctl("set", "Connection", ".", "inactivity_probe=1000")
	if m := other.next(); m.Method != "echo" {
		t.Errorf("got %+v, not a probe", m)
	}
	other.expectClosed()
	s.book.await(t, "no response to inactivity probe after 1s")

	s.sbctl("del-connection")
	eventually(t, "the port to close", func() bool { return s.Addr("ptcp:0:127.0.0.1") == nil })
}

func TestActiveRemoteIsDialledAgain(t *testing.T) {
	t.Parallel()
	s := serveSouth(t, ServerOptions{})
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = listener.Close() }()
	s.sbctl("set-connection", "tcp:"+listener.Addr().String())
	check(t, must(listener.Accept()).Close())
	p := newPeer(t, must(listener.Accept()))
	p.expect("lock", `"till"`, `{"locked":true}`)
	if locks, state := s.status("locks_held"), s.status("state"); locks != "till" || state != "ACTIVE" || s.status("sec_since_disconnect") == "" {
		t.Errorf("state %s, holding %s", state, locks)
	}
	check(t, s.RemoveRemote(southConnections))
	p.expectClosed()
}

func TestRemoteThatCannotBeOpenedIsReportedAndRetried(t *testing.T) {
	t.Parallel()
	s := serveSouth(t, ServerOptions{})
	squatter := must(net.Listen("tcp", "127.0.0.1:0"))
	port := fmt.Sprint(squatter.Addr().(*net.TCPAddr).Port)
	s.sbctl("set-connection", "ptcp:"+port+":127.0.0.1")
	contains(t, s.status("last_error"), "address already in use")
	s.book.await(t, "cannot open remote")
	check(t, squatter.Close())
	if got := s.status("bound_port"); got != port {
		t.Errorf("bound to %s", got)
	}
}

func TestRemotesInAColumnOfStringsOutliveAConversion(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{AllowConvert: true, RunDir: shortDir(t)})
	for remote, cause := range map[string]string{
		"db:Shop": "the form is", "db:Mall,Item,name": "no database", "db:Shop,Box,name": "no table",
		"db:Shop,Item,size": "no column", "db:Shop,Item,price": "must hold strings", "pssl:0:127.0.0.1": "private key",
	} {
		if err := s.Listen(remote); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", remote, err)
		}
	}
	check(t, s.Listen("db:Shop,Item,name"))
	p := connect(t, s.remote)
	p.expect("set_db_change_aware", "true", "{}")
	p.commit(insertItem("punix:one", 1))
	eventually(t, "the first socket", func() bool { return s.Addr("punix:one") != nil })
	p.expect("convert", `"Shop",`+oldShopSchema, "{}")
	p.commit(updateItem("punix:one", `{"name":"punix:two"}`))
	eventually(t, "the second socket", func() bool { return s.Addr("punix:one") == nil && s.Addr("punix:two") != nil })
	contains(t, text(connect(t, "unix:"+s.options.RunDir+"/two").call("get_schema", `"Shop"`).Result), "1.0.0")
}

func TestClientLeavesAServerThatIsNotLeaderOrIsBehind(t *testing.T) {
	s := serve(t, shopSchema, ServerOptions{})
	table := serverSchema().Table("Database")
	pretend := func(column string, a ovsdb.Atom) {
		var txn ovsdb.Transaction
		txn.Update(table, s.database("Shop").statusRow, ovsdb.Value{Column: table.Column(column), Datum: ovsdb.NewSet(a)})
		check(t, s.catalog.status.Transact(t.Context(), &txn))
	}
	pretend("index", ovsdb.Integer(10))
	v, book := openClient(t, s.remote, ClientOptions{LeaderOnly: true}, ovsdb.Subscription{})
	for _, step := range []struct {
		column    string
		bad, good ovsdb.Atom
		cause     string
	}{
		{"leader", ovsdb.Boolean(false), ovsdb.Boolean(true), "not its cluster's leader"},
		{"connected", ovsdb.Boolean(false), ovsdb.Boolean(true), "cut off"},
		{"index", ovsdb.Integer(9), ovsdb.Integer(11), "behind"},
	} {
		v.sync()
		pretend(step.column, step.bad)
		v.until("the client to leave", func() bool { return !v.last.Synced })
		book.await(t, step.cause)
		pretend(step.column, step.good)
	}
	_, book = openClient(t, s.remote+",cid:"+ovsdb.NewUUID().String(), ClientOptions{}, ovsdb.Subscription{})
	book.await(t, "not in cluster")
}

func TestClientOfAStockCluster(t *testing.T) {
	s := serveStock(t, shopSchema)
	s.stop()
	run(t, s.dir, "sh", "-c", "rm db && ovsdb-tool create-cluster db schema unix:raft")
	s.start(t)
	cluster := strings.TrimSpace(run(t, s.dir, "ovsdb-tool", "db-cid", "db"))
	v, _ := openClient(t, s.remote+",cid:"+cluster, ClientOptions{LeaderOnly: true}, ovsdb.Subscription{})
	v.sync()
	check(t, v.commit(func(txn *ovsdb.Transaction) {
		txn.Insert(ovsdb.NewRow(item, ovsdb.NewUUID(), itemValue("name", texts("a"))))
	}))
	v.expect("+a")
	run(t, s.dir, "ovs-appctl", "-t", s.dir+"/ctl", "ovsdb-server/reconnect")
	connect(t, s.remote).commit(insertItem("b", 1))
	v.expect("+b")
}

func TestClientProbesASilentServer(t *testing.T) {
	t.Parallel()
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer func() { _ = silent.Close() }()
	_, book := openClient(t, "tcp:"+silent.Addr().String(), ClientOptions{Probe: minProbe}, ovsdb.Subscription{})
	book.await(t, "no response to inactivity probe")
}

func TestPausesGrowToTheRowsMaxBackoff(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		row := ovsdb.NewRow(sb.ConnectionTable.Table, ovsdb.NewUUID(), sb.ConnectionColumns.MaxBackoff.To(2000))
		limit := new(follower).connectionOf(row).options.maxBackoff
		var pause backoff
		var pauses []time.Duration
		for range 30 {
			start := time.Now() // synctest's clock
			pause.wait(t.Context(), limit)
			pauses = append(pauses, time.Since(start))
		}
		if pauses[0] > firstBackoff || slices.Max(pauses) > 2*time.Second || pauses[29] < 1500*time.Millisecond {
			t.Errorf("the pauses were %v", pauses)
		}
	})
}
