// Package data is OVSDB's data model (RFC 7047, sections 3 and 5.1): atoms,
// sets and maps, schemas, rows, conditions and transactions, with their JSON
// forms.
//
// Package ovsdb publishes these types by alias, so every exported method here
// is public API. What only the server and the client need is a function.
package data

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
)

// A UUID names a row.
type UUID [16]byte

// NewUUID returns a random (version 4) UUID.
func NewUUID() UUID { return uuidOf(rand.Uint64()&^0xf000|0x4000, rand.Uint64()>>2|1<<63) }

func uuidOf(high, low uint64) (u UUID) {
	binary.BigEndian.PutUint64(u[:8], high)
	binary.BigEndian.PutUint64(u[8:], low)
	return u
}

// ParseUUID reads the 36-character form.
func ParseUUID(text string) (UUID, error) {
	u, ok := parseUUID([]byte(text))
	if !ok {
		return UUID{}, fmt.Errorf("%q is not a UUID", text)
	}
	return u, nil
}

// uuidGroups holds the bounds of the hyphenated groups, in bytes.
var uuidGroups = [...]int{0, 4, 6, 8, 10, 16}

func parseUUID(text []byte) (u UUID, ok bool) {
	if len(text) != 36 {
		return u, false
	}
	for g := range 5 {
		from, to := uuidGroups[g], uuidGroups[g+1]
		if _, err := hex.Decode(u[from:to], text[2*from+g:2*to+g]); err != nil || g > 0 && text[2*from+g-1] != '-' {
			return u, false
		}
	}
	return u, true
}

// AppendUUID appends the 36-character form, without quotes.
func AppendUUID(dst []byte, u UUID) []byte {
	for g := range 5 {
		if g > 0 {
			dst = append(dst, '-')
		}
		dst = hex.AppendEncode(dst, u[uuidGroups[g]:uuidGroups[g+1]])
	}
	return dst
}

// String returns the 36-character form.
func (u UUID) String() string { return string(AppendUUID(make([]byte, 0, 36), u)) }

// IsZero reports whether every bit is zero.
func (u UUID) IsZero() bool { return u == UUID{} }

// Compare orders UUIDs as their strings are ordered.
func (u UUID) Compare(other UUID) int {
	if a, b := u.high(), other.high(); a != b {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(u.low(), other.low())
}

func (u UUID) high() uint64 { return binary.BigEndian.Uint64(u[:8]) }
func (u UUID) low() uint64  { return binary.BigEndian.Uint64(u[8:]) }
