package dbfile

import (
	"cmp"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
)

// A Migration carries over what pairing tables and columns by name cannot. The zero Migration does nothing.
type Migration struct {
	// Tables gives the new names of tables, by their old names.
	Tables map[string]string
	// Columns are old columns that are neither copied nor listed as lost, because Amend sees to them.
	Columns []*ovsdb.Column
	// Amend may change the new contents after the copy, and before their constraints are enforced.
	Amend func(*Contents)
}

// Convert fits contents to another schema, keeping UUIDs, and lists in words all
// that it leaves out: tables, columns and elements that the schema has no place
// for, rows that are invalid without them, and rows and references that depend
// on those rows. It fails if rows clash in a unique index or are too many for
// their table, because it cannot know which to keep.
func Convert(from *Contents, to *ovsdb.Schema, m Migration) (*Contents, []string, error) {
	result, lost := NewContents(to), &losses{}
	for _, t := range from.schema.Tables() {
		target := to.Table(cmp.Or(m.Tables[t.Name()], t.Name()))
		columns := slices.DeleteFunc(slices.Clone(t.Columns()), func(c *ovsdb.Column) bool {
			return c.IsEphemeral() || slices.Contains(m.Columns, c)
		})
		for _, r := range from.Rows(t) {
			if target == nil {
				lost.row(r, "the schema has no such table", "")
			} else if converted := convertRow(r, columns, target, lost); converted != nil {
				result.Put(converted)
			}
		}
	}
	if m.Amend != nil {
		m.Amend(result)
	}
	result.dropInvalid(lost)
	result.dropDependents(lost)
	if err := result.checkTables(); err != nil {
		return nil, nil, err
	}
	return result, lost.lines(), nil
}

// convertRow returns nil if a required value does not fit.
func convertRow(r *ovsdb.Row, columns []*ovsdb.Column, target *ovsdb.Table, lost *losses) *ovsdb.Row {
	values := make([]ovsdb.Value, 0, 32)
	for _, c := range columns {
		d, other := r.Get(c), target.Column(c.Name())
		switch {
		case other != nil && other.IsEphemeral():
			// A clustered file stores what is otherwise ephemeral: the state of a server that is gone.
		case other != nil && sameKind(c.Type(), other.Type()):
			kept := fit(d, other.Type())
			if kept.Len() < other.Type().Min() {
				lost.row(r, "the schema does not allow the value of "+c.Name(), d.String())
				return nil
			}
			if kept.Len() < d.Len() {
				lost.value(r, c, "the schema does not allow them", data.Subtract(d, kept))
			}
			values = append(values, ovsdb.Value{Column: other, Datum: kept})
		case d.Equal(c.Default()):
		case other == nil:
			lost.value(r, c, "the schema has no such column", d)
		default:
			lost.value(r, c, "the schema gives the column another type", d)
		}
	}
	return ovsdb.NewRow(target, r.UUID(), values...)
}

func sameKind(a, b *ovsdb.Type) bool {
	return a.Key().Kind() == b.Key().Kind() && a.IsMap() == b.IsMap() && (!a.IsMap() || a.Value().Kind() == b.Value().Kind())
}

// fit returns the elements of d that t allows, and no more than t has room for.
func fit(d ovsdb.Datum, t *ovsdb.Type) ovsdb.Datum {
	kept, room := d, t.Max()
	for key, value := range d.All() {
		if room == 0 || data.CheckAtom(t.Key(), key) != nil || t.IsMap() && data.CheckAtom(t.Value(), value) != nil {
			kept = kept.Without(key)
		} else {
			room--
		}
	}
	return kept
}

// dropInvalid removes the rows in which a column that nothing filled has a default that its type forbids.
func (c *Contents) dropInvalid(lost *losses) {
	for _, t := range c.schema.Tables() {
		for _, column := range t.Columns() {
			if data.CheckValue(column, ovsdb.Datum{}, column.Default()) == nil {
				continue
			}
			for _, r := range c.Rows(t) {
				if r.Get(column).Equal(column.Default()) {
					lost.row(r, "the schema needs a value for "+column.Name(), "")
					c.remove(r)
				}
			}
		}
	}
}
