package core

import (
	"slices"

	"ovngo/ovsdb/internal/data"
)

// state is the writer's copy of a database, with all that makes a commit cost
// only what it changes. Transactions alter it in place and undo what they did if
// they fail. Readers never see it: they get snapshots that share its trees.
type state struct {
	rows    Snapshot
	tables  []tableState
	orphans []rowKey // rows of non-root tables that may have no reference left
	shared  bool     // with the other members of a cluster
}

type tableState struct {
	strong   []reference         // from this table
	weak     []*weakReference    // from this table
	weakTo   []*weakReference    // to this table
	refCount map[data.UUID]int32 // strong references to rows of this table, present or not
	unique   []index             // one for each of Table.Indexes
	search   searchIndexes
}

type rowKey struct {
	table *data.Table
	id    data.UUID
}

func keyOfRow(r *data.Row) rowKey { return rowKey{r.Table(), r.UUID()} }

// A reference is the keys or the values of a column that point to a table.
type reference struct {
	column  *data.Column
	inValue bool
	target  *data.Table
}

type weakReference struct {
	reference
	referrers index // by target
}

// diff yields the targets that a change drops and adds.
func (r reference) diff(change data.Change, yield func(key data.Atom, target data.UUID, added bool)) {
	data.Diff(change.Old.Get(r.column), change.New.Get(r.column), func(key, value data.Atom, added bool) {
		if !r.inValue {
			value = key
		}
		yield(key, value.UUID(), added)
	})
}

func newState(schema *data.Schema) *state {
	s := &state{rows: Snapshot{schema: schema}, tables: make([]tableState, len(schema.Tables()))}
	for i, t := range schema.Tables() {
		s.rows.tables = append(s.rows.tables, newRowTree())
		s.tables[i].refCount = map[data.UUID]int32{}
		for range t.Indexes() {
			s.tables[i].unique = append(s.tables[i].unique, newIndex())
		}
		for _, c := range t.Columns() {
			s.addReference(c, c.Type().Key(), false)
			s.addReference(c, c.Type().Value(), true)
		}
	}
	return s
}

func (s *state) addReference(c *data.Column, b *data.BaseType, inValue bool) {
	if b == nil || b.RefTable() == nil {
		return
	}
	from, to, r := s.of(c.Table()), s.of(b.RefTable()), reference{c, inValue, b.RefTable()}
	if !b.IsWeak() {
		from.strong = append(from.strong, r)
		return
	}
	weak := &weakReference{r, newIndex()}
	from.weak, to.weakTo = append(from.weak, weak), append(to.weakTo, weak)
}

func (s *state) of(t *data.Table) *tableState { return &s.tables[t.Index()] }

// apply replaces change.Old, which is the present row, with change.New.
func (s *state) apply(change data.Change) {
	key := keyOfRow(data.Latest(change))
	ts := s.of(key.table)
	if change.New == nil {
		s.rows.tree(key.table).Delete(rowEntry{id: key.id})
	} else {
		if s.shared {
			data.VersionByContent(change.New)
		}
		s.rows.tree(key.table).Set(rowEntry{key.id, change.New})
	}
	if change.Old == nil && !key.table.IsRoot() {
		s.orphans = append(s.orphans, key)
	}
	for _, r := range ts.strong {
		r.diff(change, func(_ data.Atom, id data.UUID, added bool) {
			if target := (rowKey{r.target, id}); target != key { // a row does not keep itself alive
				s.count(target, added)
			}
		})
	}
	for _, r := range ts.weak {
		r.diff(change, func(_ data.Atom, id data.UUID, added bool) {
			r.referrers.adjust(hashAtom(data.Reference(id)), key.id, added)
		})
	}
	for i, columns := range key.table.Indexes() {
		if !changesAny(change, columns) {
			continue
		}
		if change.Old != nil {
			ts.unique[i].adjust(hashColumns(columns, change.Old.Get), key.id, false)
		}
		if change.New != nil {
			ts.unique[i].adjust(hashColumns(columns, change.New.Get), key.id, true)
		}
	}
	ts.search.update(change)
}

func changesAny(change data.Change, columns []*data.Column) bool {
	return change.Old == nil || change.New == nil || data.Differ(change.Old, change.New, columns)
}

func (s *state) count(target rowKey, added bool) {
	counts := s.of(target.table).refCount
	switch {
	case added:
		counts[target.id]++
	case counts[target.id] > 1:
		counts[target.id]--
	default:
		delete(counts, target.id)
		if !target.table.IsRoot() {
			s.orphans = append(s.orphans, target)
		}
	}
}

// loadState makes the state of rows that are known to keep the constraints. They
// come sorted, which would leave the trees' nodes half empty; taking every other
// row first, and then the rest, fills them.
func loadState(schema *data.Schema, rows []*data.Row) *state {
	s := newState(schema)
	for first := range 2 {
		for i := first; i < len(rows); i += 2 {
			s.apply(data.Change{New: rows[i]})
			s.orphans = s.orphans[:0]
		}
	}
	return s
}

// snapshot freezes the state under a new transaction id. Given the previous
// snapshot, it copies only the tables that the changes touch.
func (s *state) snapshot(previous *Snapshot, changes []data.Change) *Snapshot {
	next := &Snapshot{schema: s.rows.schema, id: data.NewUUID()}
	if previous == nil {
		for _, tree := range s.rows.tables {
			next.tables = append(next.tables, tree.Copy())
		}
		return next
	}
	next.tables = slices.Clone(previous.tables)
	for _, change := range changes {
		if i := data.Latest(change).Table().Index(); next.tables[i] == previous.tables[i] {
			next.tables[i] = s.rows.tables[i].Copy()
		}
	}
	return next
}

// candidates returns rows among which are all that pass every clause. It
// reports false if only a scan can find them.
func (s *state) candidates(t *data.Table, where []data.Clause) ([]*data.Row, bool) {
	ts := s.of(t)
	best, bestRank := data.Clause{}, 0
	for _, c := range where {
		if rank := ts.rank(c); rank > bestRank {
			best, bestRank = c, rank
		}
	}
	if bestRank < rankUUID {
		if rows, ok := s.byUniqueIndex(t, where); ok {
			return rows, true
		}
	}
	return ts.search.candidates(nil, &s.rows, best)
}

// How well a clause is likely to narrow a search.
const (
	rankNone = iota
	rankOther
	rankIndexed
	rankName
	rankUUID
)

func (ts *tableState) rank(c data.Clause) int {
	switch {
	case c.Function != data.Equal && c.Function != data.Includes || c.Datum.Len() == 0:
		return rankNone
	case c.Column == data.UUIDColumn(c.Column.Table()):
		return rankUUID
	case c.Column.Name() == "name":
		return rankName
	case ts.search.position(c.Column) >= 0:
		return rankIndexed
	case c.Column.Type().Key().Kind() == data.KindBoolean:
		return rankNone
	}
	return rankOther
}

func (s *state) byUniqueIndex(t *data.Table, where []data.Clause) (rows []*data.Row, ok bool) {
	for i, columns := range t.Indexes() {
		complete := true
		hash := hashColumns(columns, func(c *data.Column) data.Datum {
			for _, clause := range where {
				if clause.Column == c && clause.Function == data.Equal {
					return clause.Datum
				}
			}
			complete = false
			return data.Datum{}
		})
		if complete {
			for id := range s.of(t).unique[i].lookup(hash) {
				rows = append(rows, s.rows.Row(t, id))
			}
			return rows, true
		}
	}
	return nil, false
}
