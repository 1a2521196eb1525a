package core

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// query returns the rows that pass every clause of where.
func (x *execution) query(t *data.Table, where rawjson.Value) ([]*data.Row, *data.Error) {
	clauses, err := x.parser.Clauses(t, where)
	if err != nil {
		return nil, err
	}
	fails := func(row *data.Row) bool {
		return slices.ContainsFunc(clauses, func(c data.Clause) bool { return !c.Matches(row) })
	}
	rows, indexed := x.candidates(t, clauses)
	count := len(rows)
	if !indexed {
		count = x.rows.Count(t)
	}
	if x.examined += count * max(1, len(clauses)); x.examined > MaxExamined {
		return nil, data.Errorf(data.TagResources, "a transaction may try its conditions on at most %d rows; split it", MaxExamined)
	}
	if indexed {
		return slices.DeleteFunc(rows, fails), nil
	}
	for row := range x.rows.Rows(t) {
		if !fails(row) {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// projection reads the "columns" of a select or wait. Without any, it is every column.
func projection(t *data.Table, names rawjson.Value) ([]*data.Column, *data.Error) {
	if names == nil {
		return append([]*data.Column{data.UUIDColumn(t), data.VersionColumn(t)}, t.Columns()...), nil
	}
	return data.ParseColumns(t, names)
}

func (x *execution) selectOp() (r result, err *data.Error) {
	o := &x.object
	table, where, names := x.table(), o.Required("where", rawjson.Array), o.Optional("columns", rawjson.Array)
	order := o.Optional("sort", rawjson.Array)
	if err = o.Finish(); err != nil {
		return r, err
	}
	if r.rows, err = x.query(table, where); err != nil {
		return r, err
	}
	if r.columns, err = projection(table, names); err != nil {
		return r, err
	}
	if r.member = "rows"; len(r.rows) > 1 && !slices.Contains(r.columns, data.UUIDColumn(table)) {
		var seen distinctRows
		r.rows = slices.DeleteFunc(r.rows, func(row *data.Row) bool { return !seen.add(r.columns, row.Get) })
	}
	if order != nil {
		err = sortRows(r.rows, table, order)
	}
	return r, err
}

// sortRows serves "sort", which ovsdb-server accepts beyond the RFC. Smaller sets come first.
func sortRows(rows []*data.Row, t *data.Table, names rawjson.Value) *data.Error {
	columns, err := data.ParseColumns(t, names)
	atoms := func(d data.Datum) (keys, values []data.Atom) {
		for key, value := range d.All() {
			keys, values = append(keys, key), append(values, value)
		}
		return keys, values
	}
	slices.SortStableFunc(rows, func(a, b *data.Row) (order int) {
		for i := 0; i < len(columns) && order == 0; i++ {
			aKeys, aValues := atoms(a.Get(columns[i]))
			bKeys, bValues := atoms(b.Get(columns[i]))
			order = cmp.Or(len(aKeys)-len(bKeys),
				slices.CompareFunc(aKeys, bKeys, data.Atom.Compare), slices.CompareFunc(aValues, bValues, data.Atom.Compare))
		}
		return order
	})
	return err
}

// distinctRows is a set of rows cut down to some columns. JSON is their canonical form.
type distinctRows struct {
	keys    map[string]bool
	scratch []byte
}

// add reports whether the row is new.
func (s *distinctRows) add(columns []*data.Column, get func(*data.Column) data.Datum) bool {
	s.scratch = s.scratch[:0]
	for _, c := range columns {
		s.scratch = append(data.AppendDatum(s.scratch, get(c), c.Type().IsMap()), ',')
	}
	if s.keys[string(s.scratch)] {
		return false
	}
	if s.keys == nil {
		s.keys = map[string]bool{}
	}
	s.keys[string(s.scratch)] = true
	return true
}

func (x *execution) waitOp() (result, *data.Error) {
	o := &x.object
	table, where, names := x.table(), o.Required("where", rawjson.Array), o.Optional("columns", rawjson.Array)
	until, rows := o.Required("until", rawjson.String), o.Required("rows", rawjson.Array)
	milliseconds, limited := o.Integer("timeout")
	if milliseconds < 0 {
		o.Failf("timeout must not be negative")
	}
	if !until.Is("==") && !until.Is("!=") {
		o.Failf(`until must be "==" or "!="`)
	}
	if err := o.Finish(); err != nil {
		return result{}, err
	}
	equal, err := x.compare(table, where, names, rows)
	if err != nil || equal == until.Is("==") {
		return result{}, err
	}
	x.blocked, x.remaining = true, -1
	if limited {
		timeout := time.Duration(min(milliseconds, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond
		x.blocked, x.remaining = x.waited < timeout, timeout-x.waited
	}
	return result{}, data.Errorf(data.TagTimedOut, "the condition of a wait on table %s is not met after %d ms", table, x.waited.Milliseconds())
}

// compare reports whether a query yields just the expected rows.
func (x *execution) compare(t *data.Table, where, names, expected rawjson.Value) (bool, *data.Error) {
	rows, err := x.query(t, where)
	if err != nil {
		return false, err
	}
	columns, err := projection(t, names)
	if err != nil {
		return false, err
	}
	var want, have distinctRows
	for members := range expected.Elements() {
		if x.values, err = x.parser.Values(x.values[:0], t, members); err != nil {
			return false, err
		}
		want.add(columns, x.valueOf)
	}
	for i := 0; i < len(rows) && len(have.keys) <= len(want.keys); i++ {
		have.add(columns, rows[i].Get)
	}
	return maps.Equal(want.keys, have.keys), nil
}

func (x *execution) valueOf(c *data.Column) data.Datum {
	for _, v := range slices.Backward(x.values) {
		if v.Column == c {
			return v.Datum
		}
	}
	return c.Default()
}
