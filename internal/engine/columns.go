package engine

import "ovngo/ovsdb"

// The indexes of this file follow a column element by element, so that one
// more member of a large set is one change. Each call declares a new index.

func indexColumn[K, V comparable](p *Program, c *ovsdb.Column, entry func(ovsdb.UUID, ovsdb.Atom) (K, V)) Index[K, V] {
	d := p.follow(c.Table())
	x := NewIndex[K, V](p, c.Table().Name()+"."+c.Name())
	d.indexes = append(d.indexes, columnIndex{c, func(e *Engine, row ovsdb.UUID, element ovsdb.Atom, added bool) {
		k, v := entry(row, element)
		adjust(stateOf(e, x).pairs, pair[K, V]{k, v}, added)
	}})
	return x
}

// Members indexes the rows that each row refers to: a switch's ports.
func Members[R, T ovsdb.RowID](p *Program, c ovsdb.RefsColumn[R, T]) Index[R, T] {
	return indexColumn(p, c.Column, func(row ovsdb.UUID, element ovsdb.Atom) (R, T) { return R(row), T(element.UUID()) })
}

// Owners indexes the rows that list each row: a port's switches.
func Owners[R, T ovsdb.RowID](p *Program, c ovsdb.RefsColumn[R, T]) Index[T, R] {
	return referrers[R, T](p, c.Column)
}

// Referrers indexes the rows that point at each row: a datapath's port bindings.
func Referrers[R, T ovsdb.RowID](p *Program, c ovsdb.RefColumn[R, T]) Index[T, R] {
	return referrers[R, T](p, c.Column)
}

func referrers[R, T ovsdb.RowID](p *Program, c *ovsdb.Column) Index[T, R] {
	return indexColumn(p, c, func(row ovsdb.UUID, element ovsdb.Atom) (T, R) { return T(element.UUID()), R(row) })
}

// Elements indexes the values in each row's set: an address set's addresses.
func Elements[R ovsdb.RowID, T ovsdb.Scalar](p *Program, c ovsdb.SetColumn[R, T]) Index[R, T] {
	return indexColumn(p, c.Column, func(row ovsdb.UUID, element ovsdb.Atom) (R, T) { return R(row), ovsdb.ScalarOf[T](element) })
}

// By indexes rows by the value of a column: ports by name.
func By[R ovsdb.RowID, T ovsdb.Scalar](p *Program, c ovsdb.ScalarColumn[R, T]) Index[T, R] {
	return indexColumn(p, c.Column, func(row ovsdb.UUID, element ovsdb.Atom) (T, R) { return ovsdb.ScalarOf[T](element), R(row) })
}
