package replica

import (
	"slices"

	"ovngo/ovsdb"
)

// A Dialect relates the client's schema to one server's. It never changes.
type Dialect struct {
	database string
	tables   []*counterpart // by the index of our table; nil where the server has none
}

type counterpart struct {
	table    *ovsdb.Table
	columns  []*ovsdb.Column // by the index of our column; nil where the server has none of the same kind
	defaults []ovsdb.Value   // our columns whose default is another on the server
}

// NewDialect pairs tables and columns by name.
func NewDialect(ours, theirs *ovsdb.Schema) *Dialect {
	d := &Dialect{database: ours.Name(), tables: make([]*counterpart, len(ours.Tables()))}
	for i, t := range ours.Tables() {
		if other := theirs.Table(t.Name()); other != nil {
			d.tables[i] = pair(t, other)
		}
	}
	return d
}

func pair(ours, theirs *ovsdb.Table) *counterpart {
	p := &counterpart{table: theirs, columns: make([]*ovsdb.Column, len(ours.Columns()))}
	for i, c := range ours.Columns() {
		other := theirs.Column(c.Name())
		if other == nil || !sameKind(c.Type(), other.Type()) {
			continue
		}
		if p.columns[i] = other; !other.Default().Equal(c.Default()) {
			p.defaults = append(p.defaults, ovsdb.Value{Column: c, Datum: other.Default()})
		}
	}
	return p
}

func sameKind(a, b *ovsdb.Type) bool {
	return a.Key().Kind() == b.Key().Kind() && a.IsMap() == b.IsMap() && (!a.IsMap() || a.Value().Kind() == b.Value().Kind())
}

func (d *Dialect) has(t *ovsdb.Table) bool { return d.tables[t.Index()] != nil }

// column returns the server's form of c, or nil.
func (d *Dialect) column(c *ovsdb.Column) *ovsdb.Column {
	switch p := d.tables[c.Table().Index()]; {
	case p == nil:
		return nil
	case c.Index() < 0:
		return p.table.Column(c.Name())
	default:
		return p.columns[c.Index()]
	}
}

// known returns those of columns that the server has.
func (d *Dialect) known(columns []*ovsdb.Column) []*ovsdb.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *ovsdb.Column) bool { return d.column(c) == nil })
}

// appendDefaults completes a row from which the server has left out what is a default to it, but not to us.
func (d *Dialect) appendDefaults(values []ovsdb.Value, t *table) []ovsdb.Value {
	if !d.has(t.Table) {
		return values
	}
	for _, v := range d.tables[t.Index()].defaults {
		given := slices.ContainsFunc(values, func(other ovsdb.Value) bool { return other.Column == v.Column })
		if !given && slices.Contains(t.columns, v.Column) {
			values = append(values, v)
		}
	}
	return values
}
