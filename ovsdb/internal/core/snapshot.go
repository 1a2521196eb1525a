// Package core runs databases: it executes transactions, keeps their
// constraints, makes commits durable and passes them to those who watch.
//
// A commit takes this path:
//
//	Database.writer held:  execute -> check -> journal.append -> ahead feed
//	journal goroutine:     one fsync for all that wait -> durable feed -> wake the committers
//
// Locks are taken in the order Store.mu, Database.writer, journal.mu or
// feed.mu. A commit is a list of row changes that does not depend on the request
// behind it, so it is also what a replica needs.
package core

import (
	"iter"

	"github.com/tidwall/btree"

	"ovngo/ovsdb/internal/data"
)

type rowEntry struct {
	id  data.UUID
	row *data.Row
}

type rowTree = btree.BTreeG[rowEntry]

// treeDegree keeps nodes small, since each commit copies one at every level.
const treeDegree = 16

func newRowTree() *rowTree {
	less := func(a, b rowEntry) bool { return a.id.Compare(b.id) < 0 }
	return btree.NewBTreeGOptions(less, btree.Options{NoLocks: true, Degree: treeDegree})
}

// A Snapshot is a database as of one commit. It never changes.
type Snapshot struct {
	schema *data.Schema
	id     data.UUID
	tables []*rowTree
}

// Schema returns the schema of the rows.
func (s *Snapshot) Schema() *data.Schema { return s.schema }

// ID returns the transaction id of the last commit included.
func (s *Snapshot) ID() data.UUID { return s.id }

func (s *Snapshot) tree(t *data.Table) *rowTree {
	if t.Schema() != s.schema {
		panic(foreignTable(s.schema, t))
	}
	return s.tables[t.Index()]
}

func foreignTable(s *data.Schema, t *data.Table) string {
	return "ovsdb: table " + t.Name() + " is not from the Schema that database " + s.Name() + " was opened with"
}

// Row returns a row, or nil.
func (s *Snapshot) Row(t *data.Table, id data.UUID) *data.Row {
	entry, _ := s.tree(t).Get(rowEntry{id: id})
	return entry.row
}

// Read returns a column of a row. An absent row has only empty columns.
func (s *Snapshot) Read(c *data.Column, id data.UUID) data.Datum { return s.Row(c.Table(), id).Get(c) }

// Rows yields the rows of a table in order of UUID.
func (s *Snapshot) Rows(t *data.Table) iter.Seq[*data.Row] {
	return func(yield func(*data.Row) bool) {
		s.tree(t).Scan(func(entry rowEntry) bool { return yield(entry.row) })
	}
}

// Count returns the number of rows in a table.
func (s *Snapshot) Count(t *data.Table) int { return s.tree(t).Len() }
