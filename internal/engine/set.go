package engine

import "iter"

// Keys is a set that rules can test and be run for.
type Keys[K comparable] struct {
	h     handle
	state func(*Engine) *collection[K]
}

func declareKeys[K comparable](p *Program, name string) Keys[K] {
	h := p.declare(name, func(n *node) state { return newCollection[K](n) })
	return Keys[K]{h, func(e *Engine) *collection[K] { return h.in(e).(*collection[K]) }}
}

// Each declares a rule that runs for every key, for as long as the key is there.
func (s Keys[K]) Each(rule func(*Run, K)) {
	declareRule(s.h, nameOf(rule), func(r *Run, id int32) { rule(r, *s.state(r.engine).keys.at(id)) })
}

// Has reports whether k is there.
func (s Keys[K]) Has(r *Run, k K) bool { return s.state(r.engine).look(r, k, presence) != 0 }

// Watch has touched called during Settle for each key that may have come, gone
// or changed. It should only note the key, and look once Settle has returned.
func (s Keys[K]) Watch(e *Engine, touched func(K)) {
	set := s.state(e)
	set.node.watchers = append(set.node.watchers, func(id int32) { touched(*set.keys.at(id)) })
}

// Scan lists every key of a settled engine, in no order. A rule cannot do
// this, because its cost would grow with the network.
func (s Keys[K]) Scan(e *Engine) iter.Seq[K] {
	set := s.state(e)
	return func(yield func(K) bool) {
		for id := set.node.nextPresent(0); id != 0 && yield(*set.keys.at(id)); {
			id = set.node.nextPresent(id)
		}
	}
}

// Set holds a key while at least one run adds it.
type Set[K comparable] struct{ Keys[K] }

// NewSet declares a Set.
func NewSet[K comparable](p *Program, name string) Set[K] { return Set[K]{declareKeys[K](p, name)} }

// Add puts k in the set.
func (s Set[K]) Add(r *Run, k K) {
	set := s.state(r.engine)
	id, _ := set.cell(k)
	r.produce(set.node, id)
}
