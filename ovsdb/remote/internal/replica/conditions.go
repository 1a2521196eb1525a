package replica

import (
	"maps"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// Conditions are the ORed clauses of each subscribed table. A value never changes once made.
type Conditions map[*ovsdb.Table]*filter

// A filter is compared by address. Nil clauses select all rows.
type filter struct{ clauses []data.Clause }

// With returns c with the conditions of one table replaced.
func (c Conditions) With(t *ovsdb.Table, where []ovsdb.Condition) Conditions {
	old, clauses := c[t], data.ClausesOf(t, where)
	if old == nil {
		panic("ovsdb: conditions set on table " + t.Name() + ", which is not subscribed to")
	}
	same := func(a, b data.Clause) bool {
		return a.Column == b.Column && a.Function == b.Function && a.Datum.Equal(b.Datum)
	}
	if (old.clauses == nil) == (clauses == nil) && slices.EqualFunc(old.clauses, clauses, same) {
		return c
	}
	c = maps.Clone(c)
	c[t] = &filter{clauses}
	return c
}

// Equal reports whether no With has changed anything between the two.
func (c Conditions) Equal(other Conditions) bool { return maps.Equal(c, other) }

// AppendConditionChange appends the <monitor-cond-update-requests> that lead from one set of conditions to another.
func (d *Dialect) AppendConditionChange(dst []byte, from, to Conditions) []byte {
	dst = append(dst, '{')
	for t, f := range to {
		if f != from[t] && d.has(t) {
			dst = append(rawjson.AppendName(dst, t.Name()), `[{"where":`...)
			dst = append(d.appendWhere(dst, f.clauses), "}]"...)
		}
	}
	return append(dst, '}')
}

func (d *Dialect) appendWhere(dst []byte, clauses []data.Clause) []byte {
	start := len(dst)
	dst = append(dst, '[')
	all := clauses == nil
	for _, c := range clauses {
		if outcome, constant := d.constant(c); constant {
			all = all || outcome
		} else {
			dst = data.AppendClause(rawjson.Comma(dst), c)
		}
	}
	switch {
	case all:
		return append(dst[:start], "[true]"...)
	case len(dst) == start+1:
		return append(dst, "false]"...)
	}
	return append(dst, ']')
}

// constant decides a clause that the server would refuse: one on a column that it lacks, or with a value that the
// column cannot hold there.
func (d *Dialect) constant(c data.Clause) (outcome, constant bool) {
	if c.Column == nil {
		return c.Function == data.True, true
	}
	theirs := d.column(c.Column)
	switch {
	case theirs == nil:
		return c.Matches(ovsdb.NewRow(c.Column.Table(), ovsdb.UUID{})), true
	case c.Function == data.Equal || c.Function == data.NotEqual:
		return c.Function == data.NotEqual, data.CheckValue(theirs, ovsdb.Datum{}, c.Datum) != nil
	case c.Datum.Len() == 0:
		return true, true
	}
	impossible := data.CheckElements(theirs.Type(), ovsdb.Datum{}, c.Datum) != nil
	if c.Function == data.Includes {
		return false, impossible || c.Datum.Len() > theirs.Type().Max()
	}
	return true, impossible && c.Datum.Len() == 1
}
