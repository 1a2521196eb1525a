package transfer

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"ovngo/ovsdb"
)

// serveOnce opens the store beside file, adds a row, and returns the warnings and how many rows there are.
func (b bench) serveOnce(file string) (warnings string, rows int) {
	b.Helper()
	beside, err := OpenBeside(b.Context(), file, ovsdb.StoreOptions{})
	b.must(err)
	defer func() { b.must(beside.Store.Close()) }()
	_, err = OpenBeside(b.Context(), file, ovsdb.StoreOptions{})
	if !errors.Is(err, ovsdb.ErrStoreInUse) {
		b.Errorf("a second server got %v", err)
	}
	switches := beside.Database.Schema().Table("Logical_Switch")
	var txn ovsdb.Transaction
	txn.Insert(ovsdb.NewRow(switches, ovsdb.NewUUID()))
	b.must(beside.Database.Transact(b.Context(), &txn))
	return strings.Join(beside.Warnings, "\n"), beside.Database.Snapshot().Count(switches)
}

func TestStoreBesideAFile(t *testing.T) {
	b := newBench(t)
	file := b.create("my nb.db", stockNB, addSwitch("blue"))
	before, dir := b.read(file), file+".ovngo"
	command := "ovngo db export --data-dir '" + dir + "' OVN_Northbound '" + file + "'"
	if warnings, rows := b.serveOnce(file); warnings != "" || rows != 2 {
		t.Errorf("first start: %d rows, %q", rows, warnings)
	}
	if warnings, rows := b.serveOnce(file); !strings.Contains(warnings, "is stale") || !strings.HasSuffix(warnings, command) || rows != 3 {
		t.Errorf("second start: %d rows, %q", rows, warnings)
	}
	b.must(os.Symlink(file, b.path("link")))
	if _, rows := b.serveOnce(b.path("link")); rows != 4 {
		t.Errorf("through a link: %d rows", rows)
	}
	b.wantSame(b.read(file), before)

	b.run("ovsdb-tool", "transact", file, addSwitch("green"))
	_, err := OpenBeside(t.Context(), file, ovsdb.StoreOptions{})
	b.wantError(err, "has changed since", "move "+dir+" away", command)

	store, err := ovsdb.OpenStore(dir, ovsdb.StoreOptions{})
	b.must(err)
	c, err := FromStore(store, "OVN_Northbound")
	b.must(errors.Join(err, store.Close()))
	_, err = Export(t.Context(), c, file, ExportOptions{})
	b.must(err)
	for _, want := range []int{5, 6} {
		if _, rows := b.serveOnce(file); rows != want {
			t.Errorf("after the export: %d rows, want %d", rows, want)
		}
	}
	b.must(os.RemoveAll(dir))
	if _, rows := b.serveOnce(file); rows != 5 {
		t.Errorf("from the exported file: %d rows", rows)
	}
}

func TestNoStoreBesideAFileThatCannotBeServed(t *testing.T) {
	b := newBench(t)
	open := func(file string) error {
		_, err := OpenBeside(t.Context(), file, ovsdb.StoreOptions{})
		return err
	}
	file := b.create("nb.db", stockNB, addSwitch("blue"))
	text := b.read(file)
	b.wantError(open(b.write("damaged.db", strings.Replace(text, "blue", "glue", 1))), "offset")
	b.wantError(open(b.path("absent.db")), "no such file")
	server := b.serve(file)
	b.wantError(open(file), "in use by a stock ovsdb-server")
	server.kill()
	if made, _ := filepath.Glob(b.path("*.ovngo*")); len(made) > 0 {
		t.Errorf("left behind: %v", made)
	}
	b.must(os.Mkdir(file+".ovngo", 0o700))
	b.wantError(open(file), "was not made from it")

	warnings, _ := b.serveOnce(b.write("torn.db", text[:len(text)-1]))
	b.wantText(warnings, "torn")
	b.run("ovsdb-tool", "create-cluster", "clustered.db", file, "unix:raft")
	warnings, _ = b.serveOnce(b.path("clustered.db"))
	b.wantText(warnings, "served standalone")
}

func TestALongImportLogsItsProgress(t *testing.T) {
	var log strings.Builder
	report := logProgress(slog.New(slog.NewTextHandler(&log, nil)))
	for done := int64(0); done <= 2*loggedBytes; done += loggedBytes / 8 {
		report("reading nb.db", done, 4*loggedBytes)
	}
	if got := log.String(); strings.Count(got, "\n") != 2 || !strings.Contains(got, `"reading nb.db" percent=50`) {
		t.Errorf("logged:\n%s", got)
	}
}
