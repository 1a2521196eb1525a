package data

import "slices"

// search finds a key in a leaf, or the place where it belongs.
func (d Datum) search(key Atom) (int, bool) {
	low, high := 0, d.Len()
	for low < high {
		middle := (low + high) / 2
		switch order := d.key(middle).Compare(key); {
		case order == 0:
			return middle, true
		case order < 0:
			low = middle + 1
		default:
			high = middle
		}
	}
	return low, false
}

// childFor finds the child of a branch in which key belongs.
func (d Datum) childFor(key Atom) int {
	children := d.children()
	low, high := 1, len(children)
	for low < high {
		if middle := (low + high) / 2; children[middle].First().Compare(key) <= 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low - 1
}

// appendSlots appends elements from..to of a leaf.
func (d Datum) appendSlots(slots []Atom, from, to int) []Atom {
	step := stride(d.isMap())
	for i := from * step; i < to*step; i++ {
		slots = append(slots, d.slot(i))
	}
	return slots
}

// insert returns the node with the element, split in two if it became too wide.
func (d Datum) insert(key, value Atom) (left, right Datum) {
	if d.form() != formBranch {
		return d.insertInLeaf(key, value)
	}
	i := d.childFor(key)
	if left, right = d.children()[i].insert(key, value); Identical(left, d.children()[i]) {
		return d, Datum{}
	}
	children := append(make([]Datum, 0, fanout+1), d.children()...)
	children[i] = left
	if right.Len() > 0 {
		children = slices.Insert(children, i+1, right)
	}
	if len(children) <= fanout {
		return branch(children), Datum{}
	}
	return branch(children[:fanout/2]), branch(children[fanout/2:])
}

func (d Datum) insertInLeaf(key, value Atom) (left, right Datum) {
	at, found := d.search(key)
	next, isMap := at, value.kind != 0
	if found {
		if d.value(at) == value {
			return d, Datum{}
		}
		next++
	}
	slots := append(d.appendSlots(make([]Atom, 0, 2*fanout+2), 0, at), key)
	if isMap {
		slots = append(slots, value)
	}
	slots = d.appendSlots(slots, next, d.Len())
	if full := fanout * stride(isMap); len(slots) > full {
		return leaf(slots[:full/2], isMap), leaf(slots[full/2:], isMap)
	}
	return leaf(slots, isMap), Datum{}
}

// remove returns the node without the key. All leaves stay at one depth.
func (d Datum) remove(key Atom) Datum {
	if d.form() != formBranch {
		at, found := d.search(key)
		if !found {
			return d
		}
		slots := d.appendSlots(make([]Atom, 0, 2*fanout), 0, at)
		return leaf(d.appendSlots(slots, at+1, d.Len()), d.isMap())
	}
	i := d.childFor(key)
	child := d.children()[i].remove(key)
	if Identical(child, d.children()[i]) {
		return d
	}
	children := append(make([]Datum, 0, fanout), d.children()...)
	children[i] = child
	if child.Len() == 0 {
		return branch(slices.Delete(children, i, i+1))
	}
	if i = max(i, 1); i < len(children) && children[i-1].width()+children[i].width() <= fanout/2 {
		children[i-1] = join(children[i-1], children[i])
		children = slices.Delete(children, i, i+1)
	}
	return branch(children)
}

func (d Datum) width() int {
	if d.form() == formBranch {
		return len(d.children())
	}
	return d.Len()
}

// join merges two neighbours that have shrunk.
func join(a, b Datum) Datum {
	if a.form() == formBranch {
		return branch(slices.Concat(a.children(), b.children()))
	}
	return leaf(b.appendSlots(a.appendSlots(nil, 0, a.Len()), 0, b.Len()), a.isMap())
}

func (d Datum) height() int {
	height := 0
	for ; d.form() == formBranch; d = d.children()[0] {
		height++
	}
	return height
}
