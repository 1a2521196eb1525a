package engine

import "iter"

// Keys is a set that rules can test and be run for.
type Keys[K comparable] struct {
	program *Program
	state   func(*Engine) *collection[K]
}

// Each declares a rule that runs for every key, for as long as the key is there.
func (s Keys[K]) Each(rule func(*Run, K)) { declareRule(s.program, nameOf(rule), s.state, rule) }

// Has reports whether k is there.
func (s Keys[K]) Has(r *Run, k K) bool { return s.state(r.engine).look(r, k, presence) != 0 }

// Watch has touched called during Settle for each key that may have come, gone
// or changed. It should only note the key, and look once Settle has returned.
func (s Keys[K]) Watch(e *Engine, touched func(K)) {
	state := s.state(e)
	state.watchers = append(state.watchers, touched)
}

// Scan lists every key of a settled engine, in no order. A rule cannot do
// this, because its cost would grow with the network.
func (s Keys[K]) Scan(e *Engine) iter.Seq[K] { return s.state(e).all() }

// Set holds a key while at least one run adds it.
type Set[K comparable] struct{ Keys[K] }

// NewSet declares a Set.
func NewSet[K comparable](p *Program, name string) Set[K] {
	h := declare(p, name, func(*Engine) *collection[K] { return &collection[K]{} })
	return Set[K]{Keys[K]{p, h.in}}
}

// Add puts k in the set.
func (s Set[K]) Add(r *Run, k K) {
	state := s.state(r.engine)
	id, _ := state.cell(k)
	r.produce(&state.node, id)
}
