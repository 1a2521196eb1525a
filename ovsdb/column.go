package ovsdb

import "ovngo/ovsdb/internal/data"

// TableOf is a table whose rows have type R.
type TableOf[R RowID] struct{ *Table }

// A ScalarColumn holds exactly one T in each row R.
type ScalarColumn[R RowID, T Scalar] struct{ *Column }

// Of reads the column.
func (c ScalarColumn[R, T]) Of(r Reader, row R) T {
	return ScalarOf[T](r.Read(c.Column, UUID(row)).First())
}

// To makes a value for the column.
func (c ScalarColumn[R, T]) To(value T) Value { return valueOf(c.Column, data.Single(AtomOf(value))) }

// An OptionalColumn holds at most one T in each row R.
type OptionalColumn[R RowID, T Scalar] struct{ *Column }

// Of reads the column, and reports whether it is set.
func (c OptionalColumn[R, T]) Of(r Reader, row R) (T, bool) {
	d := r.Read(c.Column, UUID(row))
	return ScalarOf[T](d.First()), d.Len() > 0
}

// To makes a value for the column.
func (c OptionalColumn[R, T]) To(value T) Value { return valueOf(c.Column, data.Single(AtomOf(value))) }

// Unset makes the empty value for the column.
func (c OptionalColumn[R, T]) Unset() Value { return Value{Column: c.Column} }

// A SetColumn holds a set of T in each row R.
type SetColumn[R RowID, T Scalar] struct{ *Column }

// Of reads the column.
func (c SetColumn[R, T]) Of(r Reader, row R) Set[T] { return Set[T]{r.Read(c.Column, UUID(row))} }

// To makes a value for the column.
func (c SetColumn[R, T]) To(members ...T) Value {
	atoms := make([]Atom, 0, 8)
	for _, member := range members {
		atoms = append(atoms, AtomOf(member))
	}
	return valueOf(c.Column, NewSet(atoms...))
}

// From makes a value for the column that shares the memory of s.
func (c SetColumn[R, T]) From(s Set[T]) Value { return valueOf(c.Column, s.datum) }

// A RefColumn holds one reference to a row T, optional or not, in each row R.
type RefColumn[R, T RowID] struct{ *Column }

// Of reads the column. The result is zero if it is not set.
func (c RefColumn[R, T]) Of(r Reader, row R) T { return T(r.Read(c.Column, UUID(row)).First().UUID()) }

// To makes a value for the column. A zero target unsets it.
func (c RefColumn[R, T]) To(target T) Value {
	if UUID(target).IsZero() {
		return valueOf(c.Column, c.Default())
	}
	return valueOf(c.Column, data.InternSorted([]Atom{Reference(UUID(target))}, false))
}

// A RefsColumn holds a set of references to rows T in each row R.
type RefsColumn[R, T RowID] struct{ *Column }

// Of reads the column.
func (c RefsColumn[R, T]) Of(r Reader, row R) Refs[T] { return Refs[T]{r.Read(c.Column, UUID(row))} }

// To makes a value for the column.
func (c RefsColumn[R, T]) To(targets ...T) Value {
	atoms := make([]Atom, 0, 8)
	for _, target := range targets {
		atoms = append(atoms, Reference(UUID(target)))
	}
	return valueOf(c.Column, NewSet(atoms...))
}

// From makes a value for the column that shares the memory of s.
func (c RefsColumn[R, T]) From(s Refs[T]) Value { return valueOf(c.Column, s.datum) }

// A MapColumn holds a map from K to V in each row R.
type MapColumn[R RowID, K, V Scalar] struct{ *Column }

// Of reads the column.
func (c MapColumn[R, K, V]) Of(r Reader, row R) Map[K, V] {
	return Map[K, V]{r.Read(c.Column, UUID(row))}
}

// To makes a value for the column.
func (c MapColumn[R, K, V]) To(pairs map[K]V) Value {
	slots := make([]Atom, 0, 16)
	for key, value := range pairs {
		slots = append(slots, AtomOf(key), AtomOf(value))
	}
	return valueOf(c.Column, data.FromPairs(slots))
}

// From makes a value for the column that shares the memory of m.
func (c MapColumn[R, K, V]) From(m Map[K, V]) Value { return valueOf(c.Column, m.datum) }

func valueOf(c *Column, d Datum) Value { return Value{Column: c, Datum: d} }
