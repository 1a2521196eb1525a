package data

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// A Kind is one of the five atomic types. The zero Kind is that of the zero Atom.
type Kind uint8

// The atomic types of RFC 7047, section 3.2. Their numbers are part of the storage format.
const (
	KindInteger Kind = iota + 1
	KindReal
	KindBoolean
	KindString
	KindUUID
)

var kindNames = [...]string{"void", "integer", "real", "boolean", "string", "uuid"}

// String returns the name that schemas use.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return kindNames[0]
	}
	return kindNames[k]
}

// An Atom is one integer, real, boolean, string or UUID. Atoms can be compared
// with ==. The zero Atom is no value; reading it gives zeros.
type Atom struct {
	text string
	id   UUID // a number lives in the first eight bytes
	kind Kind
}

func number(kind Kind, bits uint64) Atom { return Atom{id: uuidOf(bits, 0), kind: kind} }

// Integer makes an integer atom.
func Integer(n int64) Atom { return number(KindInteger, uint64(n)) }

// Real makes a real atom.
func Real(f float64) Atom {
	if f == 0 {
		f = 0 // negative zero must be equal under ==
	}
	return number(KindReal, math.Float64bits(f))
}

// Boolean makes a boolean atom.
func Boolean(b bool) Atom {
	if b {
		return number(KindBoolean, 1)
	}
	return number(KindBoolean, 0)
}

// String makes a string atom.
func String(text string) Atom { return Atom{text: text, kind: KindString} }

// Reference makes a UUID atom.
func Reference(id UUID) Atom { return Atom{id: id, kind: KindUUID} }

// Kind returns the atom's type.
func (a Atom) Kind() Kind { return a.kind }

// Integer returns the value of an integer atom.
func (a Atom) Integer() int64 { return int64(a.id.high()) }

// Real returns the value of a real atom.
func (a Atom) Real() float64 { return math.Float64frombits(a.id.high()) }

// Boolean returns the value of a boolean atom.
func (a Atom) Boolean() bool { return a.id.high() != 0 }

// Text returns the value of a string atom.
func (a Atom) Text() string { return a.text }

// UUID returns the value of a UUID atom.
func (a Atom) UUID() UUID { return a.id }

// Compare orders atoms by type, then by value.
func (a Atom) Compare(b Atom) int {
	if a.kind != b.kind {
		return cmp.Compare(a.kind, b.kind)
	}
	switch a.kind {
	case KindString:
		return strings.Compare(a.text, b.text)
	case KindUUID:
		return a.id.Compare(b.id)
	case KindReal:
		return cmp.Compare(a.Real(), b.Real())
	}
	return cmp.Compare(a.Integer(), b.Integer())
}

// String returns the atom for display. Strings are quoted.
func (a Atom) String() string {
	switch a.kind {
	case KindInteger:
		return strconv.FormatInt(a.Integer(), 10)
	case KindReal:
		return strconv.FormatFloat(a.Real(), 'g', -1, 64)
	case KindBoolean:
		return strconv.FormatBool(a.Boolean())
	case KindString:
		return strconv.Quote(a.text)
	case KindUUID:
		return a.id.String()
	}
	return "void"
}
