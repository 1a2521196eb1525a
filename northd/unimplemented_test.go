package northd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/internal/problem"
	"ovngo/internal/setting"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// Each setting that is only stored raises a problem on its row or, in a table
// that nothing supports, on a row that refers to it.
func TestEveryMissingSettingIsReported(t *testing.T) {
	for _, missing := range setting.Northbound {
		table := missing.Column.Table()
		if _, supported := missingSettings(table); missing.State != setting.Missing || !supported && isReferredTo(table) {
			continue
		}
		s := newSite(t)
		var row ovsdb.UUID
		s.change(func(e *edit) { row = e.insertKept(table, e.valueThatUses(missing)) })
		if !slices.ContainsFunc(s.problems(), func(p problem.Problem) bool {
			return strings.Contains(p.String(), row.String()) && strings.Contains(p.String(), "not implemented")
		}) {
			t.Errorf("%s %s raises only %q", table.Name(), missing, s.problems())
		}
	}
}

func (e *edit) valueThatUses(s setting.Setting) ovsdb.Value {
	v, kind := ovsdb.Value{Column: s.Column}, s.Column.Type()
	switch {
	case s.Key != "":
		v.Datum = v.Datum.WithPair(ovsdb.String(s.Key), ovsdb.String("7"))
	case s.Value != "":
		v.Datum = ovsdb.NewSet(ovsdb.String(s.Value))
	default:
		v.Datum = ovsdb.NewSet(e.someAtom(kind.Key()))
	}
	return v
}

// insertKept adds a row with the columns that it must have, and the rows that keep it from being collected.
func (e *edit) insertKept(table *ovsdb.Table, values ...ovsdb.Value) ovsdb.UUID {
	if table == nb.NBGlobalTable.Table {
		e.set(someRow(e.site.nb, table), values...)
		return someRow(e.site.nb, table)
	}
	row := e.insertValid(table, values...)
	if !table.IsRoot() {
		i := slices.IndexFunc(setting.Northbound, func(s setting.Setting) bool {
			return s.Column.Type().Key().RefTable() == table && !s.Column.Type().Key().IsWeak()
		})
		holder := setting.Northbound[i].Column
		e.insertKept(holder.Table(), ovsdb.Value{Column: holder, Datum: ovsdb.NewSet(ovsdb.Reference(row))})
	}
	return row
}

func (e *edit) insertValid(table *ovsdb.Table, values ...ovsdb.Value) ovsdb.UUID {
	for _, c := range table.Columns() {
		if c.Type().Min() > 0 && !strings.HasPrefix(c.Name(), "_") && !slices.ContainsFunc(values, func(v ovsdb.Value) bool { return v.Column == c }) {
			values = append(values, ovsdb.Value{Column: c, Datum: ovsdb.NewSet(e.someAtom(c.Type().Key()))})
		}
	}
	return e.insert(values...)
}

func (e *edit) someAtom(b *ovsdb.BaseType) ovsdb.Atom {
	switch {
	case b.RefTable() != nil && b.IsWeak():
		return ovsdb.Reference(e.insertKept(b.RefTable()))
	case b.RefTable() != nil:
		return ovsdb.Reference(e.insertValid(b.RefTable()))
	case b.Enum().Len() > 0:
		return b.Enum().First()
	case b.Kind() == ovsdb.KindInteger:
		return ovsdb.Integer(1)
	case b.Kind() == ovsdb.KindBoolean:
		return ovsdb.Boolean(true)
	}
	return ovsdb.String(fmt.Sprint("text", e.site.serial))
}
