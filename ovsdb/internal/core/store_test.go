package core

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
)

// editedLab returns the lab schema with pairs of texts replaced.
func editedLab(pairs ...string) *data.Schema {
	return must(data.ParseSchema([]byte(strings.NewReplacer(pairs...).Replace(string(schemaText)))))
}

var sampleRows = expand(`{"op":"insert","table":"Sample","uuid":"#1","row":{"i":7,"b":true,"code":"abc"}}
{"op":"insert","table":"Switch","uuid":"#2","row":{"name":"s"}}`)

var conversions = []struct {
	edit           []string
	rows           string // afterwards; none if even an online conversion is refused
	refusalAtStart string
}{
	{
		edit: []string{`"i": {"type": "integer"}`, `"a": {"type": "string"}, "i": {"type": "real"}`, `"Flow"`, `"Added"`, `"fixed"`, `"renamed"`},
		rows: "Sample #1 {\"b\":true,\"code\":\"abc\",\"i\":7}\nSwitch #2 {\"name\":\"s\"}\n",
	},
	{[]string{`"code"`, `"other"`}, "Sample #1 {\"b\":true,\"i\":7}\nSwitch #2 {\"name\":\"s\"}\n", "column Sample.code is set"},
	{[]string{`"Sample"`, `"Other"`}, "Switch #2 {\"name\":\"s\"}\n", "table Sample has 1 row(s)"},
	{[]string{`"Sample": {"isRoot": true,`, `"Sample": {`}, "Switch #2 {\"name\":\"s\"}\n", "would be deleted"},
	{[]string{`"maxLength": 3`, `"maxLength": 2`}, "", "maximum allowed length"},
	{[]string{`"b": {"type": "boolean"}`, `"b": {"type": "string"}`}, "", "expected string"},
}

func reopen(t *testing.T, fs vfs.FS, schema *data.Schema) (rows string, err error) {
	s := must(Open(fs, "store", nil))
	defer func() { check(t, s.Close()) }()
	db, err := s.Database(schema)
	if err != nil {
		return "", err
	}
	return shorten(dump(db.Snapshot(), true)), nil
}

func TestOpeningConvertsButLosesNothing(t *testing.T) {
	for _, c := range conversions {
		fs := vfs.NewMem()
		db := openLab(t, fs, "store")
		mustExecute(t, db, "%s", sampleRows)
		check(t, db.store.Close())
		schema, want := editedLab(c.edit...), c.rows
		if _, err := reopen(t, fs, schema); (err == nil) != (c.refusalAtStart == "") || err != nil && !strings.Contains(err.Error(), c.refusalAtStart) {
			t.Errorf("%q: got %v, want %q", c.edit, err, c.refusalAtStart)
		} else if err != nil {
			schema, want = lab, shorten(dump(db.Snapshot(), true))
		}
		if got, err := reopen(t, fs, schema); got != want {
			t.Errorf("%q: got %s, %v", c.edit, got, err)
		}
	}
}

func TestConvert(t *testing.T) {
	for _, c := range conversions {
		fs := vfs.NewMem()
		db := openLab(t, fs, "store")
		mustExecute(t, db, "%s", sampleRows)
		blocked := db.Execute(nil, params(`{"op":"wait","table":"Switch","where":[],"until":"==","rows":[]}`), &Caller{}, 0)
		next, err := db.Convert(editedLab(c.edit...))
		if c.rows == "" {
			if err == nil || !succeeded(execute(db, insertSwitch)) {
				t.Errorf("%q: got %v", c.edit, err)
			}
			continue
		}
		<-blocked.Retry
		if err != nil || shorten(dump(next.Snapshot(), true)) != c.rows || !strings.Contains(execute(db, insertSwitch), data.TagCanceled) {
			t.Fatalf("%q: got %v", c.edit, err)
		}
		check(t, db.store.Close())
		if got, err := reopen(t, fs, next.schema); got != c.rows {
			t.Errorf("%q: after a restart %s, %v", c.edit, got, err)
		}
	}
}

func TestConvertRefusesAnotherNameAndAPinnedSchema(t *testing.T) {
	db := openLab(t, nil, "")
	_, renamed := db.Convert(editedLab(`"Lab"`, `"Other"`))
	release := db.Pin()
	_, pinned := db.Convert(editedLab())
	release()
	if _, err := db.Convert(editedLab()); renamed == nil || pinned == nil || err != nil {
		t.Errorf("renamed: %v; pinned: %v; released: %v", renamed, pinned, err)
	}
}

func TestReplaceIsAllOrNothing(t *testing.T) {
	fs, other := vfs.NewMem(), editedLab(`"Lab"`, `"Lab2"`)
	db := openLab(t, fs, "store")
	mustExecute(t, db, "%s", sampleRows)
	global := func(s *data.Schema, n int) *data.Row { return data.NewRow(s.Table("Global"), id(n)) }
	good := Contents{lab, []*data.Row{global(lab, 1)}}
	if err := db.store.Replace(good, Contents{other, []*data.Row{global(other, 1), global(other, 2)}}); err == nil {
		t.Fatal("too many rows pass")
	}
	mustExecute(t, db, insertSwitch)
	check(t, db.store.Replace(good, Contents{other, []*data.Row{global(other, 2)}}))
	if schemas := must(db.store.Schemas()); len(schemas) != 2 || schemas[1] != other {
		t.Errorf("schemas %v", schemas)
	}
	check(t, db.store.Close())
	for schema, want := range map[*data.Schema]string{lab: "Global #1 {}\n", other: "Global #2 {}\n"} {
		if got, err := reopen(t, fs, schema); got != want {
			t.Errorf("%s: got %s, %v", schema.Name(), got, err)
		}
	}
}

func TestForeignAndDamagedStoresAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*pebble.DB) error{
		"format version 2, and this program reads up to version 1": func(db *pebble.DB) error { return db.Set([]byte("format"), []byte("2"), nil) },
		"another program's data":                                   func(db *pebble.DB) error { return db.Delete([]byte("format"), nil) },
		"a record is damaged": func(db *pebble.DB) error {
			return db.Set([]byte("dLab\x00r\x00\x010123456789abcdef"), []byte{0, 9, 1}, nil)
		},
	} {
		fs := vfs.NewMem()
		check(t, openLab(t, fs, "store").store.Close())
		raw := must(pebble.Open("store", &pebble.Options{FS: fs}))
		check(t, spoil(raw))
		check(t, raw.Close())
		s, err := Open(fs, "store", nil)
		if err == nil {
			_, err = s.Database(lab)
			check(t, s.Close())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAStoreThatLacksFilesIsRefused(t *testing.T) {
	dir := t.TempDir()
	db := openLab(t, vfs.Default, dir)
	mustExecute(t, db, `{"op":"insert","table":"Switch","row":{"name":"old"}}`)
	check(t, db.store.Compact())
	old := dump(db.Snapshot(), false)
	mustExecute(t, db, `{"op":"insert","table":"Switch","row":{"name":"new"}}`)
	check(t, db.store.Close())
	without := func(pattern, want string) string {
		partial := t.TempDir()
		check(t, os.CopyFS(partial, os.DirFS(dir)))
		for _, path := range must(filepath.Glob(filepath.Join(partial, pattern))) {
			check(t, os.Remove(path))
		}
		before := len(must(os.ReadDir(partial)))
		if _, err := Open(vfs.Default, partial, nil); err == nil || !strings.Contains(err.Error(), want) || len(must(os.ReadDir(partial))) != before {
			t.Fatalf("without %s: got %v, want %q and no change", pattern, err, want)
		}
		return partial
	}
	without("marker.manifest.*", "copy its empty marker.* files")
	partial := without("*.log", "create an empty 000001.log")
	check(t, os.WriteFile(filepath.Join(partial, "000001.log"), nil, 0o600))
	if got := dump(openLab(t, vfs.Default, partial).Snapshot(), false); got != old {
		t.Errorf("going on without the log gives:\n%s", got)
	}
}

func TestANewStoreDeletesNobodysFiles(t *testing.T) {
	path := filepath.Join(t.TempDir(), "20260301.log")
	check(t, os.WriteFile(path, []byte("precious"), 0o600))
	if _, err := Open(vfs.Default, filepath.Dir(path), nil); err == nil || !strings.Contains(err.Error(), "would delete 20260301.log") {
		t.Errorf("got %v", err)
	}
	must(os.Stat(path))
}

var newFixture = flag.String("new-fixture", "", "write a store of the present format version to this directory")

// Every fixture ever written must keep opening: its rows, and its history back to the empty database.
func TestStoredFixtures(t *testing.T) {
	if *newFixture != "" {
		writeFixture(t, *newFixture)
	}
	fixtures := must(filepath.Glob("testdata/format-*"))
	if len(fixtures) == 0 {
		t.Fatal("no fixtures")
	}
	for _, fixture := range fixtures {
		dir := t.TempDir()
		check(t, os.CopyFS(dir, os.DirFS(filepath.Join(fixture, "store"))))
		s := must(Open(vfs.Default, dir, nil))
		schema := must(s.Schemas())[0]
		db := must(s.Database(schema))
		start, want, _ := strings.Cut(string(must(os.ReadFile(filepath.Join(fixture, "rows")))), "\n")
		if got := dump(db.Snapshot(), true); got != want {
			t.Errorf("%s: got\n%s", fixture, got)
		}
		batch := db.Watch(WatchOptions{Tables: []Selection{{Table: schema.Table("Sample")}}, Since: must(data.ParseUUID(start))}).Take()
		if !batch.Resumed || len(batch.Changes) != db.Snapshot().Count(schema.Table("Sample")) {
			t.Errorf("%s: the history gives %v", fixture, batch)
		}
		check(t, s.Close())
	}
}

func writeFixture(t *testing.T, dir string) {
	db, g := openLab(t, vfs.Default, filepath.Join(dir, "store")), newGenerator(4)
	start := db.Snapshot().ID()
	for i := range 150 {
		if execute(db, g.transaction()); i == 75 {
			check(t, db.store.Compact())
		}
	}
	check(t, db.store.Close())
	check(t, os.WriteFile(filepath.Join(dir, "rows"), []byte(start.String()+"\n"+dump(db.Snapshot(), false)), 0o644))
}
