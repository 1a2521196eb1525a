package transfer

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

const (
	stockNB = "/usr/share/ovn/ovn-nb.ovsschema"
	stockSB = "/usr/share/ovn/ovn-sb.ovsschema"
)

func addSwitch(name string) string {
	return `["OVN_Northbound",{"op":"insert","table":"Logical_Switch","row":{"name":"` + name + `"}}]`
}

// The way in and the way back change nothing: every UUID and tunnel key is in the dumps.
func TestStockDeploymentThereAndBack(t *testing.T) {
	b := newBench(t)
	files := []string{b.create("nb.db", stockNB), b.create("sb.db", stockSB)}
	north, south := b.serve(files[0]), b.serve(files[1])
	killNorthd := b.start("ovn-northd", "-vsyslog:off", "--ovnnb-db="+north.remote, "--ovnsb-db="+south.remote, "--unixctl="+b.path("northd.ctl"))
	b.run("ovn-sbctl", "--db="+south.remote, "chassis-add", "hv1", "stt", "192.0.2.1")
	for _, commands := range []string{
		"init",
		"ls-add blue -- lsp-add blue a -- lsp-set-addresses a dynamic -- set Logical_Switch blue other_config:subnet=10.0.1.0/24",
		"lr-add r -- lrp-add r rp 02:00:00:00:00:01 10.0.1.1/24 -- lr-route-add r 0.0.0.0/0 10.0.1.254 -- lr-nat-add r snat 192.0.2.9 10.0.1.0/24",
		"lsp-add blue b -- pg-add web a b -- acl-add web to-lport 100 tcp allow-related -- lb-add lb 10.9.0.1:80 10.0.1.2:80 -- ls-lb-add blue lb",
		"lsp-del b -- meter-add m drop 10 pktps -- lrp-set-gateway-chassis rp hv1",
	} {
		b.run("ovn-nbctl", append([]string{"--db=" + north.remote, "--timeout=60", "--wait=sb"}, strings.Fields(commands)...)...)
	}
	killNorthd()
	north.kill()
	south.kill()

	reports := b.importFiles(files...)
	for i, schemaFile := range []string{stockNB, stockSB} {
		in := reports[i]
		out := b.export(in.Database, schemaFile)
		if len(in.Notes)+len(in.Losses)+len(out.Losses) > 0 || in.From == in.To || out.To != in.From || in.Rows < 10 {
			t.Errorf("%s\n%s", in, out)
		}
		b.wantSame(b.dumpFile(out.Path, in.Database), b.dumpFile(files[i], in.Database))
		b.wantSame(b.run("ovsdb-tool", "needs-conversion", out.Path, schemaFile), "no\n")
	}
	b.wantText(b.dumpFile(b.export("sb", "").Path, "OVN_Southbound"), "ECMP_Nexthop table", "stt")
}

func TestImportIsAllOrNothing(t *testing.T) {
	b := newBench(t)
	north := b.create("nb.db", stockNB, addSwitch("first"))
	south := b.create("sb.db", stockSB, `["OVN_Southbound",{"op":"insert","table":"SB_Global","row":{}}]`)
	text := b.read(south)
	damaged := b.write("damaged.db", strings.Replace(text, `"_date"`, `"_late"`, 1))
	_, err := Prepare(t.Context(), []string{north, damaged}, nil)
	b.wantError(err, damaged, fmt.Sprintf("offset %d", strings.LastIndex(text, "OVSDB JSON")), "checksum")
	_, err = Prepare(t.Context(), []string{north, south, north}, nil)
	b.wantError(err, "both hold database OVN_Northbound")
	_, err = Prepare(t.Context(), []string{b.dir}, nil)
	b.wantError(err, "not a regular file")

	b.importFiles(north)
	plan, err := Prepare(t.Context(), []string{south, b.create("second.db", stockNB, addSwitch("second"))}, nil)
	b.must(err)
	err = b.withStore(func(store *ovsdb.Store) error { return plan.Apply(store, false) })
	if !errors.Is(err, ErrHasData) {
		t.Fatalf("got %v", err)
	}
	b.wantError(b.withStore(func(store *ovsdb.Store) error {
		_, err := FromStore(store, "sb")
		return err
	}), "no database OVN_Southbound, only OVN_Northbound")
	b.wantText(b.read(b.export("nb", "").Path), "first")

	b.must(b.withStore(func(store *ovsdb.Store) error { return plan.Apply(store, true) }))
	if text := b.read(b.export("nb", "").Path); strings.Contains(text, "first") || !strings.Contains(text, "second") || b.export("sb", "").Rows != 1 {
		t.Errorf("after overwriting: %s", text)
	}
}

func TestImportIntoAnEmptyDatabase(t *testing.T) {
	b := newBench(t)
	b.must(b.withStore(func(store *ovsdb.Store) error {
		_, err := store.Database(nb.Schema)
		return err
	}))
	var tasks []string
	plan, err := Prepare(t.Context(), []string{b.create("nb.db", stockNB, addSwitch("blue"))}, func(task string, _, _ int64) { tasks = append(tasks, task) })
	b.must(err)
	b.wantText(strings.Join(tasks, ","), "reading nb.db")
	b.must(b.withStore(func(store *ovsdb.Store) error {
		b.must(plan.Apply(store, false))
		db, err := store.Database(nb.Schema)
		if err == nil && db.Snapshot().Count(nb.LogicalSwitchTable.Table) != 1 {
			t.Error("the switch is missing")
		}
		return err
	}))
}
