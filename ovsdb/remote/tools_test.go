package remote

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func contains(t testing.TB, output string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(output, want) {
			t.Errorf("%q is not in:\n%.2000s", want, output)
		}
	}
}

func TestStockNorthdAndCtlTools(t *testing.T) {
	dir := shortDir(t)
	north := serveDatabase(t, openDatabase(t, filepath.Join(dir, "nb"), nb.Schema), ServerOptions{})
	south := serveDatabase(t, openDatabase(t, filepath.Join(dir, "sb"), sb.Schema), ServerOptions{})
	start(t, dir, "ovn-northd", "--ovnnb-db="+north.remote, "--ovnsb-db="+south.remote)
	run(t, dir, "ovn-nbctl", "--db="+north.remote, "--wait=sb", "ls-add", "blue", "--", "lsp-add", "blue", "p1")
	contains(t, run(t, dir, "ovn-sbctl", "--db="+south.remote, "lflow-list", "blue"), "ls_in_l2_lkup")

	// In daemon mode ovn-nbctl keeps its replica.
	socket := filepath.Join(dir, "nbctl.ctl")
	run(t, dir, "sh", "-c", `ovn-nbctl --db="$0" --unixctl="$1" --pidfile --detach --no-chdir >/dev/null 2>&1`, north.remote, socket)
	defer run(t, dir, "ovs-appctl", "-t", socket, "exit")
	run(t, dir, "env", "OVN_NB_DAEMON="+socket, "ovn-nbctl", "--wait=sb", "lsp-add", "blue", "p2")
	contains(t, run(t, dir, "ovn-sbctl", "--db="+south.remote, "list", "Port_Binding"), "p1", "p2")
}

func TestOvsdbClient(t *testing.T) {
	dir := shortDir(t)
	s := serve(t, shopSchema, ServerOptions{AllowConvert: true})
	client := func(args ...string) string { return run(t, dir, append([]string{"ovsdb-client"}, args...)...) }
	client("transact", s.remote, `["Shop",`+insertItem("nut", 3)+"]")
	contains(t, client("list-dbs", s.remote), "Shop", "_Server")
	contains(t, client("dump", s.remote), "nut")
	for _, how := range [][]string{{"monitor", s.remote}, {"monitor-cond", s.remote, "[]"}, {"monitor-cond-since", s.remote, "Shop", "[]"}} {
		output, stop := start(t, dir, append(append([]string{"ovsdb-client"}, how...), "Item")...)
		output.await(t, "nut")
		client("transact", s.remote, `["Shop",`+insertItem("by "+how[0], 1)+"]")
		output.await(t, `"by `+how[0]+`"`)
		stop()
	}

	before := client("dump", s.remote)
	run(t, dir, "sh", "-c", `ovsdb-client backup "$0" >backup`, s.remote)
	client("transact", s.remote, `["Shop",`+deleteItem("nut")+"]")
	run(t, dir, "sh", "-c", `ovsdb-client restore "$0" <backup`, s.remote)
	if after := client("dump", s.remote); len(after) != len(before) {
		t.Errorf("restored:\n%s\nwant:\n%s", after, before)
	}

	check(t, os.WriteFile(filepath.Join(dir, "old"), []byte(oldShopSchema), 0o600))
	contains(t, client("needs-conversion", s.remote, "old"), "yes")
	client("convert", s.remote, "old")
	contains(t, client("get-schema-version", s.remote), "1.0.0")
	contains(t, client("dump", s.remote), "nut")

	owner, _ := start(t, dir, "ovsdb-client", "lock", s.remote, "till")
	owner.await(t, `{"locked":true}`)
	start(t, dir, "ovsdb-client", "steal", s.remote, "till")
	owner.await(t, "stolen")
}
