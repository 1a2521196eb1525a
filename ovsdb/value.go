package ovsdb

import "ovngo/ovsdb/internal/data"

type (
	// A UUID names a row. It has String, IsZero and Compare.
	UUID = data.UUID

	// An Atom is one integer, real, boolean, string or UUID, read with Integer,
	// Real, Boolean, Text or UUID. Atoms can be compared with == and ordered with
	// Compare, and making one never allocates.
	Atom = data.Atom

	// A Kind is one of the five atomic types.
	Kind = data.Kind

	// A Datum is an immutable set or map of atoms, in key order. A scalar is a set
	// of one, and the zero Datum is empty. It is read with Len, First, Has, Get,
	// All and Equal. With, WithPair and Without return a new version, which shares
	// all but the changed part with the old one.
	Datum = data.Datum
)

// The atomic types.
const (
	KindInteger = data.KindInteger
	KindReal    = data.KindReal
	KindBoolean = data.KindBoolean
	KindString  = data.KindString
	KindUUID    = data.KindUUID
)

// NewUUID returns a random UUID.
func NewUUID() UUID { return data.NewUUID() }

// ParseUUID reads the 36-character form.
func ParseUUID(text string) (UUID, error) { return data.ParseUUID(text) }

// Integer makes an integer atom.
func Integer(n int64) Atom { return data.Integer(n) }

// Real makes a real atom.
func Real(f float64) Atom { return data.Real(f) }

// Boolean makes a boolean atom.
func Boolean(b bool) Atom { return data.Boolean(b) }

// String makes a string atom.
func String(text string) Atom { return data.String(text) }

// Reference makes a UUID atom.
func Reference(id UUID) Atom { return data.Reference(id) }

// NewSet makes a set. It sorts the atoms and drops duplicates.
func NewSet(atoms ...Atom) Datum { return data.NewSet(atoms...) }

// NewMap makes a map from keys and as many values. Of equal keys the first is kept.
func NewMap(keys, values []Atom) Datum { return data.NewMap(keys, values) }

// Diff yields, in key order, the elements that only old has (added is false)
// and those that only new has. A changed value of a map is both, removal first.
// Between versions of one large Datum it costs only as much as they differ.
func Diff(old, new Datum, yield func(key, value Atom, added bool)) { data.Diff(old, new, yield) }

// A Scalar is the Go form of an atom.
type Scalar interface {
	int64 | float64 | bool | string | UUID
}

// AtomOf makes an atom of a Go value.
func AtomOf[T Scalar](value T) Atom {
	switch v := any(&value).(type) {
	case *string:
		return String(*v)
	case *int64:
		return Integer(*v)
	case *bool:
		return Boolean(*v)
	case *float64:
		return Real(*v)
	default:
		return Reference(*v.(*UUID))
	}
}

// ScalarOf returns the Go value of an atom. The zero Atom gives the zero value.
func ScalarOf[T Scalar](a Atom) (value T) {
	switch v := any(&value).(type) {
	case *string:
		*v = a.Text()
	case *int64:
		*v = a.Integer()
	case *bool:
		*v = a.Boolean()
	case *float64:
		*v = a.Real()
	case *UUID:
		*v = a.UUID()
	}
	return value
}
