package reconcile

import (
	"slices"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Table is a table whose rows all belong to the program: a row that no rule
// wants is deleted. Only the named columns are written.
type Table[R ovsdb.RowID] struct{ *ownedTable }

type ownedTable struct {
	plan    *Plan
	of      *ovsdb.Table
	columns []*ovsdb.Column
	sets    []memberColumn
	wanted  engine.Output[ovsdb.UUID, *ovsdb.Row]
}

// Own declares that the program owns a table, and these columns of its rows.
func Own[R ovsdb.RowID](p *Plan, table ovsdb.TableOf[R], columns ...*ovsdb.Column) Table[R] {
	t := &ownedTable{
		plan: p, of: table.Table, columns: columns,
		wanted: engine.NewOutput[ovsdb.UUID, *ovsdb.Row](p.program, "wanted "+table.Name()),
	}
	p.add(t)
	return Table[R]{t}
}

// Want asks for a row. An owned column that is left out gets its default; a
// value for any other column is used only to insert the row.
func (t Table[R]) Want(r *engine.Run, row R, values ...ovsdb.Value) {
	t.wanted.Put(r, ovsdb.UUID(row), ovsdb.NewRow(t.of, ovsdb.UUID(row), values...))
}

// Wanted reports whether some rule wants the row.
func (t Table[R]) Wanted(r *engine.Run, row R) bool { return t.wanted.Has(r, ovsdb.UUID(row)) }

func (t *ownedTable) table() *ovsdb.Table { return t.of }

func (t *ownedTable) start(e *engine.Engine) checker {
	c := &tableChecker{ownedTable: t, engine: e}
	t.wanted.Watch(e, c.rows.add)
	for _, set := range t.sets {
		c.members = append(c.members, set.start(e))
	}
	return c
}

type tableChecker struct {
	*ownedTable
	engine  *engine.Engine
	rows    marks[ovsdb.UUID]
	members []*memberChecker
}

func (c *tableChecker) note(id ovsdb.UUID, change ovsdb.Change) {
	c.rows.add(id)
	for _, m := range c.members {
		m.note(id, change)
	}
}

func (c *tableChecker) write(t *ovsdb.Transaction) {
	for _, id := range c.rows.list {
		want, wanted := c.wanted.Get(c.engine, id)
		have := c.engine.Row(c.of, id)
		switch {
		case wanted && have == nil:
			t.Insert(c.withMembers(want))
		case wanted:
			c.update(t, have, want)
		case have != nil:
			t.Delete(c.of, id)
		}
	}
	for _, m := range c.members {
		m.write(t, c.wanted)
	}
}

func (c *tableChecker) withMembers(row *ovsdb.Row) *ovsdb.Row {
	for _, set := range c.sets {
		members := slices.Collect(set.wanted.All(c.engine.Peek(), row.UUID()))
		row = row.With(ovsdb.Value{Column: set.column, Datum: ovsdb.NewSet(members...)})
	}
	return row
}

func (c *tableChecker) update(t *ovsdb.Transaction, have, want *ovsdb.Row) {
	var differing []ovsdb.Value
	for _, column := range c.columns {
		if d := want.Get(column); !d.Equal(have.Get(column)) {
			differing = append(differing, ovsdb.Value{Column: column, Datum: d})
		}
	}
	if len(differing) > 0 {
		t.Update(c.of, want.UUID(), differing...)
	} else {
		c.wanted.Share(c.engine, want.UUID(), have)
	}
}

func (c *tableChecker) clear() {
	c.rows.clear()
	for _, m := range c.members {
		m.rows.clear()
		m.members = nil
	}
}
