package core

import (
	"fmt"
	"slices"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// Convert atomically replaces the database with one of another schema
// (ovsdb-server(7), 4.1.17). Tables and columns that the new schema lacks are
// dropped, new columns get their defaults, and every constraint is checked again.
// The old Database then cancels all transactions, and its watchers hear no more.
func (db *Database) Convert(schema *data.Schema) (*Database, *data.Error) {
	s := db.store
	s.mu.Lock()
	defer s.mu.Unlock()
	db.writer.Lock()
	defer db.writer.Unlock()
	if name := db.schema.Name(); schema.Name() != name {
		return nil, data.Errorf("invalid parameters", "the new schema is named %s, but the database %s", schema.Name(), name)
	}
	if err := db.checkReplaceable(); err != nil {
		return nil, err
	}
	converted, err := convert(db.head, schema, false)
	if err == nil {
		err = s.install(converted)
	}
	if err != nil {
		return nil, err
	}
	return s.databases[schema.Name()], nil
}

func (db *Database) checkReplaceable() *data.Error {
	if db.ended != nil {
		return data.Errorf(data.TagCanceled, "%v", db.ended)
	}
	if db.sessions > 0 {
		return data.Errorf(data.TagNotAllowed, "database %s is in use inside this process, which depends on its schema", db.schema.Name())
	}
	return nil
}

// install replaces databases. The store's lock is held, and the writer lock of those that are open.
func (s *Store) install(states ...*state) *data.Error {
	if s.member {
		return errMember
	}
	var all []disk.Contents
	for _, fresh := range states {
		all = append(all, &fresh.rows)
	}
	if err := s.overwrite(all...); err != nil {
		return err
	}
	for _, fresh := range states {
		name := fresh.rows.schema.Name()
		db := newDatabase(s, fresh)
		if old := s.databases[name]; old != nil {
			old.end(data.Errorf(data.TagCanceled, "database %s has been converted or replaced", name))
			db.locks = old.locks
		}
		s.databases[name] = db
	}
	return nil
}

// Contents is a whole database.
type Contents struct {
	Schema *data.Schema
	Rows   []*data.Row
}

// Replace atomically puts databases in the place of any that have their names.
func (s *Store) Replace(all ...Contents) error {
	states := make([]*state, len(all))
	for i, contents := range all {
		name := contents.Schema.Name()
		if slices.ContainsFunc(all[:i], func(c Contents) bool { return c.Schema.Name() == name }) {
			return fmt.Errorf("database %s is given twice", name)
		}
		var err *data.Error
		if states[i], err = build(contents); err != nil {
			return data.Within(err, "database %s", name)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return data.ErrClosed
	}
	for _, contents := range all {
		if db := s.databases[contents.Schema.Name()]; db != nil {
			db.writer.Lock()
			defer db.writer.Unlock()
			if err := db.checkReplaceable(); err != nil {
				return err
			}
		}
	}
	if err := s.install(states...); err != nil {
		return err
	}
	return nil
}

func build(contents Contents) (*state, *data.Error) {
	t := txn{state: newState(contents.Schema)}
	for _, row := range contents.Rows {
		if err := t.run(data.Operation{Verb: data.Insert, Table: row.Table(), Row: row}); err != nil {
			return nil, err
		}
	}
	_, err := t.finish()
	return t.state, err
}

// convert builds the rows of old under another schema. With lossless, it refuses to drop anything.
func convert(old *Snapshot, schema *data.Schema, lossless bool) (*state, *data.Error) {
	t := txn{state: newState(schema)}
	for _, from := range old.schema.Tables() {
		to := schema.Table(from.Name())
		if to == nil && lossless && old.Count(from) > 0 {
			return nil, data.Errorf(data.TagConstraint, "table %s has %d row(s) but is not in the new schema", from, old.Count(from))
		} else if to == nil {
			continue
		}
		for row := range old.Rows(from) {
			converted, err := convertRow(row, to, lossless)
			if err != nil {
				return nil, data.Within(err, "%s row %s", from, row.UUID())
			}
			t.put(nil, converted)
		}
	}
	if found := t.danglingAdditions(); lossless && len(found) > 0 {
		return nil, data.Errorf(data.TagConstraint, "column %s of row %s would lose a reference", found[0].column, found[0].row)
	}
	_, err := t.finish()
	if err == nil && lossless && len(t.deleted) > 0 {
		err = data.Errorf(data.TagConstraint, "nothing would refer to %s row %s, so it would be deleted", t.deleted[0].table, t.deleted[0].id)
	}
	return t.state, err
}

func convertRow(row *data.Row, to *data.Table, lossless bool) (*data.Row, *data.Error) {
	values := make([]data.Value, 0, 16)
	for _, from := range row.Table().Columns() {
		d, c := row.Get(from), to.Column(from.Name())
		if c == nil && lossless && !d.Equal(from.Default()) {
			return nil, data.Errorf(data.TagConstraint, "column %s is set but is not in the new schema", from)
		} else if c == nil {
			continue
		}
		d, err := convertDatum(d, from.Type(), c.Type())
		if err != nil {
			return nil, data.Within(err, "column %s", c)
		}
		values = append(values, data.Value{Column: c, Datum: d})
	}
	converted := data.NewRow(to, row.UUID(), values...)
	return converted, data.CheckRow(converted)
}

// convertDatum passes through JSON, which decides what can change type: 1 is both an integer and a real.
func convertDatum(d data.Datum, from, to *data.Type) (data.Datum, *data.Error) {
	sameValues := from.IsMap() == to.IsMap() && (!to.IsMap() || from.Value().Kind() == to.Value().Kind())
	if sameValues && from.Key().Kind() == to.Key().Kind() && to.Min() <= d.Len() && d.Len() <= to.Max() {
		return d, nil
	}
	return new(data.Parser).Datum(to, data.AppendDatum(nil, d, from.IsMap()))
}
