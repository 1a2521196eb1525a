package main

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

// createDatabase makes a stock file NAME.db whose schema has the same name.
func (s *sandbox) createDatabase(name string) {
	schema := fmt.Sprintf(`{"name": %q, "version": "1.0.0", "tables": {"Item": {"isRoot": true, "columns": {"text": {"type": "string"}}}}}`, name)
	s.check(os.WriteFile(s.path(name+".ovsschema"), []byte(schema), 0o600))
	s.run("ovsdb-tool create", name+".db", name+".ovsschema")
}

func insertItem(database, text string) string {
	return fmt.Sprintf(`[%q, {"op": "insert", "table": "Item", "row": {"text": %q}}]`, database, text)
}

func selectItems(database string) string {
	return fmt.Sprintf(`[%q, {"op": "select", "table": "Item", "where": [], "columns": ["text"]}]`, database)
}

func TestServerKeepsItsDataBesideAnUntouchedFile(t *testing.T) {
	s := newSite(t)
	s.createDatabase("Shop")
	s.run("ovsdb-tool transact Shop.db", insertItem("Shop", "from the file"))
	original := s.read("Shop.db")

	const serve = "ovngo ovsdb-server Shop.db --remote=punix:db.sock"
	server := s.start(serve)
	s.run("ovsdb-client transact unix:db.sock", insertItem("Shop", "from a client"))
	s.refuses("in use", "ovngo ovsdb-server Shop.db")
	s.run("ovngo db export --db unix:db.sock Shop live.db")
	server.stop()
	if s.read("Shop.db") != original || strings.Contains(server.output(), "|WARN|") {
		t.Error("the first run altered the file, or warned")
	}

	server = s.start(serve)
	s.contains(server.output(), "|WARN|", "stale", "ovngo db export")
	s.contains(s.run("ovsdb-client query unix:db.sock", selectItems("Shop")), "from the file", "from a client")
	server.stop()
	s.run("ovngo db export --data-dir Shop.db.ovngo Shop stopped.db")
	for _, file := range []string{"live.db", "stopped.db"} {
		s.contains(s.run("ovsdb-tool query", file, selectItems("Shop")), "from the file", "from a client")
	}

	s.run("ovsdb-tool transact Shop.db", insertItem("Shop", "behind its back"))
	s.refuses("changed", serve)
}

func TestServerUnderItsStockNameWithOvnCtlsFlags(t *testing.T) {
	s := newSite(t)
	s.check(os.Symlink(binary, s.path("ovsdb-server")))
	s.run("ovsdb-tool create nb.db /usr/share/ovn/ovn-nb.ovsschema")
	s.detach("ovnnb_db.pid", `./ovsdb-server -vconsole:off -vfile:info --log-file=nb.log --remote=punix:ovnnb_db.sock
		--pidfile=ovnnb_db.pid --unixctl=ovnnb_db.ctl --detach --monitor --remote=db:OVN_Northbound,NB_Global,connections
		--private-key=db:OVN_Northbound,SSL,private_key --certificate=db:OVN_Northbound,SSL,certificate
		--ca-cert=db:OVN_Northbound,SSL,ca_cert --ssl-protocols=db:OVN_Northbound,SSL,ssl_protocols
		--ssl-ciphers=db:OVN_Northbound,SSL,ssl_ciphers nb.db`)
	pid := s.holder("ovnnb_db.pid")
	s.prints("ovsdb-server", fmt.Sprintf("cat /proc/%d/comm", pid))
	s.contains(s.run("./ovsdb-server --version"), "ovsdb-server (ovngo)")
	s.run("ovn-nbctl ls-add blue")
	s.prints(s.run("ovsdb-tool db-version nb.db"), "ovsdb-client get-schema-version unix:ovnnb_db.sock OVN_Northbound")
	s.run("ovs-appctl -t", s.path("ovnnb_db.ctl"), "exit")
	s.awaitGone(pid)
	s.contains(s.read("nb.log"), "|ovsdb_server|INFO|ovsdb-server (ovngo)")
	if s.exists("ovnnb_db.sock") || s.exists("ovnnb_db.ctl") || s.exists("ovnnb_db.pid") {
		t.Errorf("files were left behind:\n%s", s.run("ls"))
	}
}

func TestServerCommands(t *testing.T) {
	s := newSite(t)
	s.createDatabase("Shop")
	s.createDatabase("Depot")
	s.start("ovngo ovsdb-server Shop.db --pidfile")
	const appctl = "ovs-appctl -t ovsdb-server "
	s.prints("", appctl+"ovsdb-server/add-remote punix:db.sock")
	s.prints("punix:db.sock", appctl+"ovsdb-server/list-remotes")
	s.prints("", appctl+"ovsdb-server/add-db Depot.db")
	s.prints("Depot\nShop\n_Server", appctl+"ovsdb-server/list-dbs")
	s.run("ovsdb-client transact unix:db.sock", insertItem("Depot", "crate"))
	s.prints("", appctl+"ovsdb-server/memory-trim-on-compaction on")
	s.prints("", appctl+"ovsdb-server/compact")
	s.prints("", appctl+"ovsdb-server/remove-db Depot")
	s.prints("Shop\n_Server", "ovsdb-client list-dbs unix:db.sock")
	s.prints("", appctl+"ovsdb-server/add-db Depot.db")
	s.contains(s.run("ovsdb-client query unix:db.sock", selectItems("Depot")), "crate")
	s.prints("state: active", appctl+"ovsdb-server/sync-status")

	s.detach("monitor.pid", "sh -c", "ovsdb-client --detach --pidfile=monitor.pid monitor unix:db.sock Shop Item >/dev/null 2>&1")
	s.contains(s.run(appctl+"memory/show"), "monitors:1 ")
	s.prints("", appctl+"ovsdb-server/reconnect")
	s.await("the client to be dropped", func() bool { return s.holder("monitor.pid") == 0 })

	s.run("cp Shop.db twin.db")
	for command, want := range map[string]string{
		"add-db Shop.db": "already served", "add-db twin.db": "Shop", "add-db absent.db": "absent.db",
		"memory-trim-on-compaction yes": "neither on nor off",
		"remove-db _Server":             "_Server", "remove-db Absent": "Absent", "compact Absent": "Absent",
		"get-db-storage-status _Server": "_Server", "add-remote pigeon:1": "pigeon:1", "remove-remote punix:x": "punix:x",
	} {
		if output, err := s.try(appctl + "ovsdb-server/" + command); err == nil || !strings.Contains(output, want) {
			t.Errorf("%s: %v, %q; want an error with %q", command, err, output, want)
		}
	}
	s.prints("", appctl+"ovsdb-server/remove-remote punix:db.sock")
	s.await("the socket to go", func() bool { return !s.exists("db.sock") })
}

func TestConvertedSchemaSurvivesARestart(t *testing.T) {
	s := newSite(t)
	s.createDatabase("Shop")
	newer := strings.NewReplacer("1.0.0", "1.1.0", `"columns": {`, `"columns": {"price": {"type": "real"}, `).Replace(s.read("Shop.ovsschema"))
	s.check(os.WriteFile(s.path("newer.ovsschema"), []byte(newer), 0o600))
	const serve = "ovngo ovsdb-server Shop.db --remote=punix:db.sock --detach --pidfile"
	s.detach("ovsdb-server.pid", serve)
	s.run("ovsdb-client transact unix:db.sock", insertItem("Shop", "kept"))
	s.run("ovsdb-client convert unix:db.sock newer.ovsschema")
	s.end("ovsdb-server.pid", syscall.SIGKILL)
	s.run(serve)
	s.prints("1.1.0", "ovsdb-client get-schema-version unix:db.sock Shop")
	s.contains(s.run("ovsdb-client query unix:db.sock", selectItems("Shop")), "kept")
}

func TestServerRunsOneCommand(t *testing.T) {
	s := newSite(t)
	s.createDatabase("Shop")
	s.check(os.Rename(s.path("Shop.db"), s.path("conf.db")))
	const serve = "ovngo ovsdb-server -vconsole:off --remote=punix:db.sock"
	s.prints("Shop\n_Server", serve, "--run=ovsdb-client list-dbs unix:db.sock")
	s.prints("_Server", serve+" --no-dbs --disable-file-column-diff", "--run=ovsdb-client list-dbs unix:db.sock")
	s.refuses("--run: exit status 3", serve, "--run=exit 3")
}

func TestServerRefusals(t *testing.T) {
	s := newSite(t)
	s.createDatabase("Shop")
	for line, want := range map[string]string{
		"absent.db":                          "absent.db",
		"Shop.ovsschema":                     "Shop.ovsschema",
		"Shop.db --sync-from=unix:peer.sock": "--sync-from is not supported",
		"relay:Shop:unix:peer.sock":          "relays are not supported",
		"Shop.db --remote=db:Shop,Item,none": "none",
		"Shop.db --remote=punix:no/such/dir": "no/such/dir",
	} {
		s.refuses(want, "ovngo ovsdb-server --detach --pidfile -vconsole:off "+line)
	}
	if s.exists("ovsdb-server.pid") || s.exists("absent.db.ovngo") || s.exists("Shop.ovsschema.ovngo") {
		t.Errorf("files were left behind:\n%s", s.run("ls"))
	}
}
