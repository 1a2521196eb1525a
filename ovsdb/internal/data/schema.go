package data

import (
	"math"
	"slices"
)

// Unlimited is the maximum of a column or table that has none.
const Unlimited = math.MaxInt

// A Schema describes a database. It never changes, nor may the slices that it and its parts return.
type Schema struct {
	name, version, checksum string
	tables                  []*Table
	byName                  map[string]*Table
	json                    []byte
}

// Name returns the name of the database.
func (s *Schema) Name() string { return s.name }

// Version returns "x.y.z", or "" if the schema has no version.
func (s *Schema) Version() string { return s.version }

// Tables returns the tables in order of name.
func (s *Schema) Tables() []*Table { return s.tables }

// Table returns the named table, or nil.
func (s *Schema) Table(name string) *Table { return s.byName[name] }

// JSON returns the schema as a server sends it: compact, sorted, without defaults.
func (s *Schema) JSON() []byte { return slices.Clone(s.json) }

// A Table describes one table of a schema.
type Table struct {
	schema        *Schema
	name          string
	index         int
	columns       []*Column
	byName        map[string]*Column
	uuid, version *Column
	root          bool
	maxRows       int
	indexes       [][]*Column
}

// Name returns the table's name.
func (t *Table) Name() string { return t.name }

// String returns the table's name.
func (t *Table) String() string { return t.name }

// Schema returns the schema that has the table.
func (t *Table) Schema() *Schema { return t.schema }

// Index returns the table's position in Schema.Tables.
func (t *Table) Index() int { return t.index }

// Columns returns the columns in order of name, without _uuid and _version.
func (t *Table) Columns() []*Column { return t.columns }

// Column returns the named column, or nil. It also knows _uuid and _version.
func (t *Table) Column(name string) *Column { return t.byName[name] }

// IsRoot reports whether rows exist without being referred to.
func (t *Table) IsRoot() bool { return t.root }

// MaxRows returns the most rows allowed, or Unlimited.
func (t *Table) MaxRows() int { return t.maxRows }

// Indexes returns the groups of columns whose values are unique.
func (t *Table) Indexes() [][]*Column { return t.indexes }

// UUIDColumn returns a table's _uuid column.
func UUIDColumn(t *Table) *Column { return t.uuid }

// VersionColumn returns a table's _version column.
func VersionColumn(t *Table) *Column { return t.version }

// The indexes of the two columns that every table has.
const (
	uuidIndex    = -1
	versionIndex = -2
)

// A Column describes one column of a table.
type Column struct {
	table              *Table
	name               string
	index              int
	typ                Type
	initial            Datum
	mutable, ephemeral bool
}

// Name returns the column's name.
func (c *Column) Name() string { return c.name }

// String returns "Table.column".
func (c *Column) String() string { return c.table.name + "." + c.name }

// Table returns the table that has the column.
func (c *Column) Table() *Table { return c.table }

// Index returns the column's position in Table.Columns. It is negative for _uuid and _version.
func (c *Column) Index() int { return c.index }

// Default returns the value of the column in a row that does not set it.
func (c *Column) Default() Datum { return c.initial }

// Type returns what the column may hold.
func (c *Column) Type() *Type { return &c.typ }

// IsMutable reports whether the column may change after its row is inserted.
func (c *Column) IsMutable() bool { return c.mutable }

// IsEphemeral reports whether the column is left out of storage.
func (c *Column) IsEphemeral() bool { return c.ephemeral }

// A Type describes a set or map.
type Type struct {
	key, value *BaseType
	min, max   int
}

// Key returns the type of a set's members or a map's keys.
func (t *Type) Key() *BaseType { return t.key }

// Value returns the type of a map's values, or nil for a set.
func (t *Type) Value() *BaseType { return t.value }

// Min returns the fewest elements allowed: 0 or 1.
func (t *Type) Min() int { return t.min }

// Max returns the most elements allowed, or Unlimited.
func (t *Type) Max() int { return t.max }

// IsMap reports whether elements have values.
func (t *Type) IsMap() bool { return t.value != nil }

// IsScalar reports whether the type is exactly one atom.
func (t *Type) IsScalar() bool { return t.value == nil && t.min == 1 && t.max == 1 }

// A BaseType describes an atom and its constraints.
type BaseType struct {
	kind      Kind
	enum      Datum
	low, high Atom // bounds of a number, or of a string's length; zero when there is none
	refName   string
	refTable  *Table
	weak      bool
}

// Kind returns the atomic type.
func (b *BaseType) Kind() Kind { return b.kind }

// Enum returns the values allowed. It is empty if all are.
func (b *BaseType) Enum() Datum { return b.enum }

// Range returns the bounds of a number, or of a string's length. A missing bound is the zero Atom.
func (b *BaseType) Range() (low, high Atom) { return b.low, b.high }

// RefTable returns the table that a UUID refers to, or nil.
func (b *BaseType) RefTable() *Table { return b.refTable }

// IsWeak reports whether a reference vanishes with its target instead of keeping it alive.
func (b *BaseType) IsWeak() bool { return b.weak }

// SetType makes the type of an operand: a set, or with value a map.
func SetType(key, value *BaseType, min, max int) Type { return Type{key, value, min, max} }

// PlainType makes the type of one atom without constraints.
func PlainType(kind Kind) Type { return Type{key: &BaseType{kind: kind}, min: 1, max: 1} }
