package core

import (
	"slices"
	"strings"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// operations are those of RFC 7047, section 5.2. Each reads its members from
// execution.object and calls Finish before it acts.
var operations = map[string]struct {
	run    func(*execution) (result, *data.Error)
	writes bool
}{
	"insert":  {(*execution).insertOp, true},
	"select":  {(*execution).selectOp, false},
	"update":  {(*execution).updateOp, true},
	"mutate":  {(*execution).mutateOp, true},
	"delete":  {(*execution).deleteOp, true},
	"wait":    {(*execution).waitOp, false},
	"commit":  {(*execution).commitOp, true},
	"abort":   {(*execution).abortOp, false},
	"comment": {(*execution).commentOp, false},
	"assert":  {(*execution).assertOp, false},
}

func (x *execution) operate(v rawjson.Value) (result, *data.Error) {
	x.object.Reset(v, "operation")
	name := x.object.Required("op", rawjson.String)
	op, ok := operations[string(name.Bytes())]
	if !ok {
		x.object.Failf("no operation is named %s", name)
		return result{}, x.object.Err()
	}
	r, err := op.run(x)
	switch database := x.db.schema.Name(); {
	case err != nil || !op.writes:
	case x.caller.ReadOnly:
		err = data.Errorf(data.TagNotAllowed, "%s is not allowed on a read-only connection", name.Bytes())
	case strings.HasPrefix(database, "_"):
		err = data.Errorf(data.TagNotAllowed, "%s is not allowed on reserved database %s", name.Bytes(), database)
	}
	return r, err
}

func (x *execution) table() *data.Table {
	name := x.object.Required("table", rawjson.String)
	t := x.db.schema.Table(string(name.Bytes()))
	if t == nil {
		x.object.Failf("no table is named %s", name)
	}
	return t
}

// write makes one change to a row, if the caller may.
func (x *execution) write(w Write) *data.Error {
	if x.caller.Permit != nil {
		if err := x.caller.Permit(x.db.head, w); err != nil {
			return err
		}
	}
	x.put(w.Old, w.New)
	return nil
}

func (x *execution) insertOp() (result, *data.Error) {
	o := &x.object
	table, members := x.table(), o.Required("row", rawjson.Object)
	name, given := o.Identifier(o.Optional("uuid-name", rawjson.String)), o.Optional("uuid", rawjson.String)
	if err := o.Finish(); err != nil {
		return result{}, err
	}
	id, err := x.newID(table, name, given)
	if err != nil {
		return result{}, err
	}
	if x.values, err = x.parser.Values(x.values[:0], table, members); err != nil {
		return result{}, err
	}
	row := data.NewRow(table, id, slices.DeleteFunc(x.values, data.IsImplicit)...)
	for _, c := range table.Columns() {
		if c.Type().Min() > 0 && data.Identical(row.Get(c), c.Default()) {
			if err := data.CheckValue(c, data.Datum{}, c.Default()); err != nil {
				return result{}, data.Within(err, "the default does not fit")
			}
		}
	}
	return result{member: "uuid", id: id}, x.write(Write{Verb: data.Insert, New: row})
}

func (x *execution) newID(table *data.Table, name []byte, given rawjson.Value) (data.UUID, *data.Error) {
	id := data.NewUUID()
	if given != nil {
		var ok bool
		if id, ok = data.ParseUUIDBytes(given.Bytes()); !ok {
			return id, data.SyntaxErrorf(given, "%s is not a UUID", given)
		}
		if err := x.checkUnused(table, id); err != nil {
			return id, err
		}
	}
	if name == nil {
		return id, nil
	}
	s := x.symbol(name)
	if s.inserted {
		return id, data.Errorf(data.TagDuplicateName, "an earlier insert has uuid-name %s", name)
	}
	if s.inserted = true; given != nil {
		s.id = id
	}
	return s.id, nil
}

func (x *execution) updateOp() (result, *data.Error) {
	o := &x.object
	table, where, members := x.table(), o.Required("where", rawjson.Array), o.Required("row", rawjson.Object)
	err := o.Finish()
	if err == nil {
		x.values, err = x.parser.Values(x.values[:0], table, members)
	}
	if err != nil {
		return result{}, err
	}
	columns := make([]*data.Column, len(x.values))
	for i, v := range x.values {
		if err := checkMutable(v.Column); err != nil {
			return result{}, err
		}
		columns[i] = v.Column
	}
	return x.eachMatch(table, where, func(row *data.Row) *data.Error {
		for i, v := range x.values {
			x.values[i].Datum = data.Rebase(row.Get(v.Column), v.Datum)
		}
		return x.write(Write{Verb: data.Update, Old: row, New: data.Amend(row, x.values), Columns: columns})
	})
}

func (x *execution) deleteOp() (result, *data.Error) {
	table, where := x.table(), x.object.Required("where", rawjson.Array)
	if err := x.object.Finish(); err != nil {
		return result{}, err
	}
	return x.eachMatch(table, where, func(row *data.Row) *data.Error {
		return x.write(Write{Verb: data.Delete, Old: row})
	})
}

func (x *execution) eachMatch(t *data.Table, where rawjson.Value, do func(*data.Row) *data.Error) (result, *data.Error) {
	rows, err := x.query(t, where)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = do(rows[i])
	}
	return result{member: "count", count: len(rows)}, err
}

// commitOp has nothing to do, because every commit is durable.
func (x *execution) commitOp() (result, *data.Error) {
	x.object.Required("durable", rawjson.True)
	return result{}, x.object.Finish()
}

func (x *execution) abortOp() (result, *data.Error) {
	if err := x.object.Finish(); err != nil {
		return result{}, err
	}
	return result{}, data.Errorf(data.TagAborted, "aborted by request")
}

func (x *execution) commentOp() (result, *data.Error) {
	x.comments = append(x.comments, x.object.Required("comment", rawjson.String).Text())
	return result{}, x.object.Finish()
}

func (x *execution) assertOp() (result, *data.Error) {
	name := x.object.Identifier(x.object.Required("lock", rawjson.String))
	if err := x.object.Finish(); err != nil {
		return result{}, err
	}
	return result{}, assertLock(x.caller.Locks, string(name))
}
