package data

// Diff yields, in key order, the elements that only old has (added is false)
// and those that only new has. A changed value of a map is both, removal first.
func Diff(old, new Datum, yield func(key, value Atom, added bool)) {
	differences(old, new, func(key, value Atom, added bool) bool {
		yield(key, value, added)
		return true
	})
}

// differences is Diff with a way to stop. It reports whether it reached the end.
func differences(old, new Datum, yield func(key, value Atom, added bool) bool) bool {
	if Identical(old, new) {
		return true
	}
	a, b := cursor{node: old, height: old.height()}, cursor{node: new, height: new.height()}
	for a.node.Len() > 0 || b.node.Len() > 0 {
		switch {
		case Identical(a.node, b.node) && a.at == b.at:
			a.skip()
			b.skip()
		case a.height > 0 && a.height >= b.height:
			a.descend()
		case b.height > 0:
			b.descend()
		case !step(&a, &b, yield):
			return false
		}
	}
	return true
}

// step consumes the least element of two cursors that are in leaves or at their end.
func step(a, b *cursor, yield func(key, value Atom, added bool) bool) bool {
	order := -1
	if a.node.Len() == 0 {
		order = 1
	} else if b.node.Len() > 0 {
		order = a.node.key(a.at).Compare(b.node.key(b.at))
	}
	differs := order != 0 || a.node.value(a.at) != b.node.value(b.at)
	if order <= 0 {
		if differs && !yield(a.node.key(a.at), a.node.value(a.at), false) {
			return false
		}
		a.advance()
	}
	if order >= 0 {
		if differs && !yield(b.node.key(b.at), b.node.value(b.at), true) {
			return false
		}
		b.advance()
	}
	return true
}

// maxHeight is never reached: each level takes eight times the insertions of the one below.
const maxHeight = 14

// A cursor stands before a whole branch, or before an element of a leaf. At the end its node is empty.
type cursor struct {
	node   Datum
	height int
	at     int
	depth  int
	later  [maxHeight][]Datum // the siblings still to come, by depth
}

func (c *cursor) descend() {
	children := c.node.children()
	c.node, c.later[c.depth] = children[0], children[1:]
	c.depth++
	c.height--
}

func (c *cursor) advance() {
	if c.at++; c.at == c.node.Len() {
		c.skip()
	}
}

func (c *cursor) skip() {
	c.at = 0
	for ; c.depth > 0; c.depth, c.height = c.depth-1, c.height+1 {
		if later := c.later[c.depth-1]; len(later) > 0 {
			c.node, c.later[c.depth-1] = later[0], later[1:]
			return
		}
	}
	c.node, c.height = Datum{}, 0
}

// Delta returns the difference in the form of an update2 "modify"
// (ovsdb-server(7)): the elements in only one of the two, and for a key whose
// value changed, the new pair.
func Delta(old, new Datum) Datum {
	slots, isMap := make([]Atom, 0, 8), old.isMap() || new.isMap()
	Diff(old, new, func(key, value Atom, _ bool) {
		switch n := len(slots); {
		case !isMap:
			slots = append(slots, key)
		case n > 0 && slots[n-2] == key:
			slots[n-1] = value
		default:
			slots = append(slots, key, value)
		}
	})
	return FromSorted(slots, isMap)
}

// ApplyDelta is the inverse of Delta: it returns new, given old.
func ApplyDelta(old, delta Datum) Datum {
	if old.Len() == 0 {
		return delta
	}
	for key, value := range delta.All() {
		if had, ok := old.Get(key); ok && had == value {
			old = old.Without(key)
		} else {
			old = old.WithPair(key, value)
		}
	}
	return old
}

// Rebase returns a datum equal to fresh that shares memory with old where that
// is cheap, so that later comparisons with old cost only what differs.
func Rebase(old, fresh Datum) Datum {
	if !IsLarge(old) || !IsLarge(fresh) {
		return fresh
	}
	if delta := Delta(old, fresh); delta.Len() <= fresh.Len()/fanout {
		return ApplyDelta(old, delta)
	}
	return fresh
}

// Union adds to d the elements of more whose keys it lacks: the "insert" mutator.
func Union(d, more Datum) Datum {
	if d.Len() == 0 {
		return more
	}
	for key, value := range more.All() {
		if !d.Has(key) {
			d = d.WithPair(key, value)
		}
	}
	return d
}

// Subtract removes from d the keys of a set, or the pairs of a map: the "delete" mutator.
func Subtract(d, less Datum) Datum {
	for key, value := range less.All() {
		if had, ok := d.Get(key); ok && (had == value || !less.isMap()) {
			d = d.Without(key)
		}
	}
	return d
}
