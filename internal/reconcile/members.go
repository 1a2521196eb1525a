package reconcile

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Members is a set column of an owned table that rules fill one member at a
// time. It is written as members inserted and deleted, never as a whole.
type Members[R ovsdb.RowID, T any] struct {
	wanted engine.Index[ovsdb.UUID, ovsdb.Atom]
	atom   func(T) ovsdb.Atom
}

type memberColumn struct {
	column *ovsdb.Column
	wanted engine.Index[ovsdb.UUID, ovsdb.Atom]
}

// OwnSet declares that the program owns a set of values in t's rows.
func OwnSet[R ovsdb.RowID, T ovsdb.Scalar](t Table[R], c ovsdb.SetColumn[R, T]) Members[R, T] {
	return Members[R, T]{t.ownMembers(c.Column), ovsdb.AtomOf[T]}
}

// OwnRefs declares that the program owns a set of references in t's rows.
func OwnRefs[R, T ovsdb.RowID](t Table[R], c ovsdb.RefsColumn[R, T]) Members[R, T] {
	return Members[R, T]{t.ownMembers(c.Column), func(row T) ovsdb.Atom { return ovsdb.Reference(ovsdb.UUID(row)) }}
}

func (t *ownedTable) ownMembers(c *ovsdb.Column) engine.Index[ovsdb.UUID, ovsdb.Atom] {
	wanted := engine.NewIndex[ovsdb.UUID, ovsdb.Atom](t.plan.program, "wanted "+t.of.Name()+"."+c.Name())
	t.sets = append(t.sets, memberColumn{c, wanted})
	return wanted
}

// Add asks for a member. It has no effect unless the row is wanted too.
func (m Members[R, T]) Add(r *engine.Run, row R, member T) {
	m.wanted.Add(r, ovsdb.UUID(row), m.atom(member))
}

// Any reports whether some member is wanted.
func (m Members[R, T]) Any(r *engine.Run, row R) bool { return m.wanted.Any(r, ovsdb.UUID(row)) }

type memberChecker struct {
	memberColumn
	engine  *engine.Engine
	rows    marks[ovsdb.UUID]
	members map[ovsdb.UUID]map[ovsdb.Atom]struct{}
}

func (m memberColumn) start(e *engine.Engine) *memberChecker {
	c := &memberChecker{memberColumn: m, engine: e}
	m.wanted.Watch(e, c.mark)
	return c
}

func (c *memberChecker) mark(id ovsdb.UUID, member ovsdb.Atom) {
	if c.members == nil {
		c.members = map[ovsdb.UUID]map[ovsdb.Atom]struct{}{}
	}
	if c.members[id] == nil {
		c.rows.add(id)
		c.members[id] = map[ovsdb.Atom]struct{}{}
	}
	c.members[id][member] = struct{}{}
}

func (c *memberChecker) note(id ovsdb.UUID, change ovsdb.Change) {
	if change.New == nil {
		return
	}
	var old ovsdb.Datum
	if change.Old != nil {
		old = change.Old.Get(c.column)
	} else {
		// Someone else may have inserted the row, without the members that waited for it.
		for member := range c.wanted.All(c.engine.Peek(), id) {
			c.mark(id, member)
		}
	}
	ovsdb.Diff(old, change.New.Get(c.column), func(member, _ ovsdb.Atom, _ bool) { c.mark(id, member) })
}

// write leaves out rows that are being inserted, with their members, or deleted.
func (c *memberChecker) write(t *ovsdb.Transaction, rows engine.Output[ovsdb.UUID, *ovsdb.Row]) {
	peek := c.engine.Peek()
	for _, id := range c.rows.list {
		have := c.engine.Row(c.column.Table(), id)
		if have == nil || !rows.Has(peek, id) {
			continue
		}
		var remove, insert []ovsdb.Atom
		stored := have.Get(c.column)
		for member := range c.members[id] {
			switch wanted, there := c.wanted.Has(peek, id, member), stored.Has(member); {
			case wanted && !there:
				insert = append(insert, member)
			case there && !wanted:
				remove = append(remove, member)
			}
		}
		if len(remove)+len(insert) > 0 {
			t.Mutate(c.column, id, ovsdb.NewSet(remove...), ovsdb.NewSet(insert...))
		}
	}
}
