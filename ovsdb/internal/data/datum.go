package data

import (
	"iter"
	"slices"
	"strings"
)

// NewSet makes a set. It sorts the atoms and drops duplicates.
func NewSet(atoms ...Atom) Datum {
	if !ascending(atoms, 1) {
		atoms = append(make([]Atom, 0, 8), atoms...)
		slices.SortFunc(atoms, Atom.Compare)
		atoms = slices.Compact(atoms)
	}
	return FromSorted(atoms, false)
}

// NewMap makes a map from keys and as many values. Of equal keys the first is kept.
func NewMap(keys, values []Atom) Datum {
	if len(keys) != len(values) {
		panic("ovsdb: a map needs as many values as keys")
	}
	slots := make([]Atom, 0, 16)
	for i := range keys {
		slots = append(slots, keys[i], values[i])
	}
	return FromPairs(slots)
}

// FromPairs makes a map from alternating keys and values, in any order. Of equal keys the first is kept.
func FromPairs(slots []Atom) Datum {
	if ascending(slots, 2) {
		return FromSorted(slots, true)
	}
	order := make([]int, 0, 8)
	for i := 0; i < len(slots); i += 2 {
		order = append(order, i)
	}
	slices.SortStableFunc(order, func(a, b int) int { return slots[a].Compare(slots[b]) })
	sorted := make([]Atom, 0, 16)
	for _, i := range order {
		if n := len(sorted); n == 0 || sorted[n-2] != slots[i] {
			sorted = append(sorted, slots[i], slots[i+1])
		}
	}
	return FromSorted(sorted, true)
}

func ascending(slots []Atom, step int) bool {
	for i := step; i < len(slots); i += step {
		if slots[i-step].Compare(slots[i]) >= 0 {
			return false
		}
	}
	return true
}

// FromSorted makes a set, or a map from alternating keys and values. The keys must strictly ascend.
func FromSorted(slots []Atom, isMap bool) Datum {
	step := fanout * stride(isMap)
	if len(slots) <= step {
		return leaf(slots, isMap)
	}
	level := make([]Datum, 0, len(slots)/step+1)
	for i := 0; i < len(slots); i += step {
		level = append(level, leaf(slots[i:min(i+step, len(slots))], isMap))
	}
	for len(level) > 1 {
		parents := level[:0]
		for children := range slices.Chunk(level, fanout) {
			parents = append(parents, branch(children))
		}
		level = parents
	}
	return level[0]
}

// First returns the least key, which is the value of a scalar. It is the zero Atom if d is empty.
func (d Datum) First() Atom {
	for d.form() == formBranch {
		d = d.children()[0]
	}
	return d.slot(0)
}

// Has reports whether key is a member of the set, or a key of the map.
func (d Datum) Has(key Atom) bool {
	_, found := d.Get(key)
	return found
}

// Get returns the value of a key. For a member of a set it is the zero Atom.
func (d Datum) Get(key Atom) (Atom, bool) {
	for d.form() == formBranch {
		d = d.children()[d.childFor(key)]
	}
	if i, found := d.search(key); found {
		return d.value(i), true
	}
	return Atom{}, false
}

// All yields keys and values in key order. The values of a set are zero.
func (d Datum) All() iter.Seq2[Atom, Atom] {
	return func(yield func(key, value Atom) bool) { d.each(yield) }
}

// Each is All as a direct call, which keeps a wrapping iterator off the heap.
func Each(d Datum, yield func(key, value Atom) bool) { d.each(yield) }

func (d Datum) each(yield func(key, value Atom) bool) bool {
	if d.form() == formBranch {
		for _, child := range d.children() {
			if !child.each(yield) {
				return false
			}
		}
		return true
	}
	for i := range d.Len() {
		if !yield(d.key(i), d.value(i)) {
			return false
		}
	}
	return true
}

// Equal reports whether both have the same elements.
func (d Datum) Equal(other Datum) bool {
	switch n := d.Len(); {
	case Identical(d, other):
		return true
	case n != other.Len():
		return false
	case d.form() != formBranch && other.form() != formBranch:
		for i := range n {
			if d.key(i) != other.key(i) || d.value(i) != other.value(i) {
				return false
			}
		}
		return true
	}
	return differences(d, other, func(_, _ Atom, _ bool) bool { return false })
}

// With returns the set with key added.
func (d Datum) With(key Atom) Datum { return d.WithPair(key, Atom{}) }

// WithPair returns the map with key set to value.
func (d Datum) WithPair(key, value Atom) Datum {
	if d.Len() > 0 && d.isMap() != (value.kind != 0) {
		panic("ovsdb: With is for sets and WithPair for maps")
	}
	left, right := d.insert(key, value)
	if right.Len() == 0 {
		return left
	}
	return branch([]Datum{left, right})
}

// Without returns the set or map without key.
func (d Datum) Without(key Atom) Datum {
	d = d.remove(key)
	for d.form() == formBranch && len(d.children()) == 1 {
		d = d.children()[0]
	}
	return d
}

// String returns the datum for display: an atom, [a, b] or {k=v}.
func (d Datum) String() string {
	if d.Len() == 1 && !d.isMap() {
		return d.First().String()
	}
	parts := make([]string, 0, d.Len())
	for key, value := range d.All() {
		if d.isMap() {
			parts = append(parts, key.String()+"="+value.String())
		} else {
			parts = append(parts, key.String())
		}
	}
	if d.isMap() {
		return "{" + strings.Join(parts, ", ") + "}"
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// IsMap reports whether d has pairs. An empty datum has none.
func IsMap(d Datum) bool { return d.isMap() }

// IsLarge reports whether d is a tree, whose versions share memory.
func IsLarge(d Datum) bool { return d.Len() > fanout }
