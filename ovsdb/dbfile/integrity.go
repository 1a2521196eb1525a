package dbfile

import (
	"fmt"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
)

// complete does what a commit implies (RFC 7047, section 3.2) to the result of a
// replay. A server's own records spell all that out, so it matters only for files made otherwise.
func (c *Contents) complete() error {
	for _, t := range c.schema.Tables() {
		columns := referringColumns(t)
		for _, r := range c.table(t) {
			for _, column := range columns {
				if err := c.checkStrong(r, column); err != nil {
					return err
				}
			}
		}
	}
	lost := &losses{}
	if c.dropDependents(lost); lost.required != nil {
		return lost.required
	}
	return c.checkTables()
}

func referringColumns(t *ovsdb.Table) (columns []*ovsdb.Column) {
	for _, c := range t.Columns() {
		if typ := c.Type(); typ.Key().RefTable() != nil || typ.IsMap() && typ.Value().RefTable() != nil {
			columns = append(columns, c)
		}
	}
	return columns
}

// references calls visit for each reference in a column, with the key of the element that holds it.
func references(r *ovsdb.Row, c *ovsdb.Column, visit func(key ovsdb.Atom, b *ovsdb.BaseType, target ovsdb.UUID)) {
	t := c.Type()
	for key, value := range r.Get(c).All() {
		if t.Key().RefTable() != nil {
			visit(key, t.Key(), key.UUID())
		}
		if t.IsMap() && t.Value().RefTable() != nil {
			visit(key, t.Value(), value.UUID())
		}
	}
}

func (c *Contents) checkStrong(r *ovsdb.Row, column *ovsdb.Column) (err error) {
	references(r, column, func(_ ovsdb.Atom, b *ovsdb.BaseType, target ovsdb.UUID) {
		if !b.IsWeak() && c.Row(b.RefTable(), target) == nil {
			err = fmt.Errorf("%s of row %s refers to %s row %s, which does not exist", column, label(r), b.RefTable(), target)
		}
	})
	return err
}

// dropDependents removes references to absent rows, rows that need those
// references, and rows that nothing refers to any more, until there are none.
func (c *Contents) dropDependents(lost *losses) {
	for again := true; again; {
		again = c.dropUnreferenced(lost)
		again = c.dropDangling(lost) || again
	}
}

func (c *Contents) dropDangling(lost *losses) (dropped bool) {
	for _, t := range c.schema.Tables() {
		for _, column := range referringColumns(t) {
			for _, r := range c.table(t) {
				dropped = c.dropDanglingIn(r, column, lost) || dropped
			}
		}
	}
	return dropped
}

func (c *Contents) dropDanglingIn(r *ovsdb.Row, column *ovsdb.Column, lost *losses) bool {
	d := r.Get(column)
	kept := d
	references(r, column, func(key ovsdb.Atom, b *ovsdb.BaseType, target ovsdb.UUID) {
		if c.Row(b.RefTable(), target) == nil {
			kept = kept.Without(key)
		}
	})
	switch {
	case kept.Len() == d.Len():
		return false
	case kept.Len() < column.Type().Min():
		lost.required = fmt.Errorf("%s of row %s needs a reference to a row that exists", column, label(r))
		lost.row(r, "what "+column.Name()+" refers to is left out", "")
		c.remove(r)
	default:
		lost.value(r, column, "the rows that they refer to are left out", data.Subtract(d, kept))
		c.Put(r.With(ovsdb.Value{Column: column, Datum: kept}))
	}
	return true
}

// dropUnreferenced counts references as a server does, so rows that refer to each other stay.
func (c *Contents) dropUnreferenced(lost *losses) (dropped bool) {
	held := c.heldRows()
	for _, t := range c.schema.Tables() {
		if t.IsRoot() {
			continue
		}
		for _, r := range c.table(t) {
			if !held[r] {
				lost.row(r, "no row that is kept refers to them", "")
				c.remove(r)
				dropped = true
			}
		}
	}
	return dropped
}

// heldRows returns the rows outside the root set to which another row has a strong reference.
func (c *Contents) heldRows() map[*ovsdb.Row]bool {
	held := map[*ovsdb.Row]bool{}
	for _, t := range c.schema.Tables() {
		for _, column := range referringColumns(t) {
			for _, r := range c.table(t) {
				references(r, column, func(_ ovsdb.Atom, b *ovsdb.BaseType, id ovsdb.UUID) {
					if b.IsWeak() || b.RefTable().IsRoot() {
						return
					}
					if target := c.Row(b.RefTable(), id); target != r {
						held[target] = true
					}
				})
			}
		}
	}
	return held
}

func (c *Contents) checkTables() error {
	for _, t := range c.schema.Tables() {
		if n := len(c.table(t)); n > t.MaxRows() {
			return fmt.Errorf("table %s has %d rows, and the schema allows %d", t, n, t.MaxRows())
		}
		for _, index := range t.Indexes() {
			if err := c.checkIndex(t, index); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Contents) checkIndex(t *ovsdb.Table, index []*ovsdb.Column) error {
	seen := make(map[string]*ovsdb.Row, len(c.table(t)))
	var key []byte
	for _, r := range c.table(t) {
		key = data.AppendRow(key[:0], r, index)
		if other := seen[string(key)]; other != nil {
			var values []string
			for _, column := range index {
				values = append(values, column.Name()+"="+shorten(r.Get(column).String()))
			}
			a, b := r.UUID().String(), other.UUID().String()
			return fmt.Errorf("%s rows %s and %s both have %s, which the schema wants unique: change or delete one",
				t, min(a, b), max(a, b), strings.Join(values, " "))
		}
		seen[string(key)] = r
	}
	return nil
}
