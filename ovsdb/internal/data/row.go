package data

import (
	"crypto/sha256"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"sync/atomic"
	"unsafe"
)

// A Value is a datum for a column.
type Value struct {
	Column *Column
	Datum  Datum
}

// A Reader gives the columns of rows by UUID. An absent row reads as empty datums.
type Reader interface {
	Read(c *Column, row UUID) Datum
}

// A Row is one immutable row of a table.
type Row struct {
	id      UUID
	table   *Table
	version uint64
	// Of the first 64 columns, only those that are not at their default have a
	// bit here and a place in values. Any further ones all follow.
	present uint64
	values  *Datum
}

const sparseColumns = 64

var (
	lastVersion atomic.Uint64
	// versionSalt makes every _version new after a restart, as RFC 7047 allows.
	versionSalt = rand.Uint64()
)

// NewRow makes a row. Columns that are not given have their defaults.
func NewRow(t *Table, id UUID, values ...Value) *Row {
	return Restamp(Amend(&Row{id: id, table: t}, values))
}

// UUID returns the row's identity.
func (r *Row) UUID() UUID { return r.id }

// Table returns the table that the row is for.
func (r *Row) Table() *Table { return r.table }

// Get returns a column, or its default if it is not set. A nil Row has only empty columns.
func (r *Row) Get(c *Column) Datum {
	switch {
	case r == nil:
		return Datum{}
	case c.table != r.table:
		panic(foreignColumn(c, r.table))
	case c.index == uuidIndex:
		return uuidAt(&r.id)
	case c.index == versionIndex && r.version == byContent:
		digest := sha256.Sum256(AppendRow(nil, r, r.table.columns))
		return Single(Reference(UUID(digest[:16])))
	case c.index == versionIndex:
		return Single(Reference(uuidOf(versionSalt, r.version)))
	case c.index >= sparseColumns && r.values != nil:
		return r.stored(bits.OnesCount64(r.present) + c.index - sparseColumns)
	}
	if bit := uint64(1) << c.index; r.present&bit != 0 {
		return r.stored(bits.OnesCount64(r.present & (bit - 1)))
	}
	return c.initial
}

func (r *Row) stored(i int) Datum { return unsafe.Slice(r.values, i+1)[i] }

func foreignColumn(c *Column, t *Table) string {
	return fmt.Sprintf("ovsdb: column %s of schema %s is not one of the own columns of table %s", c, c.table.schema.name, t.name)
}

// Read makes a Row a Reader of itself. It ignores the UUID.
func (r *Row) Read(c *Column, _ UUID) Datum { return r.Get(c) }

// With returns a copy of the row with some columns replaced.
func (r *Row) With(values ...Value) *Row { return Restamp(Amend(r, values)) }

// String returns the row for display, without the columns at their default.
func (r *Row) String() string {
	text := r.table.name + " " + r.id.String()
	for _, c := range r.table.columns {
		if d := r.Get(c); !Identical(d, c.initial) {
			text += " " + c.name + "=" + d.String()
		}
	}
	return text
}

// Amend is With that keeps the _version: for the steps inside a transaction.
func Amend(r *Row, values []Value) *Row {
	columns := r.table.columns
	all := make([]Datum, 0, 32)
	for _, c := range columns {
		all = append(all, r.Get(c))
	}
	for _, v := range values {
		c, d := v.Column, v.Datum
		if c.table != r.table || c.index < 0 {
			panic(foreignColumn(c, r.table))
		}
		if d.Equal(c.initial) {
			d = c.initial
		}
		all[c.index] = d
	}
	amended, n := &Row{id: r.id, table: r.table, version: r.version}, 0
	for i, d := range all {
		if i >= sparseColumns || !Identical(d, columns[i].initial) {
			amended.present |= 1 << i
			all[n] = d
			n++
		}
	}
	if n > 0 {
		own := make([]Datum, n)
		copy(own, all)
		amended.values = &own[0]
	}
	return amended
}

// Restamp gives a new _version to a row that nobody else has seen yet.
func Restamp(r *Row) *Row {
	if r.version != byContent {
		r.version = lastVersion.Add(1)
	}
	return r
}

const byContent = ^uint64(0)

// VersionByContent makes the _version of a new row, and of all that are made
// from it, a digest of its columns, on which the members of a cluster agree.
func VersionByContent(r *Row) {
	if r.version != byContent {
		r.version = byContent
	}
}

// Differ reports whether two versions of a row differ in any of the columns.
func Differ(a, b *Row, columns []*Column) bool {
	if a == b {
		return false
	}
	for _, c := range columns {
		if !a.Get(c).Equal(b.Get(c)) {
			return true
		}
	}
	return false
}

// A Change is a row before and after. Old is nil if the row appeared, and New if it is gone.
type Change struct{ Old, New *Row }

// Latest returns the last version of the row that changed.
func Latest(c Change) *Row {
	if c.New != nil {
		return c.New
	}
	return c.Old
}
