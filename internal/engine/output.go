package engine

// Output is a map that rules fill for the world outside, which follows it
// with Watch. Runs that put the same key must put equal values; where they may
// disagree, use an Index and choose among its members.
type Output[K comparable, V any] struct{ Keys[K] }

// NewOutput declares an Output.
func NewOutput[K comparable, V any](p *Program, name string) Output[K, V] {
	return Output[K, V]{declareValued[K, V](p, name)}
}

// Put gives k a value.
func (o Output[K, V]) Put(r *Run, k K, v V) {
	s := o.h.in(r.engine).(*valued[K, V])
	id, _ := s.set.cell(k)
	r.produce(s.set.node, id).changed = true
	*s.values.at(id) = v
}

// Get returns the value of k in a settled engine, and whether it has one.
func (o Output[K, V]) Get(e *Engine, k K) (V, bool) {
	return o.h.in(e).(*valued[K, V]).get(e.Peek(), k)
}

// Share swaps the value of k for an equal one that is kept elsewhere anyway,
// so that the process holds one copy.
func (o Output[K, V]) Share(e *Engine, k K, v V) {
	s := o.h.in(e).(*valued[K, V])
	if id := s.set.look(e.Peek(), k, 0); id != 0 {
		*s.values.at(id) = v
	}
}
