package disk

import (
	"encoding/binary"
	"fmt"

	"ovngo/ovsdb/internal/data"
)

// Schemas returns the stored schemas by name.
func (d *Disk) Schemas() (map[string]*data.Schema, error) {
	schemas := map[string]*data.Schema{}
	return schemas, d.scan([]byte{schemaPrefix}, []byte{schemaPrefix + 1}, func(key, value []byte) error {
		s, err := data.ParseSchema(value)
		if err != nil {
			return fmt.Errorf("store %s: the schema of %s is damaged: %w", d.dir, key[1:], err)
		}
		schemas[s.Name()] = s
		return nil
	})
}

// Load returns the rows of a database, given a schema equal to its stored one.
func (d *Disk) Load(s *data.Schema) ([]*data.Row, error) {
	if len(s.Tables()) == 0 {
		return nil, nil
	}
	l, prefix := loader{schema: s}, appendDataKey(nil, s, rowMark)
	err := d.scan(prefix, appendDataKey(nil, s, rowMark+1), func(key, value []byte) error {
		if l.read(key[len(prefix):], value); l.key.err != nil || l.value.err != nil {
			return fmt.Errorf("key %q: %w", key, errDamaged)
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("store %s: %w", d.dir, err)
	}
	l.endRow()
	return l.rows, nil
}

// A loader assembles rows from their keys, which come in order: a row's record,
// then the elements of each of its large columns.
type loader struct {
	schema     *data.Schema
	rows       []*data.Row
	key, value decoder

	table    *data.Table // of the row in hand, or nil
	id       data.UUID
	values   []data.Value
	column   *data.Column // of elements, or nil
	elements []data.Atom
}

func (l *loader) read(key, value []byte) {
	l.key.rest, l.value.rest = key, value
	table := pick(&l.key, l.schema.Tables(), uint64(binary.BigEndian.Uint16(l.key.fixed(2))))
	id := l.key.uuid()
	if !l.key.more() {
		l.endRow()
		for l.table, l.id = table, id; l.value.more(); {
			l.values = append(l.values, l.value.column(table))
		}
		return
	}
	if table != l.table || id != l.id {
		l.key.fail()
		return
	}
	if c := pick(&l.key, table.Columns(), uint64(binary.BigEndian.Uint16(l.key.fixed(2)))); c != l.column {
		l.endColumn()
		l.column = c
	}
	typ := l.column.Type()
	if l.elements = append(l.elements, l.key.atom(typ.Key().Kind())); typ.IsMap() {
		l.elements = append(l.elements, l.value.atom(typ.Value().Kind()))
	}
}

func (l *loader) endColumn() {
	switch {
	case l.column == nil:
	case l.column.Type().IsMap():
		l.values = append(l.values, data.Value{Column: l.column, Datum: data.FromPairs(l.elements)})
	default:
		l.values = append(l.values, data.Value{Column: l.column, Datum: data.NewSet(l.elements...)})
	}
	l.column, l.elements = nil, l.elements[:0]
}

func (l *loader) endRow() {
	if l.endColumn(); l.table != nil {
		l.rows = append(l.rows, data.NewRow(l.table, l.id, l.values...))
	}
	l.table, l.values = nil, l.values[:0]
}
