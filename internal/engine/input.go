package engine

// Input is a map that is set from outside the rules: settings, the time, what
// a device has confirmed.
type Input[K, V comparable] struct{ Keys[K] }

// NewInput declares an Input.
func NewInput[K, V comparable](p *Program, name string) Input[K, V] {
	in := Input[K, V]{declareValued[K, V](p, name)}
	p.inputs = append(p.inputs, func(from, to *Engine) {
		for k := range in.Scan(from) {
			v, _ := in.Get(from.Peek(), k)
			in.Set(to, k, v)
		}
	})
	return in
}

func declareValued[K comparable, V any](p *Program, name string) Keys[K] {
	h := p.declare(name, func(n *node) state { return newValued[K, V](n) })
	return Keys[K]{h, func(e *Engine) *collection[K] { return h.in(e).(*valued[K, V]).set }}
}

// Get returns the value of k, and whether it has one.
func (in Input[K, V]) Get(r *Run, k K) (V, bool) { return in.h.in(r.engine).(*valued[K, V]).get(r, k) }

// Set gives k a value. Setting the same value again causes no work.
func (in Input[K, V]) Set(e *Engine, k K, v V) {
	s := in.h.in(e).(*valued[K, V])
	id, _ := s.set.cell(k)
	if old := s.values.at(id); *old != v || s.set.node.cells.at(id).producers == 0 {
		c := s.set.node.touch(id)
		c.producers, c.changed = 1, c.changed || *old != v
		*old = v
	}
}

// Delete removes k.
func (in Input[K, V]) Delete(e *Engine, k K) {
	s := in.h.in(e).(*valued[K, V])
	if id, _ := s.set.find(k); id != 0 {
		s.set.node.touch(id).producers = 0
	}
}
