package reconcile

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Foreign is a table whose rows belong to others. Rules can set single columns
// in them, delete some, and see to it that some exist. What no rule asks for
// any longer is left as it is.
type Foreign[R ovsdb.RowID] struct{ *foreignTable }

type foreignTable struct {
	of       *ovsdb.Table
	values   engine.Output[place, ovsdb.Datum]
	required engine.Output[ovsdb.UUID, *ovsdb.Row]
	doomed   engine.Set[ovsdb.UUID]
}

type place struct {
	row    ovsdb.UUID
	column *ovsdb.Column
}

// Share declares that the program writes to a table that it does not own.
func Share[R ovsdb.RowID](p *Plan, table ovsdb.TableOf[R]) Foreign[R] {
	t := &foreignTable{
		of:       table.Table,
		values:   engine.NewOutput[place, ovsdb.Datum](p.program, "wanted values of "+table.Name()),
		required: engine.NewOutput[ovsdb.UUID, *ovsdb.Row](p.program, "required "+table.Name()),
		doomed:   engine.NewSet[ovsdb.UUID](p.program, "unwanted "+table.Name()),
	}
	p.add(t)
	return Foreign[R]{t}
}

// Set asks for values in a row, if it exists. A map is written as the keys
// that differ, so that it does not undo a concurrent change to another key.
func (t Foreign[R]) Set(r *engine.Run, row R, values ...ovsdb.Value) {
	for _, v := range values {
		t.values.Put(r, place{ovsdb.UUID(row), v.Column}, v.Datum)
	}
}

// Require asks for a row to be inserted if it does not exist.
func (t Foreign[R]) Require(r *engine.Run, row R, values ...ovsdb.Value) {
	t.required.Put(r, ovsdb.UUID(row), ovsdb.NewRow(t.of, ovsdb.UUID(row), values...))
}

// Delete asks for a row to go.
func (t Foreign[R]) Delete(r *engine.Run, row R) { t.doomed.Add(r, ovsdb.UUID(row)) }

func (t *foreignTable) table() *ovsdb.Table { return t.of }

func (t *foreignTable) start(e *engine.Engine) checker {
	c := &foreignChecker{foreignTable: t, engine: e}
	t.values.Watch(e, func(p place) { c.rows.add(p.row) })
	t.required.Watch(e, c.rows.add)
	t.doomed.Watch(e, c.rows.add)
	return c
}

type foreignChecker struct {
	*foreignTable
	engine *engine.Engine
	rows   marks[ovsdb.UUID]
}

func (c *foreignChecker) note(id ovsdb.UUID, _ ovsdb.Change) { c.rows.add(id) }
func (c *foreignChecker) clear()                             { c.rows.clear() }

func (c *foreignChecker) write(t *ovsdb.Transaction) {
	for _, id := range c.rows.list {
		have := c.engine.Row(c.of, id)
		switch row, required := c.required.Get(c.engine, id); {
		case have == nil && required:
			t.Insert(row)
		case have == nil:
		case c.doomed.Has(c.engine.Peek(), id):
			t.Delete(c.of, id)
		default:
			c.update(t, have)
		}
	}
}

func (c *foreignChecker) update(t *ovsdb.Transaction, have *ovsdb.Row) {
	var differing []ovsdb.Value
	for _, column := range c.of.Columns() {
		want, ok := c.values.Get(c.engine, place{have.UUID(), column})
		switch {
		case !ok || want.Equal(have.Get(column)):
		case column.Type().IsMap():
			remove, insert := mapChange(have.Get(column), want)
			t.Mutate(column, have.UUID(), remove, insert)
		default:
			differing = append(differing, ovsdb.Value{Column: column, Datum: want})
		}
	}
	if len(differing) > 0 {
		t.Update(c.of, have.UUID(), differing...)
	}
}

func mapChange(have, want ovsdb.Datum) (remove, insert ovsdb.Datum) {
	ovsdb.Diff(have, want, func(key, value ovsdb.Atom, added bool) {
		remove = remove.With(key)
		if added {
			insert = insert.WithPair(key, value)
		}
	})
	return remove, insert
}
