package engine

import "iter"

// keyed is a node whose cells go by key.
type keyed[K comparable] struct {
	node
	keys keys[K]
}

// cell returns the number of k's cell, making it if need be.
func (s *keyed[K]) cell(k K) (id int32, made bool) {
	id, hash := s.keys.find(k)
	if id != 0 {
		return id, false
	}
	s.engine.cells++
	return s.keys.add(k, hash), true
}

func (s *keyed[K]) release(id int32) { s.keys.remove(id) }

// collection is the state behind every kind of set. Additions and withdrawals
// only count; its step, which comes after all producers, publishes the outcome.
type collection[K comparable] struct {
	keyed[K]
	followers []func(id int32, present bool) // told when a key comes or goes
	watchers  []func(K)                      // also told when its content changes
}

// look returns k's cell, or zero for an absent key, and records the read.
func (s *collection[K]) look(r *Run, k K, parts uint32) int32 {
	var id int32
	if r.node == nil {
		id, _ = s.keys.find(k)
	} else {
		id, _ = s.cell(k)
		r.depend(&s.node, id, parts)
	}
	if id == 0 || !s.cells.at(id).present {
		return 0
	}
	return id
}

// adjust adds or withdraws a producer that is not a run.
func (s *collection[K]) adjust(k K, add bool) int32 {
	id, _ := s.cell(k)
	if c := s.touch(id); add {
		c.producers++
	} else {
		c.producers--
	}
	return id
}

func (s *collection[K]) step() { s.drain(s.publish) }

func (s *collection[K]) publish(id int32) {
	c := s.cells.at(id)
	flipped, changed := c.present != (c.producers > 0), c.changed
	c.present, c.touched, c.changed = c.producers > 0, false, false
	switch {
	case flipped:
		s.notify(id, everything)
		for _, follow := range s.followers {
			follow(id, c.present)
		}
	case changed:
		s.notify(id, content)
	}
	if flipped || changed {
		for _, watch := range s.watchers {
			watch(s.keys.key(id))
		}
	}
	s.engine.suspect(&s.node, id)
}

func (s *collection[K]) all() iter.Seq[K] {
	return func(yield func(K) bool) {
		for id := int32(1); id <= s.keys.entries.top; id++ {
			if s.cells.at(id).present && !yield(s.keys.key(id)) {
				return
			}
		}
	}
}

// valued is a collection with a value for each key.
type valued[K comparable, V any] struct {
	collection[K]
	values slab[V]
}

func (s *valued[K, V]) get(r *Run, k K) (v V, ok bool) {
	if id := s.look(r, k, everything); id != 0 {
		return *s.values.at(id), true
	}
	return v, false
}

func (s *valued[K, V]) release(id int32) {
	var zero V
	*s.values.at(id) = zero
	s.keys.remove(id)
}
