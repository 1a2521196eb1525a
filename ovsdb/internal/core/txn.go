package core

import (
	"slices"
	"strings"

	"ovngo/ovsdb/internal/data"
)

// A txn is the changes made to a state since the last commit.
type txn struct {
	*state
	touched  changeSet
	deleted  []rowKey // in order of deletion, rows inserted by this transaction included
	gone     map[rowKey]bool
	proposal *proposal // to fill, if a cluster's leader runs it
}

// put replaces the present version of a row.
func (t *txn) put(old, new *data.Row) {
	change := data.Change{Old: old, New: new}
	t.apply(change)
	t.touched.merge(change)
	if new == nil {
		t.deleted = append(t.deleted, keyOfRow(old))
	}
}

// checkUnused refuses the UUID of a row that exists or that the transaction has deleted.
func (t *txn) checkUnused(table *data.Table, id data.UUID) *data.Error {
	if t.gone == nil && len(t.deleted) > 0 {
		t.gone = map[rowKey]bool{}
	}
	for _, key := range t.deleted[len(t.gone):] {
		t.gone[key] = true
	}
	if t.gone[rowKey{table, id}] || t.rows.Row(table, id) != nil {
		return data.Errorf(data.TagDuplicateUUID, "table %s has a row %s, or had one earlier in this transaction", table, id)
	}
	return nil
}

func (t *txn) rollback() {
	for _, change := range t.touched.take() {
		t.apply(data.Change{Old: change.New, New: change.Old})
	}
	t.orphans = nil
}

// finish enforces the constraints that wait for the commit, in the order that
// clients know from ovsdb-server, and returns the net changes.
func (t *txn) finish() ([]data.Change, *data.Error) {
	if err := t.checkStrongReferences(); err != nil {
		return nil, err
	}
	t.collectGarbage()
	if err := t.checkMaxRows(); err != nil {
		return nil, err
	}
	if err := t.dropWeakReferences(); err != nil {
		return nil, err
	}
	if err := t.checkIndexes(); err != nil {
		return nil, err
	}
	t.stamp()
	return t.touched.changes, nil
}

func (t *txn) checkStrongReferences() (err *data.Error) {
	for _, key := range t.deleted {
		if n := t.of(key.table).refCount[key.id]; n > 0 {
			return data.Errorf(data.TagIntegrity, "cannot delete %s row %s because of %d remaining reference(s)", key.table, key.id, n)
		}
	}
	for _, change := range t.touched.changes {
		if change.New == nil {
			continue
		}
		for _, r := range t.of(change.New.Table()).strong {
			r.diff(change, func(_ data.Atom, id data.UUID, added bool) {
				if added && err == nil && t.rows.Row(r.target, id) == nil {
					err = data.Errorf(data.TagIntegrity, "column %s of row %s refers to row %s, which is not in table %s",
						r.column, change.New.UUID(), id, r.target)
				}
			})
		}
	}
	return err
}

func (t *txn) collectGarbage() {
	for i := 0; i < len(t.orphans); i++ {
		if key := t.orphans[i]; t.of(key.table).refCount[key.id] == 0 {
			if row := t.rows.Row(key.table, key.id); row != nil {
				t.put(row, nil)
			}
		}
	}
	t.orphans = nil
}

func (t *txn) checkMaxRows() *data.Error {
	for _, change := range t.touched.changes {
		if table := data.Latest(change).Table(); t.rows.Count(table) > table.MaxRows() {
			return data.Errorf(data.TagConstraint, "table %s would have %d rows, but its schema allows %d",
				table, t.rows.Count(table), table.MaxRows())
		}
	}
	return nil
}

// A dangling reference is one element of a column whose weak target is not there.
type dangling struct {
	column *data.Column
	row    data.UUID
	key    data.Atom
}

// dropWeakReferences repeats because dropping a pair from a map can take with it
// the last strong reference to another row.
func (t *txn) dropWeakReferences() *data.Error {
	found := t.danglingAdditions()
	for seen := 0; len(found) > 0 || seen < len(t.deleted); found = found[:0] {
		for ; seen < len(t.deleted); seen++ {
			found = t.appendReferrers(found, t.deleted[seen])
		}
		for _, d := range found {
			row := t.rows.Row(d.column.Table(), d.row)
			rest := row.Get(d.column).Without(d.key)
			if rest.Len() < d.column.Type().Min() {
				return data.Errorf(data.TagConstraint, "column %s of row %s may not be empty, but it refers weakly to a row that does not exist",
					d.column, d.row)
			}
			t.put(row, data.Amend(row, []data.Value{{Column: d.column, Datum: rest}}))
		}
		t.collectGarbage()
	}
	return nil
}

func (t *txn) danglingAdditions() (found []dangling) {
	for _, change := range t.touched.changes {
		if change.New == nil {
			continue
		}
		for _, r := range t.of(change.New.Table()).weak {
			r.diff(change, func(key data.Atom, id data.UUID, added bool) {
				if added && t.rows.Row(r.target, id) == nil {
					found = append(found, dangling{r.column, change.New.UUID(), key})
				}
			})
		}
	}
	return found
}

func (t *txn) appendReferrers(found []dangling, deleted rowKey) []dangling {
	target := data.Reference(deleted.id)
	for _, r := range t.of(deleted.table).weakTo {
		for id := range r.referrers.lookup(hashAtom(target)) {
			if !r.inValue {
				found = append(found, dangling{r.column, id, target})
				continue
			}
			for key, value := range t.rows.Read(r.column, id).All() {
				if value == target {
					found = append(found, dangling{r.column, id, key})
				}
			}
		}
	}
	return found
}

func (t *txn) checkIndexes() *data.Error {
	for _, change := range t.touched.changes {
		row := change.New
		if row == nil {
			continue
		}
		for i, columns := range row.Table().Indexes() {
			if !changesAny(change, columns) {
				continue
			}
			for id := range t.of(row.Table()).unique[i].lookup(hashColumns(columns, row.Get)) {
				if id != row.UUID() && !data.Differ(row, t.rows.Row(row.Table(), id), columns) {
					return duplicateError(row, id, columns)
				}
			}
		}
	}
	return nil
}

func duplicateError(row *data.Row, other data.UUID, columns []*data.Column) *data.Error {
	values := make([]string, len(columns))
	for i, c := range columns {
		values[i] = c.Name() + "=" + row.Get(c).String()
	}
	return data.Errorf(data.TagConstraint, "rows %s and %s of table %s would have identical values for an index: %s",
		other, row.UUID(), row.Table(), strings.Join(values, ", "))
}

// stamp puts back the rows that ended as they began, and gives the others a new _version.
func (t *txn) stamp() {
	t.touched.changes = slices.DeleteFunc(t.touched.take(), func(change data.Change) bool {
		if change.Old == nil || change.New == nil {
			return false
		}
		if data.Differ(change.Old, change.New, change.Old.Table().Columns()) {
			data.Restamp(change.New)
			return false
		}
		t.apply(data.Change{Old: change.New, New: change.Old})
		return true
	})
}
