package ovsdb

import (
	"iter"
	"slices"

	"ovngo/ovsdb/internal/data"
)

// A RowID is the UUID of a row, typed by its table.
type RowID interface{ ~[16]byte }

// A Set is a typed view of a Datum. The zero Set is empty.
type Set[T Scalar] struct{ datum Datum }

// SetOf views a datum as a set.
func SetOf[T Scalar](d Datum) Set[T] { return Set[T]{d} }

// Len counts the members.
func (s Set[T]) Len() int { return s.datum.Len() }

// Has reports whether member is in the set.
func (s Set[T]) Has(member T) bool { return s.datum.Has(AtomOf(member)) }

// All yields the members in order.
func (s Set[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		data.Each(s.datum, func(key, _ Atom) bool { return yield(ScalarOf[T](key)) })
	}
}

// Slice returns the members in order, or nil if there are none.
func (s Set[T]) Slice() []T { return slices.AppendSeq(slices.Grow([]T(nil), s.Len()), s.All()) }

// Datum returns what is viewed.
func (s Set[T]) Datum() Datum { return s.datum }

// Refs is a typed view of a set of references to one table. The zero Refs is empty.
type Refs[T RowID] struct{ datum Datum }

// RefsOf views a datum as a set of references.
func RefsOf[T RowID](d Datum) Refs[T] { return Refs[T]{d} }

// Len counts the references.
func (s Refs[T]) Len() int { return s.datum.Len() }

// Has reports whether row is referred to.
func (s Refs[T]) Has(row T) bool { return s.datum.Has(Reference(UUID(row))) }

// All yields the references in order of UUID.
func (s Refs[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		data.Each(s.datum, func(key, _ Atom) bool { return yield(T(key.UUID())) })
	}
}

// Slice returns the references in order, or nil if there are none.
func (s Refs[T]) Slice() []T { return slices.AppendSeq(slices.Grow([]T(nil), s.Len()), s.All()) }

// Datum returns what is viewed.
func (s Refs[T]) Datum() Datum { return s.datum }

// A Map is a typed view of a Datum. The zero Map is empty.
type Map[K, V Scalar] struct{ datum Datum }

// MapOf views a datum as a map.
func MapOf[K, V Scalar](d Datum) Map[K, V] { return Map[K, V]{d} }

// Len counts the pairs.
func (m Map[K, V]) Len() int { return m.datum.Len() }

// Get returns the value of a key, or zero if it is absent.
func (m Map[K, V]) Get(key K) V {
	value, _ := m.Lookup(key)
	return value
}

// Lookup returns the value of a key, and whether it is there.
func (m Map[K, V]) Lookup(key K) (V, bool) {
	value, ok := m.datum.Get(AtomOf(key))
	return ScalarOf[V](value), ok
}

// All yields the pairs in key order.
func (m Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		data.Each(m.datum, func(key, value Atom) bool { return yield(ScalarOf[K](key), ScalarOf[V](value)) })
	}
}

// Datum returns what is viewed.
func (m Map[K, V]) Datum() Datum { return m.datum }
