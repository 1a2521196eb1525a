package core

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var (
	schemaText = must(os.ReadFile("testdata/lab.ovsschema"))
	lab        = must(data.ParseSchema(schemaText))
)

// column finds "Table.column" in the lab schema.
func column(name string) *data.Column {
	table, name, _ := strings.Cut(name, ".")
	return lab.Table(table).Column(name)
}

func value(name string, atoms ...data.Atom) data.Value {
	return data.Value{Column: column(name), Datum: data.NewSet(atoms...)}
}

func id(n int) data.UUID {
	return must(data.ParseUUID(fmt.Sprintf("00000000-0000-0000-0000-%012d", n)))
}

func openLab(t testing.TB, fs vfs.FS, dir string) *Database {
	t.Helper()
	s, err := Open(fs, dir, nil)
	check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	db, err := s.Database(lab)
	check(t, err)
	return db
}

func params(operations string) rawjson.Value {
	return must(rawjson.Parse([]byte(`["Lab",` + operations + `]`)))
}

// execute runs JSON operations and returns the reply.
func execute(db *Database, operations string) string {
	out := db.Execute(nil, params(operations), &Caller{}, 0)
	reply, err := out.Wait()
	if err != nil {
		return string(data.AppendError(nil, err))
	}
	return string(reply)
}

func succeeded(reply string) bool { return !strings.Contains(reply, `"error"`) }

func mustExecute(t testing.TB, db *Database, format string, args ...any) string {
	t.Helper()
	reply := execute(db, fmt.Sprintf(format, args...))
	if !succeeded(reply) {
		t.Fatal(reply)
	}
	return reply
}

func mustTransact(t testing.TB, db *Database, fill func(*data.Transaction)) {
	t.Helper()
	var txn data.Transaction
	fill(&txn)
	check(t, db.Transact(t.Context(), &txn, TransactOptions{}))
}

// dump prints every row. Without ephemeral it leaves out the columns that are not stored.
func dump(s *Snapshot, ephemeral bool) string {
	var text []byte
	for _, t := range s.schema.Tables() {
		columns := slices.DeleteFunc(slices.Clone(t.Columns()), func(c *data.Column) bool { return c.IsEphemeral() && !ephemeral })
		for row := range s.Rows(t) {
			text = append(data.AppendSparseRow(fmt.Appendf(text, "%s %s ", t, row.UUID()), row, columns), '\n')
		}
	}
	return string(text)
}
