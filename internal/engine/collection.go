package engine

import "hash/maphash"

var seed = maphash.MakeSeed()

// collection is a node whose cells go by key. It stores each key once.
type collection[K comparable] struct {
	node *node
	keys slab[K]
}

// newCollection makes n publish its cells.
func newCollection[K comparable](n *node) *collection[K] {
	s := &collection[K]{node: n}
	n.step = n.publishAll
	n.release = func(id int32) {
		var zero K
		*s.keys.at(id) = zero
		n.ids.remove(id)
	}
	return s
}

func (n *node) publishAll() { n.drain(n.publish) }

// find returns the number of k's cell, or zero, and the hash of k.
func (s *collection[K]) find(k K) (id int32, hash uint32) {
	hash = uint32(maphash.Comparable(seed, k))
	for {
		if id = s.node.ids.after(id, hash); id == 0 || *s.keys.at(id) == k {
			return id, hash
		}
	}
}

// cell returns the number of k's cell, making it if need be.
func (s *collection[K]) cell(k K) (id int32, made bool) {
	id, hash := s.find(k)
	if id != 0 {
		return id, false
	}
	s.node.engine.cells++
	id = s.node.ids.add(hash)
	*s.keys.at(id) = k
	return id, true
}

// look returns k's cell, or zero for an absent key, and records the read.
func (s *collection[K]) look(r *Run, k K, parts uint32) int32 {
	var id int32
	if r.node == nil {
		id, _ = s.find(k)
	} else {
		id, _ = s.cell(k)
		r.depend(s.node, id, parts)
	}
	if id == 0 || !s.node.cells.at(id).present {
		return 0
	}
	return id
}

// adjust adds or withdraws a producer of k that is not a run.
func adjust[K comparable](s *collection[K], k K, add bool) int32 {
	id, _ := s.cell(k)
	s.node.adjust(id, add)
	return id
}

// valued is a collection with a value for each key.
type valued[K comparable, V any] struct {
	set    *collection[K]
	values slab[V]
}

func newValued[K comparable, V any](n *node) *valued[K, V] {
	s := &valued[K, V]{set: newCollection[K](n)}
	releaseKey := n.release
	n.release = func(id int32) {
		var zero V
		*s.values.at(id) = zero
		releaseKey(id)
	}
	return s
}

func (s *valued[K, V]) get(r *Run, k K) (v V, ok bool) {
	if id := s.set.look(r, k, everything); id != 0 {
		return *s.values.at(id), true
	}
	return v, false
}
