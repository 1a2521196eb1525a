// Package dbfile reads and writes the database files of Open vSwitch's
// ovsdb-server, which ovsdb(5) describes, and fits their contents to another schema.
package dbfile

import (
	"maps"
	"slices"

	"ovngo/ovsdb"
)

// Contents are a schema and its rows, in memory. They serve one goroutine at a time.
type Contents struct {
	schema *ovsdb.Schema
	tables []map[ovsdb.UUID]*ovsdb.Row // by Table.Index
}

// NewContents returns a database that has the given rows of schema.
func NewContents(schema *ovsdb.Schema, rows ...*ovsdb.Row) *Contents {
	c := &Contents{schema: schema, tables: make([]map[ovsdb.UUID]*ovsdb.Row, len(schema.Tables()))}
	for i := range c.tables {
		c.tables[i] = map[ovsdb.UUID]*ovsdb.Row{}
	}
	for _, r := range rows {
		c.Put(r)
	}
	return c
}

// Schema returns the schema of the rows.
func (c *Contents) Schema() *ovsdb.Schema { return c.schema }

// Len counts the rows of all tables.
func (c *Contents) Len() int {
	n := 0
	for _, rows := range c.tables {
		n += len(rows)
	}
	return n
}

// Row returns one row, or nil.
func (c *Contents) Row(t *ovsdb.Table, id ovsdb.UUID) *ovsdb.Row { return c.table(t)[id] }

// Rows returns the rows of a table in order of UUID. A nil table has none.
func (c *Contents) Rows(t *ovsdb.Table) []*ovsdb.Row {
	if t == nil {
		return nil
	}
	return slices.SortedFunc(maps.Values(c.table(t)), func(a, b *ovsdb.Row) int { return a.UUID().Compare(b.UUID()) })
}

// Put adds a row, or replaces the one that has its UUID. It checks no constraint.
func (c *Contents) Put(r *ovsdb.Row) { c.table(r.Table())[r.UUID()] = r }

func (c *Contents) remove(r *ovsdb.Row) { delete(c.table(r.Table()), r.UUID()) }

func (c *Contents) table(t *ovsdb.Table) map[ovsdb.UUID]*ovsdb.Row {
	if t.Schema() != c.schema {
		panic("dbfile: table " + t.Name() + " belongs to another schema")
	}
	return c.tables[t.Index()]
}
