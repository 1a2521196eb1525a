// Package replica is the part of an OVSDB client that needs no socket: the copy of the monitored rows, and the
// translation of conditions and transactions for a server whose schema may differ.
package replica

import (
	"fmt"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// A Replica holds the rows that a server has sent. It serves one goroutine.
type Replica struct {
	tables []*table
	byName map[string]*table
	parser data.Parser
	values []ovsdb.Value
}

type table struct {
	*ovsdb.Table
	columns []*ovsdb.Column
	rows    map[ovsdb.UUID]*ovsdb.Row
}

// New returns an empty replica, and the conditions of the subscriptions.
func New(subscriptions []ovsdb.TableSubscription) (*Replica, Conditions) {
	r, conditions := &Replica{byName: map[string]*table{}, parser: data.Parser{Lenient: true}}, Conditions{}
	for _, s := range subscriptions {
		if r.byName[s.Table.Name()] != nil {
			panic("ovsdb: table " + s.Table.Name() + " is subscribed to twice")
		}
		t := &table{Table: s.Table, rows: map[ovsdb.UUID]*ovsdb.Row{}}
		for _, c := range s.Table.Columns() {
			if s.Columns == nil || slices.Contains(s.Columns, c) {
				t.columns = append(t.columns, c)
			}
		}
		r.tables, r.byName[t.Name()] = append(r.tables, t), t
		conditions[s.Table] = &filter{data.ClausesOf(s.Table, s.Where)}
	}
	return r, conditions
}

// Missing names the subscribed tables and columns that the server lacks.
func (r *Replica) Missing(d *Dialect) (names []string) {
	for _, t := range r.tables {
		if !d.has(t.Table) {
			names = append(names, t.Name())
			continue
		}
		for _, c := range t.columns {
			if d.column(c) == nil {
				names = append(names, c.String())
			}
		}
	}
	return names
}

// AppendRequests appends the <monitor-cond-requests> for the replica's tables.
func (r *Replica) AppendRequests(dst []byte, d *Dialect, conditions Conditions) []byte {
	dst = append(dst, '{')
	for _, t := range r.tables {
		if d.has(t.Table) {
			dst = append(rawjson.AppendName(dst, t.Name()), `[{"columns":`...)
			dst = append(data.AppendColumnNames(dst, d.known(t.columns)), `,"where":`...)
			dst = append(d.appendWhere(dst, conditions[t.Table].clauses), "}]"...)
		}
	}
	return append(dst, '}')
}

// Apply takes in <table-updates2> and returns what changed. If whole is set, rows that it does not name are gone.
// After an error the replica is as it was.
func (r *Replica) Apply(d *Dialect, updates rawjson.Value, whole bool) ([]ovsdb.Change, error) {
	if updates.Kind() != rawjson.Object {
		return nil, fmt.Errorf("expected an object, not %.100s", updates)
	}
	var changes []ovsdb.Change
	kept := map[*ovsdb.Row]struct{}{}
	for name, rows := range updates.Members() {
		t := r.byName[string(name)]
		if t == nil {
			return nil, fmt.Errorf("table %.100q was not asked for", name)
		}
		for id, update := range rows.Members() {
			change, err := r.change(d, t, id, update)
			if err != nil {
				return nil, fmt.Errorf("table %s, row %.36s: %w", t.Name(), id, err)
			}
			if whole && change.Old != nil {
				kept[change.Old] = struct{}{}
			}
			if change.Old != change.New {
				changes = append(changes, change)
			}
		}
	}
	if whole {
		changes = r.appendDeletions(changes, kept)
	}
	r.store(changes)
	return changes, nil
}

func (r *Replica) appendDeletions(changes []ovsdb.Change, kept map[*ovsdb.Row]struct{}) []ovsdb.Change {
	for _, t := range r.tables {
		for _, row := range t.rows {
			if _, ok := kept[row]; !ok {
				changes = append(changes, ovsdb.Change{Old: row})
			}
		}
	}
	return changes
}

func (r *Replica) store(changes []ovsdb.Change) {
	for _, change := range changes {
		row := data.Latest(change)
		if rows := r.byName[row.Table().Name()].rows; change.New == nil {
			delete(rows, row.UUID())
		} else {
			rows[row.UUID()] = row
		}
	}
}

// change reads one <row-update2>.
func (r *Replica) change(d *Dialect, t *table, uuid []byte, update rawjson.Value) (ovsdb.Change, error) {
	id, ok := data.ParseUUIDBytes(uuid)
	if !ok {
		return ovsdb.Change{}, fmt.Errorf("%.40q is not a UUID", uuid)
	}
	old := t.rows[id]
	for kind, columns := range update.Members() {
		switch string(kind) {
		case "initial", "insert":
			if err := r.parse(d, t, nil, columns); err != nil {
				return ovsdb.Change{}, err
			}
			return ovsdb.Change{Old: old, New: r.rebase(old, ovsdb.NewRow(t.Table, id, r.values...))}, nil
		case "modify":
			if old == nil {
				break
			}
			if err := r.parse(d, t, old, columns); err != nil {
				return ovsdb.Change{}, err
			}
			return ovsdb.Change{Old: old, New: old.With(r.values...)}, nil
		case "delete":
			return ovsdb.Change{Old: old}, nil
		}
	}
	return ovsdb.Change{}, fmt.Errorf("cannot apply %.100s", update)
}

// parse reads a <row> into r.values. If base is given, columns that are sets or maps on the server are differences.
func (r *Replica) parse(d *Dialect, t *table, base *ovsdb.Row, row rawjson.Value) error {
	r.values = r.values[:0]
	for name, value := range row.Members() {
		c := t.Column(string(name))
		if c == nil || c.Index() < 0 || d.column(c) == nil {
			continue
		}
		datum, err := r.parser.Datum(c.Type(), value)
		if err != nil {
			return data.Within(err, "column %s", c.Name())
		}
		if base != nil && d.column(c).Type().Max() > 1 {
			datum = data.ApplyDelta(base.Get(c), datum)
		}
		r.values = append(r.values, ovsdb.Value{Column: c, Datum: datum})
	}
	if base == nil {
		r.values = d.appendDefaults(r.values, t)
	}
	return nil
}

// rebase returns a row equal to fresh that shares all it can with old, or old itself.
func (r *Replica) rebase(old, fresh *ovsdb.Row) *ovsdb.Row {
	if old == nil {
		return fresh
	}
	r.values = r.values[:0]
	for _, c := range old.Table().Columns() {
		if was, is := old.Get(c), fresh.Get(c); !was.Equal(is) {
			r.values = append(r.values, ovsdb.Value{Column: c, Datum: data.Rebase(was, is)})
		}
	}
	if len(r.values) == 0 {
		return old
	}
	return old.With(r.values...)
}
