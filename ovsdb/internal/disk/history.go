package disk

import (
	"encoding/binary"
	"slices"

	"ovngo/ovsdb/internal/data"
)

// A Record is one commit of a database's history.
type Record struct {
	ID      data.UUID
	Changes []data.Change
	Size    int // bytes that the commit wrote
}

// What a commit did to a row.
const (
	inserted = iota
	modified
	deleted
)

// EncodeHistory returns the write that stores the commits that led, from the one
// with id start, to the stored rows. They are stored newest first, as the
// differences that undo them.
func EncodeHistory(s *data.Schema, start data.UUID, records []Record) *Batch {
	value := start[:]
	var undo []byte
	for _, r := range slices.Backward(records) {
		value = binary.AppendUvarint(append(value, r.ID[:]...), uint64(r.Size))
		value = binary.AppendUvarint(value, uint64(len(r.Changes)))
		for _, change := range r.Changes {
			undo = appendUndo(undo[:0], change)
			value = append(binary.AppendUvarint(value, uint64(len(undo))), undo...)
		}
		if len(value) > MaxBatchBytes/16 {
			return EraseHistory(s)
		}
	}
	b := NewBatch()
	b.set(appendDataKey(nil, s, historyMark), value)
	return b
}

// EraseHistory returns the write that removes a stored history.
func EraseHistory(s *data.Schema) *Batch {
	b := NewBatch()
	b.delete(appendDataKey(nil, s, historyMark))
	return b
}

func appendUndo(dst []byte, change data.Change) []byte {
	row := data.Latest(change)
	id, base := row.UUID(), change.New
	dst = append(binary.AppendUvarint(dst, uint64(row.Table().Index())), id[:]...)
	switch {
	case change.Old == nil:
		return append(dst, inserted)
	case change.New == nil:
		dst, base = append(dst, deleted), data.NewRow(row.Table(), id)
	default:
		dst = append(dst, modified)
	}
	for _, c := range row.Table().Columns() {
		if delta := data.Delta(base.Get(c), change.Old.Get(c)); delta.Len() > 0 {
			dst = appendColumn(dst, c, delta)
		}
	}
	return dst
}

// LoadHistory is the inverse of EncodeHistory, given the stored rows. Start is zero if there is no history.
func (d *Disk) LoadHistory(s *data.Schema, stored func(*data.Table, data.UUID) *data.Row) (start data.UUID, records []Record, err error) {
	value, err := d.get(appendDataKey(nil, s, historyMark))
	if value == nil || len(s.Tables()) == 0 {
		return start, nil, err
	}
	in, past := decoder{rest: value}, rewinder{schema: s, stored: stored, undone: map[rowKey]*data.Row{}}
	for start = in.uuid(); in.more(); {
		r := Record{ID: in.uuid(), Size: int(in.uvarint())}
		for n := in.uvarint(); n > 0; n-- {
			change, err := past.undo(decoder{rest: in.bytes()})
			if err != nil {
				return start, nil, err
			}
			r.Changes = append(r.Changes, change)
		}
		records = append(records, r)
	}
	slices.Reverse(records)
	return start, records, in.err
}

type rowKey struct {
	table *data.Table
	id    data.UUID
}

// A rewinder takes rows back in time.
type rewinder struct {
	schema *data.Schema
	stored func(*data.Table, data.UUID) *data.Row
	undone map[rowKey]*data.Row
}

func (r *rewinder) undo(in decoder) (change data.Change, err error) {
	key := rowKey{pick(&in, r.schema.Tables(), in.uvarint()), in.uuid()}
	var ok bool
	if change.New, ok = r.undone[key]; !ok {
		change.New = r.stored(key.table, key.id)
	}
	what := in.fixed(1)[0]
	if (what == deleted) != (change.New == nil) {
		return change, errDamaged
	}
	switch what {
	case deleted:
		change.Old = data.NewRow(key.table, key.id)
	case modified:
		change.Old = change.New
	}
	if change.Old != nil {
		var values []data.Value
		for in.more() {
			v := in.column(key.table)
			v.Datum = data.ApplyDelta(change.Old.Get(v.Column), v.Datum)
			values = append(values, v)
		}
		change.Old = change.Old.With(values...)
	}
	r.undone[key] = change.Old
	return change, in.err
}
