package ovsdb

import "ovngo/ovsdb/internal/data"

type (
	// A Schema describes a database: Name, Version, Tables, Table and JSON. It
	// never changes. Tables and columns are told apart by address, so a database
	// and its users must hold the same *Schema.
	Schema = data.Schema

	// A Table describes one table: Name, Schema, Index, Columns, Column, IsRoot, MaxRows and Indexes.
	Table = data.Table

	// A Column describes one column: Name, Table, Index, Default, Type, IsMutable and IsEphemeral.
	Column = data.Column

	// A Type describes what a column holds: Key, Value, Min, Max, IsMap and IsScalar.
	Type = data.Type

	// A BaseType describes a key or value: Kind, Enum, Range, RefTable and IsWeak.
	BaseType = data.BaseType

	// A Value is a Datum for a Column.
	Value = data.Value

	// A Row is one immutable row: UUID, Table, Get and With. It is a Reader of
	// itself. Using it with a column of another table panics.
	Row = data.Row

	// A Reader gives the columns of rows by UUID, with Read(c *Column, row UUID)
	// Datum. An absent row reads as empty datums.
	Reader = data.Reader
)

// Unlimited is the maximum of a column or table that has none.
const Unlimited = data.Unlimited

// ParseSchema reads a schema in the JSON form of RFC 7047, section 3.2.
func ParseSchema(text []byte) (*Schema, error) { return data.ParseSchema(text) }

// NewRow makes a row. Columns that are not given have their defaults.
func NewRow(t *Table, id UUID, values ...Value) *Row { return data.NewRow(t, id, values...) }
