package reconcile

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Entries is a map column of an owned table that rules fill one key at a time.
// It is written as the keys that differ, never as a whole.
type Entries[R ovsdb.RowID] struct{ *mapColumn }

type mapColumn struct {
	owner  *ownedTable
	column *ovsdb.Column
	wanted engine.Output[mapKey, string]
}

type mapKey struct {
	row ovsdb.UUID
	key string
}

// OwnMap declares that the program owns a map of strings in t's rows.
func OwnMap[R ovsdb.RowID](t Table[R], c ovsdb.MapColumn[R, string, string]) Entries[R] {
	m := &mapColumn{t.ownedTable, c.Column, engine.NewOutput[mapKey, string](t.plan.program, "wanted "+t.of.Name()+"."+c.Name())}
	t.plan.add(m)
	return Entries[R]{m}
}

// Put asks for a pair. The rule must see to it that the row is wanted for as
// long as the pair is. Runs that put the same key must put the same value.
func (m Entries[R]) Put(r *engine.Run, row R, key, value string) {
	m.wanted.Put(r, mapKey{ovsdb.UUID(row), key}, value)
}

func (m *mapColumn) table() *ovsdb.Table { return m.owner.of }

func (m *mapColumn) start(e *engine.Engine) checker {
	c := &mapChecker{mapColumn: m, engine: e}
	m.wanted.Watch(e, c.keys.add)
	return c
}

type mapChecker struct {
	*mapColumn
	engine *engine.Engine
	keys   marks[mapKey]
}

func (c *mapChecker) clear() { c.keys.clear() }

func (c *mapChecker) stored(row *ovsdb.Row) ovsdb.Datum {
	if row == nil {
		return ovsdb.Datum{}
	}
	return row.Get(c.column)
}

func (c *mapChecker) note(id ovsdb.UUID, change ovsdb.Change) {
	ovsdb.Diff(c.stored(change.Old), c.stored(change.New), func(key, _ ovsdb.Atom, _ bool) { c.keys.add(mapKey{id, key.Text()}) })
}

// write comes after the table's own, so a new row is filled in the transaction that inserts it.
func (c *mapChecker) write(t *ovsdb.Transaction) {
	type change struct{ remove, insert ovsdb.Datum }
	var rows marks[ovsdb.UUID]
	changes := map[ovsdb.UUID]change{}
	for _, k := range c.keys.list {
		key := ovsdb.String(k.key)
		want, wanted := c.wanted.Get(c.engine, k)
		have, there := c.stored(c.engine.Row(c.table(), k.row)).Get(key)
		if wanted == there && (!there || have.Text() == want) || !c.owner.wanted.Has(c.engine.Peek(), k.row) {
			continue
		}
		rows.add(k.row)
		d := changes[k.row]
		if there {
			d.remove = d.remove.With(key)
		}
		if wanted {
			d.insert = d.insert.WithPair(key, ovsdb.String(want))
		}
		changes[k.row] = d
	}
	for _, row := range rows.list {
		t.Mutate(c.column, row, changes[row].remove, changes[row].insert)
	}
}
