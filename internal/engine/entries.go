package engine

import "ovngo/ovsdb"

// Entry is one key of a map column in one row.
type Entry[R ovsdb.RowID] struct {
	Row R
	Key string
}

// Entries follows a map column key by key, so that one changed pair of a large
// map is one change: a DNS row's records. The result must not be Set.
func Entries[R ovsdb.RowID](p *Program, c ovsdb.MapColumn[R, string, string]) Input[Entry[R], string] {
	d := p.follow(c.Table())
	in := Input[Entry[R], string]{declareValued[Entry[R], string](p, c.Table().Name()+"."+c.Name())}
	d.indexes = append(d.indexes, columnIndex{c.Column, func(e *Engine, row ovsdb.UUID, key ovsdb.Atom, _ bool) {
		entry := Entry[R]{R(row), key.Text()}
		if value, ok := valueOf(e.Row(c.Table(), row), c.Column).Get(key); ok {
			in.Set(e, entry, value.Text())
		} else {
			in.Delete(e, entry)
		}
	}})
	return in
}
