package engine

import (
	"iter"

	"ovngo/ovsdb"
)

type tableDeclaration struct {
	table   *ovsdb.Table
	h       handle
	indexes []columnIndex
}

// columnIndex follows the elements of one column.
type columnIndex struct {
	column *ovsdb.Column
	adjust func(e *Engine, row ovsdb.UUID, element ovsdb.Atom, added bool)
}

type tableState struct {
	*valued[ovsdb.UUID, *ovsdb.Row]
	*tableDeclaration
}

// Follow makes a table an input of the program, so that rules can read its rows.
func (p *Program) Follow(table *ovsdb.Table) { p.follow(table) }

func (p *Program) follow(table *ovsdb.Table) *tableDeclaration {
	for _, d := range p.tables {
		if d.table == table {
			return d
		}
	}
	d := &tableDeclaration{table: table}
	d.h = p.declare(table.Name(), func(n *node) state {
		n.engine.tables[table] = &tableState{newValued[ovsdb.UUID, *ovsdb.Row](n), d}
		return n.engine.tables[table]
	})
	p.tables = append(p.tables, d)
	return d
}

func (d *tableDeclaration) rows(e *Engine) *collection[ovsdb.UUID] {
	return d.h.in(e).(*tableState).set
}

// Table is the set of a table's rows.
type Table[R ovsdb.RowID] struct{ d *tableDeclaration }

// Rows follows a table, and returns the set of its rows.
func Rows[R ovsdb.RowID](p *Program, table ovsdb.TableOf[R]) Table[R] {
	return Table[R]{p.follow(table.Table)}
}

// Each declares a rule that runs for every row.
func (t Table[R]) Each(rule func(*Run, R)) {
	declareRule(t.d.h, nameOf(rule), func(r *Run, id int32) { rule(r, R(*t.d.rows(r.engine).keys.at(id))) })
}

// Has reports whether the row exists.
func (t Table[R]) Has(r *Run, row R) bool {
	return t.d.rows(r.engine).look(r, ovsdb.UUID(row), presence) != 0
}

// Scan lists every row of a settled engine, in no order.
func (t Table[R]) Scan(e *Engine) iter.Seq[R] {
	return func(yield func(R) bool) {
		for id := range (Keys[ovsdb.UUID]{t.d.h, t.d.rows}).Scan(e) {
			if !yield(R(id)) {
				return
			}
		}
	}
}

// columnBit is the part of a row that a column is. Columns past the 31st share
// bits, which can cost a needless run and nothing else.
func columnBit(c *ovsdb.Column) uint32 { return 1 << (c.Index() % 31) }

// Read returns one column of a row, and makes the run depend on that column alone.
func (r *Run) Read(c *ovsdb.Column, row ovsdb.UUID) ovsdb.Datum {
	if r.node == nil {
		return valueOf(r.engine.Row(c.Table(), row), c)
	}
	if r.table == nil || r.row != row || r.table.table != c.Table() {
		r.table, r.row = r.engine.table(c.Table()), row
		r.rowID, _ = r.table.set.cell(row)
	}
	r.depend(r.table.set.node, r.rowID, columnBit(c))
	return valueOf(*r.table.values.at(r.rowID), c)
}

func valueOf(row *ovsdb.Row, c *ovsdb.Column) ovsdb.Datum {
	if row == nil {
		return ovsdb.Datum{}
	}
	return row.Get(c)
}

func (e *Engine) table(t *ovsdb.Table) *tableState {
	s := e.tables[t]
	if s == nil {
		panic("engine: the program does not follow table " + t.Name())
	}
	return s
}

// Row returns a row as it was last applied, or nil.
func (e *Engine) Row(t *ovsdb.Table, id ovsdb.UUID) *ovsdb.Row {
	s := e.table(t)
	if at, _ := s.set.find(id); at != 0 {
		return *s.values.at(at)
	}
	return nil
}

// Apply takes in changed rows. Those of tables that the program does not follow are left out.
func (e *Engine) Apply(changes []ovsdb.Change) {
	for _, change := range changes {
		row := change.New
		if row == nil {
			row = change.Old
		}
		if s := e.tables[row.Table()]; s != nil {
			s.apply(row.UUID(), change.New)
		}
	}
}

func (s *tableState) apply(uuid ovsdb.UUID, row *ovsdb.Row) {
	id, _ := s.set.cell(uuid)
	old := *s.values.at(id)
	*s.values.at(id) = row
	if old == nil || row == nil {
		c := s.set.node.touch(id)
		c.producers, c.changed = 0, true
		if row != nil {
			c.producers = 1
		}
	} else if s.set.node.cells.at(id).readers != 0 {
		s.set.node.notify(id, s.changedColumns(old, row))
	}
	for _, x := range s.indexes {
		ovsdb.Diff(valueOf(old, x.column), valueOf(row, x.column), func(element, _ ovsdb.Atom, added bool) {
			x.adjust(s.set.node.engine, uuid, element, added)
		})
	}
}

func (s *tableState) changedColumns(old, row *ovsdb.Row) (parts uint32) {
	for _, c := range s.table.Columns() {
		if !old.Get(c).Equal(row.Get(c)) {
			parts |= columnBit(c)
		}
	}
	return parts
}
