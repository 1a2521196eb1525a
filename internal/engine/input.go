package engine

// Input is a map that is set from outside the rules: settings, the time, what
// a device has confirmed.
type Input[K, V comparable] struct {
	Keys[K]
	h handle[*valued[K, V]]
}

// NewInput declares an Input.
func NewInput[K, V comparable](p *Program, name string) Input[K, V] {
	keys, h := declareValued[K, V](p, name)
	return Input[K, V]{keys, h}
}

func declareValued[K comparable, V any](p *Program, name string) (Keys[K], handle[*valued[K, V]]) {
	h := declare(p, name, func(*Engine) *valued[K, V] { return &valued[K, V]{} })
	return Keys[K]{p, func(e *Engine) *collection[K] { return &h.in(e).collection }}, h
}

// Get returns the value of k, and whether it has one.
func (in Input[K, V]) Get(r *Run, k K) (V, bool) { return in.h.in(r.engine).get(r, k) }

// Set gives k a value. Setting the same value again causes no work.
func (in Input[K, V]) Set(e *Engine, k K, v V) {
	s := in.h.in(e)
	id, _ := s.cell(k)
	if old := s.values.at(id); *old != v || s.cells.at(id).producers == 0 {
		c := s.touch(id)
		c.producers, c.changed = 1, c.changed || *old != v
		*old = v
	}
}

// Delete removes k.
func (in Input[K, V]) Delete(e *Engine, k K) {
	s := in.h.in(e)
	if id, _ := s.keys.find(k); id != 0 {
		s.touch(id).producers = 0
	}
}
