package disk

import (
	"encoding/binary"
	"errors"
	"math"

	"ovngo/ovsdb/internal/data"
)

// The keys. NAME is a database's name, TABLE and COLUMN are positions in its
// stored schema, as two bytes.
//
//	format                                      the format version, in decimal
//	s NAME                                      the schema, as JSON
//	d NAME 0 h                                  the history, after a clean stop
//	d NAME 0 r TABLE UUID                       a row's small columns
//	d NAME 0 r TABLE UUID COLUMN key            one element of a large column: its value, if any
//	c NAME                                      in a cluster's member, a record of its state
//	l INDEX                                     in a cluster's member, an entry of the Raft log
const (
	recordPrefix = 'c'
	logPrefix    = 'l'
	formatKey    = "format"
	schemaPrefix = 's'
	dataPrefix   = 'd'
	historyMark  = 'h'
	rowMark      = 'r'

	// maxInline is the most elements of a column that are kept in the row's own record.
	maxInline = 32
)

func appendDataKey(dst []byte, s *data.Schema, mark byte) []byte {
	return append(append(append(dst, dataPrefix), s.Name()...), 0, mark)
}

func appendRowKey(dst []byte, row *data.Row) []byte {
	t, id := row.Table(), row.UUID()
	return append(binary.BigEndian.AppendUint16(appendDataKey(dst, t.Schema(), rowMark), uint16(t.Index())), id[:]...)
}

func appendAtom(dst []byte, a data.Atom) []byte {
	switch a.Kind() {
	case data.KindInteger, data.KindBoolean:
		return binary.AppendVarint(dst, a.Integer())
	case data.KindReal:
		return binary.BigEndian.AppendUint64(dst, math.Float64bits(a.Real()))
	case data.KindString:
		return append(binary.AppendUvarint(dst, uint64(len(a.Text()))), a.Text()...)
	case data.KindUUID:
		id := a.UUID()
		return append(dst, id[:]...)
	}
	return dst
}

// appendColumn appends a column's position, its number of elements and those.
func appendColumn(dst []byte, c *data.Column, d data.Datum) []byte {
	dst = binary.AppendUvarint(binary.AppendUvarint(dst, uint64(c.Index())), uint64(d.Len()))
	for key, value := range d.All() {
		dst = appendAtom(appendAtom(dst, key), value)
	}
	return dst
}

var errDamaged = errors.New("a record is damaged")

// A decoder consumes a record. Past its first error it returns zeros.
type decoder struct {
	rest  []byte
	err   error
	slots []data.Atom
}

func (d *decoder) more() bool { return len(d.rest) > 0 }

func (d *decoder) fail() { d.rest, d.err = nil, errDamaged }

// fixed returns the next n bytes, where n is at most 16.
func (d *decoder) fixed(n int) []byte {
	if len(d.rest) < n {
		d.fail()
		return make([]byte, n)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

func (d *decoder) uuid() data.UUID { return data.UUID(d.fixed(16)) }

func (d *decoder) uvarint() uint64 {
	n, size := binary.Uvarint(d.rest)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.rest = d.rest[size:]
	return n
}

// bytes returns a string of bytes that follows its length.
func (d *decoder) bytes() []byte {
	n := d.uvarint()
	if n > uint64(len(d.rest)) {
		d.fail()
		return nil
	}
	return d.fixed(int(n))
}

// pick returns the item at a decoded position. The list is not empty.
func pick[T any](d *decoder, list []T, position uint64) T {
	if position >= uint64(len(list)) {
		d.fail()
		position = 0
	}
	return list[position]
}

func (d *decoder) atom(kind data.Kind) data.Atom {
	switch kind {
	case data.KindInteger:
		n := d.uvarint()
		return data.Integer(int64(n>>1) ^ -int64(n&1))
	case data.KindBoolean:
		return data.Boolean(d.uvarint() != 0)
	case data.KindReal:
		return data.Real(math.Float64frombits(binary.BigEndian.Uint64(d.fixed(8))))
	case data.KindString:
		return data.String(data.InternText(d.bytes()))
	}
	return data.Reference(d.uuid())
}

// column is the inverse of appendColumn.
func (d *decoder) column(t *data.Table) data.Value {
	c := pick(d, t.Columns(), d.uvarint())
	typ := c.Type()
	d.slots = d.slots[:0]
	for n := d.uvarint(); n > 0 && d.err == nil; n-- {
		d.slots = append(d.slots, d.atom(typ.Key().Kind()))
		if typ.IsMap() {
			d.slots = append(d.slots, d.atom(typ.Value().Kind()))
		}
	}
	return data.Value{Column: c, Datum: data.InternSorted(d.slots, typ.IsMap())}
}
