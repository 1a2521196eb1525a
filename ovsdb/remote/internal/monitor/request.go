// Package monitor reads the requests of RFC 7047 section 4.1.5 and ovsdb-server(7), and writes the updates that
// they ask for.
package monitor

import (
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// An event is what happened to a row.
type event int

const (
	initial event = iota
	inserted
	deleted
	modified
	events
)

var eventNames = [events]string{"initial", "insert", "delete", "modify"}

// A Table is what one monitor wants of one table.
type Table struct {
	Table   *ovsdb.Table
	Columns []*ovsdb.Column // never nil
	Where   []data.Clause   // ORed; nil selects all rows

	selected [events]bool
	reported [events][]*ovsdb.Column
	shape    *shape
}

// Parse reads <monitor-requests>, or <monitor-cond-requests> if conditional is set.
func Parse(schema *ovsdb.Schema, requests rawjson.Value, conditional bool) ([]*Table, *ovsdb.Error) {
	return parseTables(schema, requests, func(t *Table, o *data.Object) *ovsdb.Error {
		var where rawjson.Value
		if conditional {
			where = o.Optional("where", rawjson.Array)
		}
		columns, choice := o.Optional("columns", rawjson.Array), o.Optional("select", rawjson.Object)
		if err := o.Finish(); err != nil {
			return err
		}
		if err := t.addColumns(columns, choice); err != nil {
			return err
		}
		return t.addWhere(where)
	})
}

// ParseChange reads <monitor-cond-update-requests>. Only Table and Where are set in the result.
func ParseChange(schema *ovsdb.Schema, requests rawjson.Value) ([]*Table, *ovsdb.Error) {
	return parseTables(schema, requests, func(t *Table, o *data.Object) *ovsdb.Error {
		if o.Optional("columns", rawjson.Array) != nil {
			o.Failf("a monitor's columns cannot be changed")
		}
		where := o.Optional("where", rawjson.Array)
		if err := o.Finish(); err != nil {
			return err
		}
		return t.addWhere(where)
	})
}

func parseTables(schema *ovsdb.Schema, requests rawjson.Value, add func(*Table, *data.Object) *ovsdb.Error) ([]*Table, *ovsdb.Error) {
	if requests.Kind() != rawjson.Object {
		return nil, data.SyntaxErrorf(requests, "monitor requests must be an object")
	}
	var tables []*Table
	var o data.Object
	for name, list := range requests.Members() {
		t := &Table{Table: schema.Table(string(name)), Columns: []*ovsdb.Column{}}
		if t.Table == nil {
			return nil, data.Errorf(data.TagSyntax, "no table named %.100s", name)
		}
		each := list.Elements()
		if list.Kind() != rawjson.Array {
			each = slices.Values([]rawjson.Value{list})
		}
		for request := range each {
			o.Reset(request, "monitor request for table "+t.Table.Name())
			if err := add(t, &o); err != nil {
				return nil, err
			}
		}
		if slices.ContainsFunc(t.Where, func(c data.Clause) bool { return c.Function == data.True }) {
			t.Where = nil
		}
		tables = append(slices.DeleteFunc(tables, func(other *Table) bool { return other.Table == t.Table }), t)
	}
	return tables, nil
}

func (t *Table) addWhere(where rawjson.Value) *ovsdb.Error {
	if where == nil {
		return nil
	}
	clauses, err := new(data.Parser).Clauses(t.Table, where)
	if len(clauses) == 0 {
		clauses = []data.Clause{{Function: data.True}}
	}
	t.Where = append(t.Where, clauses...)
	return err
}

func (t *Table) addColumns(names, choice rawjson.Value) *ovsdb.Error {
	var o data.Object
	if choice == nil {
		choice = rawjson.Value("{}")
	}
	o.Reset(choice, "monitor select for table "+t.Table.Name())
	var wanted [events]bool
	for e, name := range eventNames {
		wanted[e] = o.Boolean(name, true)
		t.selected[e] = t.selected[e] || wanted[e]
	}
	if err := o.Finish(); err != nil {
		return err
	}
	var columns []*ovsdb.Column
	if names == nil {
		columns = append(slices.Clone(t.Table.Columns()), data.VersionColumn(t.Table))
	}
	for name := range names.Elements() {
		c := t.Table.Column(name.Text())
		if c == nil {
			return data.SyntaxErrorf(names, "table %s has no column %.100s", t.Table, name)
		}
		if columns = append(columns, c); len(columns) > len(t.Table.Columns())+2 {
			break // one is repeated
		}
	}
	for _, c := range columns {
		if slices.Contains(t.Columns, c) {
			return data.SyntaxErrorf(names, "column %s is mentioned more than once", c)
		}
		t.Columns = append(t.Columns, c)
		for e := range events {
			if wanted[e] {
				t.reported[e] = append(t.reported[e], c)
			}
		}
	}
	return nil
}
