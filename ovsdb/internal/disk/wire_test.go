package disk

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"ovngo/ovsdb/internal/data"
)

var wireSchema = func() *data.Schema {
	s, err := data.ParseSchema([]byte(`{"name": "Wire", "version": "1.0.0", "tables": {
		"Plain": {"columns": {"b": {"type": "boolean"}, "i": {"type": "integer"}, "r": {"type": "real"}, "s": {"type": "string"}, "u": {"type": "uuid"}}},
		"Sets": {"columns": {
			"optional": {"type": {"key": "real", "min": 0}},
			"set": {"type": {"key": "integer", "min": 0, "max": "unlimited"}},
			"map": {"type": {"key": "string", "value": "integer", "min": 0, "max": "unlimited"}}}}}}`))
	if err != nil {
		panic(err)
	}
	return s
}()

type generator struct{ *rand.Rand }

func newGenerator() generator { return generator{rand.New(rand.NewPCG(1, 2))} }

func (g generator) atom(kind data.Kind) data.Atom {
	switch n := g.IntN(100) - 50; kind {
	case data.KindInteger:
		return data.Integer(int64(n) << g.IntN(2) * 1e15)
	case data.KindReal:
		return data.Real(float64(n) / 3)
	case data.KindBoolean:
		return data.Boolean(n < 0)
	case data.KindString:
		return data.String(fmt.Sprint("é", n))
	default:
		return data.Reference(data.UUID{byte(n)})
	}
}

// values has sets that are large, and overlap, often enough to be sent as differences.
func (g generator) values(t *data.Table) (values []data.Value) {
	for _, c := range t.Columns() {
		typ, d := c.Type(), data.Datum{}
		for range min(max(g.IntN(3)*g.IntN(80), typ.Min()), typ.Max()) {
			if key := g.atom(typ.Key().Kind()); typ.IsMap() {
				d = data.Union(d, data.NewMap([]data.Atom{key}, []data.Atom{data.Integer(g.Int64N(2))}))
			} else {
				d = data.Union(d, data.NewSet(key))
			}
		}
		if g.IntN(4) > 0 {
			values = append(values, data.Value{Column: c, Datum: d})
		}
	}
	return values
}

func (g generator) row() *data.Row {
	t := wireSchema.Tables()[g.IntN(2)]
	return data.NewRow(t, data.UUID{1}, g.values(t)...)
}

func (g generator) change() data.Change {
	row := g.row()
	return []data.Change{{New: row}, {Old: row}, {Old: row, New: row.With(g.values(row.Table())...)}}[g.IntN(3)]
}

func (g generator) transaction() *data.Transaction {
	t, row, pairs := new(data.Transaction), g.row(), wireSchema.Table("Sets").Column("map")
	t.Insert(row)
	t.Update(row.Table(), row.UUID(), g.values(row.Table())...)
	t.Mutate(pairs, row.UUID(), data.NewSet(g.atom(data.KindString)), data.NewMap([]data.Atom{g.atom(data.KindString)}, []data.Atom{data.Integer(0)}))
	t.Verify(row.Table(), row.UUID(), append(g.values(row.Table()), data.Value{Column: data.VersionColumn(row.Table()), Datum: data.NewSet(g.atom(data.KindUUID))})...)
	t.Delete(row.Table(), row.UUID())
	return t
}

func encodeOperations(t *data.Transaction) (encoded []byte) {
	for _, op := range data.Operations(t) {
		encoded = AppendOperation(encoded, op)
	}
	return encoded
}

func decodeOperations(encoded []byte) (*data.Transaction, error) {
	in, t := NewReader(encoded), new(data.Transaction)
	for in.More() {
		in.Operation(wireSchema, t)
	}
	return t, in.Err()
}

func decodeChange(encoded []byte, old *data.Row) (data.Change, error) {
	in := NewReader(encoded)
	change := in.Change(wireSchema, func(t *data.Table, _ data.UUID) *data.Row {
		if old == nil || old.Table() != t {
			return nil
		}
		return old
	})
	return change, in.Err()
}

func TestWireRoundTrips(t *testing.T) {
	g := newGenerator()
	for range 300 {
		row := g.row()
		if in := NewReader(AppendRow(nil, row)); in.Row(wireSchema).String() != row.String() || in.More() || in.Err() != nil {
			t.Fatalf("%s did not come back", row)
		}
		change := g.change()
		if got, err := decodeChange(AppendChange(nil, change), change.Old); err != nil || fmt.Sprint(got) != fmt.Sprint(change) {
			t.Fatalf("got %v, %v; want %v", got, err, change)
		}
		txn := g.transaction()
		if got, err := decodeOperations(encodeOperations(txn)); err != nil || fmt.Sprint(data.Operations(got)) != fmt.Sprint(data.Operations(txn)) {
			t.Fatalf("got %v, %v; want %v", data.Operations(got), err, data.Operations(txn))
		}
	}
}

func TestChangeMustFitTheRows(t *testing.T) {
	row := newGenerator().row()
	for _, change := range []data.Change{{New: row}, {Old: row}, {Old: row, New: row}} {
		encoded, other := AppendChange(nil, change), row
		if change.Old != nil {
			other = nil
		}
		if _, err := decodeChange(encoded, other); err == nil {
			t.Errorf("%v was taken where the row was %v", change, other)
		}
		for n := range encoded {
			if _, err := decodeChange(encoded[:n], change.Old); err == nil {
				t.Errorf("%d of the %d bytes of %v were taken", n, len(encoded), change)
			}
		}
	}
}

func TestOneMoreElementCostsOnlyItself(t *testing.T) {
	c, set := wireSchema.Table("Sets").Column("set"), data.Datum{}
	for i := range int64(1000) {
		set = data.Union(set, data.NewSet(data.Integer(i)))
	}
	old := data.NewRow(c.Table(), data.UUID{1}, data.Value{Column: c, Datum: set})
	grown := old.With(data.Value{Column: c, Datum: data.Union(set, data.NewSet(data.Integer(-1)))})
	if size := len(AppendChange(nil, data.Change{Old: old, New: grown})); size > 32 {
		t.Errorf("it costs %d bytes", size)
	}
}

// Whatever is read without an error can be written and read again.
func FuzzChange(f *testing.F) {
	g := newGenerator()
	old := data.NewRow(wireSchema.Table("Sets"), data.UUID{1}, g.values(wireSchema.Table("Sets"))...)
	for range 10 {
		f.Add(AppendChange(nil, g.change()))
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if change, err := decodeChange(encoded, old); err == nil {
			if _, err := decodeChange(AppendChange(nil, change), old); err != nil {
				t.Fatalf("%v: %v", change, err)
			}
		}
	})
}

func FuzzOperations(f *testing.F) {
	g := newGenerator()
	for range 5 {
		f.Add(encodeOperations(g.transaction()))
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if txn, err := decodeOperations(encoded); err == nil {
			if again, err := decodeOperations(encodeOperations(txn)); err != nil || again.Len() != txn.Len() {
				t.Fatalf("%v: %v", data.Operations(txn), err)
			}
		}
	})
}
