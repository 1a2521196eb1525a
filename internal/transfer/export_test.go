package transfer

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
)

func TestExportForAnOlderSchemaListsWhatDoesNotFit(t *testing.T) {
	b := newBench(t)
	b.importFiles(b.create("nb.db", b.write("schema", string(nb.Schema.JSON())), `["OVN_Northbound",
		{"op":"insert","table":"ACL","uuid":"@1","row":{"direction":"to-lport","action":"pass"}},
		{"op":"insert","table":"ACL","uuid":"@2","row":{"direction":"to-lport","action":"drop","match":"udp","tier":2}},
		{"op":"insert","table":"DHCP_Relay","uuid":"@3","row":{"name":"relay"}},
		{"op":"insert","table":"Logical_Switch","uuid":"@4","row":{"name":"blue","acls":["set",[["uuid","@1"],["uuid","@2"]]]}}]`))
	report := b.export("nb", b.write("saved-on-windows", "\ufeff"+strings.ReplaceAll(b.read(stockNB), "\n", "\r\n")))
	b.wantSame(strings.ReplaceAll(strings.Join(report.Losses, "\n"), idPrefix, "@"), `ACL, 1 row (the schema does not allow the value of action): "pass" in @1
ACL.tier, values in 1 row (the schema has no such column): 2 in @2
DHCP_Relay, 1 row (the schema has no such table): @3 "relay"
Logical_Switch.acls, values in 1 row (the rows that they refer to are left out): @1 in @4 "blue"`)
	b.wantSame(b.run("ovn-nbctl", "--db="+b.serve(report.Path).remote, "acl-list", "blue"), "  to-lport     0 (udp) drop\n")
}

// Each commit adds a switch and counts it in nb_cfg, so an export that mixed two commits would show.
func TestExportFromABusyServerIsConsistent(t *testing.T) {
	b := newBench(t)
	store, err := ovsdb.OpenStore("", ovsdb.StoreOptions{})
	b.must(err)
	db, err := store.Database(nb.Schema)
	b.must(err)
	server, address := remote.NewServer(remote.ServerOptions{}, db), "unix:"+b.path("nb.sock")
	b.must(server.Listen("p" + address))
	t.Cleanup(func() { b.must(errors.Join(server.Close(), store.Close())) })
	global := ovsdb.NewUUID()
	var first ovsdb.Transaction
	first.Insert(ovsdb.NewRow(nb.NBGlobalTable.Table, global))
	b.must(db.Transact(t.Context(), &first))

	var writer sync.WaitGroup
	defer writer.Wait()
	const commits = 2000
	writer.Go(func() {
		for n := range int64(commits) {
			var txn ovsdb.Transaction
			txn.Insert(ovsdb.NewRow(nb.LogicalSwitchTable.Table, ovsdb.NewUUID(), nb.LogicalSwitchColumns.Name.To(fmt.Sprint(n))))
			txn.Update(nb.NBGlobalTable.Table, global, nb.NBGlobalColumns.NBCfg.To(n+1))
			if err := db.Transact(t.Context(), &txn); err != nil {
				t.Error(err)
			}
		}
	})
	var c *dbfile.Contents
	b.await("the last commit", func() bool {
		c, err = FromServer(t.Context(), address, "nb", remote.ClientOptions{})
		b.must(err)
		table := c.Schema().Table("NB_Global")
		counted := c.Row(table, global).Get(table.Column("nb_cfg")).First().Integer()
		if int(counted) != c.Len()-1 {
			t.Fatalf("nb_cfg is %d, with %d switches", counted, c.Len()-1)
		}
		return counted == commits
	})
	_, err = Export(t.Context(), c, b.path("nb.db"), ExportOptions{})
	b.must(err)
	b.wantSame(b.dumpFile(b.path("nb.db"), "OVN_Northbound"), b.dump(address, "OVN_Northbound"))

	_, err = FromServer(t.Context(), address, "sb", remote.ClientOptions{})
	b.wantError(err, "no database OVN_Southbound", "OVN_Northbound")
	_, err = FromServer(t.Context(), "unix:"+b.path("absent.sock"), "nb", remote.ClientOptions{})
	b.wantError(err, "absent.sock")
}

func TestFailedExportLeavesTheFileAlone(t *testing.T) {
	b := newBench(t)
	empty, file := dbfile.NewContents(nb.Schema), b.create("nb.db", stockNB, addSwitch("blue"))
	before := b.read(file)
	export := func(ctx context.Context, path, schemaFile string) error {
		_, err := Export(ctx, empty, path, ExportOptions{SchemaFile: schemaFile})
		return err
	}
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	b.wantError(export(canceled, file, ""), "canceled")
	b.wantError(export(t.Context(), file, stockSB), "a schema of OVN_Southbound, not of OVN_Northbound")
	b.wantError(export(t.Context(), file, file), "not a schema file")
	b.wantError(export(t.Context(), b.write("notes", "precious"), ""), "not a database file")
	b.wantError(export(t.Context(), b.dir, ""), "not a regular file")
	b.wantError(export(t.Context(), b.path("absent/nb.db"), ""), "absent: no such file")
	b.serve(file)
	b.wantError(export(t.Context(), file, ""), "a stock server has it open")
	b.wantSame(b.read(file), before)
	if litter, _ := filepath.Glob(b.path(".*.tmp")); len(litter) > 0 {
		t.Errorf("left behind: %v", litter)
	}
}

func TestExportKeepsModesAndLinks(t *testing.T) {
	b := newBench(t)
	old := b.write("old.db", "")
	b.must(os.Chmod(old, 0o640))
	b.must(os.Symlink(old, b.path("link")))
	for _, name := range []string{"link", "new.db"} {
		_, err := Export(t.Context(), dbfile.NewContents(nb.Schema), b.path(name), ExportOptions{})
		b.must(err)
	}
	for name, want := range map[string]string{"old.db": "-rw-r-----", "new.db": "-rw-------", "link": "Lrwxrwxrwx"} {
		info, err := os.Lstat(b.path(name))
		b.must(err)
		b.wantSame(info.Mode().String(), want)
		b.wantSame(b.run("ovsdb-tool", "db-name", name), "OVN_Northbound\n")
	}
}
