package disk

import (
	"encoding/binary"

	"ovngo/ovsdb/internal/data"
)

// This file encodes what the members of a cluster send each other and keep in the Raft log.

// AppendBytes appends a string of bytes after its length.
func AppendBytes[T string | []byte](dst []byte, value T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(value))), value...)
}

// A Reader consumes an encoding. Past its first error it returns zeros.
type Reader struct{ decoder }

// NewReader reads encoded, and shares its memory with the results of Bytes and Rest.
func NewReader(encoded []byte) *Reader { return &Reader{decoder{rest: encoded}} }

// More reports whether anything is left.
func (r *Reader) More() bool { return r.more() }

// Err reports whether what was read so far was damaged.
func (r *Reader) Err() error { return r.err }

// Number reads an unsigned varint.
func (r *Reader) Number() uint64 { return r.uvarint() }

// UUID reads 16 bytes.
func (r *Reader) UUID() data.UUID { return r.uuid() }

// Bytes is the inverse of AppendBytes.
func (r *Reader) Bytes() []byte { return r.bytes() }

// Text is Bytes as a string.
func (r *Reader) Text() string { return string(r.bytes()) }

// Rest takes all that is left.
func (r *Reader) Rest() []byte { return r.fixed(len(r.rest)) }

func appendRowID(dst []byte, t *data.Table, id data.UUID) []byte {
	return append(binary.AppendUvarint(dst, uint64(t.Index())), id[:]...)
}

func (r *Reader) rowID(s *data.Schema) (*data.Table, data.UUID) {
	return pick(&r.decoder, s.Tables(), r.uvarint()), r.uuid()
}

// Each value in a list follows one of these marks.
const (
	endOfValues = iota
	wholeValue
	deltaValue // the difference from the row's present value
)

// appendValues appends the columns in which a row differs from old, or from the defaults if that is nil.
func appendValues(dst []byte, old, row *data.Row) []byte {
	for _, c := range row.Table().Columns() {
		before, after := c.Default(), row.Get(c)
		if old != nil {
			before = old.Get(c)
		}
		switch {
		case before.Equal(after):
		case data.IsLarge(before) && data.IsLarge(after):
			dst = appendColumn(append(dst, deltaValue), c, data.Delta(before, after))
		default:
			dst = appendColumn(append(dst, wholeValue), c, after)
		}
	}
	return append(dst, endOfValues)
}

func (r *Reader) values(t *data.Table, old *data.Row) (values []data.Value) {
	for mark := r.uvarint(); mark != endOfValues; mark = r.uvarint() {
		v := r.column(t)
		if mark == deltaValue {
			v.Datum = data.ApplyDelta(old.Get(v.Column), v.Datum)
		}
		values = append(values, v)
	}
	return values
}

// AppendRow appends a whole row.
func AppendRow(dst []byte, row *data.Row) []byte {
	return appendValues(appendRowID(dst, row.Table(), row.UUID()), nil, row)
}

// Row is the inverse of AppendRow.
func (r *Reader) Row(s *data.Schema) *data.Row {
	t, id := r.rowID(s)
	return data.NewRow(t, id, r.values(t, nil)...)
}

// AppendChange appends what a commit did to one row.
func AppendChange(dst []byte, change data.Change) []byte {
	row := data.Latest(change)
	switch dst = appendRowID(dst, row.Table(), row.UUID()); {
	case change.New == nil:
		return append(dst, deleted)
	case change.Old == nil:
		return appendValues(append(dst, inserted), nil, row)
	}
	return appendValues(append(dst, modified), change.Old, row)
}

// Change is the inverse of AppendChange, given the rows as they were.
func (r *Reader) Change(s *data.Schema, present func(*data.Table, data.UUID) *data.Row) (change data.Change) {
	t, id := r.rowID(s)
	switch change.Old = present(t, id); {
	case r.expect(change.Old != nil) == deleted:
	case change.Old == nil:
		change.New = data.NewRow(t, id, r.values(t, nil)...)
	default:
		change.New = change.Old.With(r.values(t, change.Old)...)
	}
	return change
}

// expect reads what became of a row, which must fit whether it is there.
func (r *Reader) expect(exists bool) uint64 {
	what := r.uvarint()
	if what > deleted || exists == (what == inserted) {
		r.fail()
	}
	return what
}

// AppendOperation appends one operation of an in-process transaction.
func AppendOperation(dst []byte, op data.Operation) []byte {
	if dst = append(dst, byte(op.Verb)); op.Verb == data.Insert {
		return AppendRow(dst, op.Row)
	}
	dst = binary.AppendUvarint(appendRowID(dst, op.Table, op.ID), uint64(len(op.Values)))
	for _, v := range op.Values {
		// A Mutate removes a set of keys from a map, so the shape is not the column's to tell.
		dst = binary.AppendVarint(dst, int64(v.Column.Index()))
		dst = binary.AppendUvarint(dst, uint64(v.Datum.Len()))
		for key, value := range v.Datum.All() {
			dst = appendAtom(append(appendAtom(append(dst, byte(key.Kind())), key), byte(value.Kind())), value)
		}
	}
	return dst
}

// Operation is the inverse of AppendOperation: it adds to t.
func (r *Reader) Operation(s *data.Schema, t *data.Transaction) {
	verb := data.Verb(r.uvarint())
	if verb == data.Insert {
		t.Insert(r.Row(s))
		return
	}
	table, id := r.rowID(s)
	var values []data.Value
	for n := r.uvarint(); n > 0 && r.err == nil; n-- {
		values = append(values, data.Value{Column: r.anyColumn(table, verb), Datum: r.anyDatum()})
	}
	switch {
	case verb == data.Update:
		t.Update(table, id, values...)
	case verb == data.Verify:
		t.Verify(table, id, values...)
	case verb == data.Delete:
		t.Delete(table, id)
	case verb == data.Mutate && len(values) == 2:
		t.Mutate(values[0].Column, id, values[0].Datum, values[1].Datum)
	default:
		r.fail()
	}
}

func (r *Reader) anyColumn(t *data.Table, verb data.Verb) *data.Column {
	position := r.atom(data.KindInteger).Integer()
	for _, c := range []*data.Column{data.UUIDColumn(t), data.VersionColumn(t)} {
		if verb == data.Verify && position == int64(c.Index()) {
			return c
		}
	}
	return pick(&r.decoder, t.Columns(), uint64(position))
}

func (r *Reader) anyDatum() data.Datum {
	r.slots = r.slots[:0]
	n := r.uvarint()
	for i := uint64(0); i < n && r.err == nil; i++ {
		r.slots = append(r.slots, r.atom(data.Kind(r.uvarint())))
		if kind := data.Kind(r.uvarint()); kind != 0 {
			r.slots = append(r.slots, r.atom(kind))
		}
	}
	isMap := n > 0 && uint64(len(r.slots)) == 2*n
	if !isMap && uint64(len(r.slots)) != n {
		r.fail()
		return data.Datum{}
	}
	return data.InternSorted(r.slots, isMap)
}
