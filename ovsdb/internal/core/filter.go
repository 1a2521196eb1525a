package core

import (
	"cmp"
	"slices"

	"ovngo/ovsdb/internal/data"
)

// A filter is a monitor's condition on one table: clauses that are ORed. Those
// that demand an element are found by its hash, so a row is not tried on each.
type filter struct {
	all     bool
	keyed   []keyedClause  // sorted by key
	columns []*data.Column // of keyed
	others  []data.Clause
}

type keyedClause struct {
	key clauseKey
	data.Clause
}

// A clauseKey is a column's index above the hash of an element.
type clauseKey uint64

func makeClauseKey(c *data.Column, hash uint32) clauseKey {
	return clauseKey(uint32(c.Index()))<<32 | clauseKey(hash)
}

func newFilter(where []data.Clause) *filter {
	if where == nil || slices.ContainsFunc(where, func(c data.Clause) bool { return c.Function == data.True }) {
		return &filter{all: true}
	}
	f := &filter{keyed: make([]keyedClause, 0, len(where))}
	for _, c := range where {
		if hash, ok := keyOf(c); ok {
			f.keyed = append(f.keyed, keyedClause{makeClauseKey(c.Column, hash), c})
			if !slices.Contains(f.columns, c.Column) {
				f.columns = append(f.columns, c.Column)
			}
		} else if c.Function != data.False {
			f.others = append(f.others, c)
		}
	}
	slices.SortFunc(f.keyed, func(a, b keyedClause) int { return cmp.Compare(a.key, b.key) })
	return f
}

// isBroad reports whether rows can pass without having one of the keys.
func (f *filter) isBroad() bool { return f.all || len(f.others) > 0 }

func (f *filter) withKey(key clauseKey) []keyedClause {
	from, _ := slices.BinarySearchFunc(f.keyed, key, func(c keyedClause, key clauseKey) int { return cmp.Compare(c.key, key) })
	to := from
	for to < len(f.keyed) && f.keyed[to].key == key {
		to++
	}
	return f.keyed[from:to]
}

// pass returns the row if it passes, and otherwise nil.
func (f *filter) pass(row *data.Row) *data.Row {
	if row == nil || f.all {
		return row
	}
	for _, c := range f.others {
		if c.Matches(row) {
			return row
		}
	}
	for _, column := range f.columns {
		for key, value := range row.Get(column).All() {
			for _, c := range f.withKey(makeClauseKey(column, hashElement(key, value))) {
				if c.Matches(row) {
					return row
				}
			}
		}
	}
	return nil
}

func sameClause(a, b data.Clause) bool {
	return a.Column == b.Column && a.Function == b.Function && a.Datum.Equal(b.Datum)
}

// appendMissing appends the clauses of f that other lacks.
func (f *filter) appendMissing(dst []data.Clause, other *filter) []data.Clause {
	if f.all && !other.all {
		dst = append(dst, data.Clause{Function: data.True})
	}
	for _, c := range f.others {
		if !slices.ContainsFunc(other.others, func(o data.Clause) bool { return sameClause(c, o) }) {
			dst = append(dst, c)
		}
	}
	for _, c := range f.keyed {
		if !slices.ContainsFunc(other.withKey(c.key), func(o keyedClause) bool { return sameClause(c.Clause, o.Clause) }) {
			dst = append(dst, c.Clause)
		}
	}
	return dst
}
