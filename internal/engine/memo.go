package engine

// Memo is a function whose result is shared by its callers, and kept for as
// long as a run uses it. A caller depends on the result alone, not on what the
// function read, so a Memo is how a wide read becomes a narrow one. What the
// function adds to collections lasts as long as its result.
type Memo[K comparable, V any] struct{ h handle[*memo[K, V]] }

// NewMemo declares a Memo whose results can be compared with ==.
func NewMemo[K, V comparable](p *Program, compute func(*Run, K) V) Memo[K, V] {
	return NewMemoFunc(p, compute, func(a, b V) bool { return a == b })
}

// NewMemoFunc declares a Memo with its own test for an unchanged result.
// Callers must not alter a result.
func NewMemoFunc[K comparable, V any](p *Program, compute func(*Run, K) V, equal func(a, b V) bool) Memo[K, V] {
	return Memo[K, V]{declare(p, nameOf(compute), func(*Engine) *memo[K, V] {
		return &memo[K, V]{compute: compute, equal: equal}
	})}
}

// Get returns the result for k.
func (m Memo[K, V]) Get(r *Run, k K) V {
	s := m.h.in(r.engine)
	id, made := s.cell(k)
	if made || s.runs.at(id).stale {
		s.refresh(id)
	}
	r.depend(&s.node, id, everything)
	if r.node == nil {
		r.engine.suspect(&s.node, id)
	}
	return *s.values.at(id)
}

type memo[K comparable, V any] struct {
	keyed[K]
	values  slab[V]
	compute func(*Run, K) V
	equal   func(a, b V) bool
}

// step leaves a result that nobody reads stale: it is about to be released.
func (s *memo[K, V]) step() {
	s.drain(func(id int32) {
		if s.runs.at(id).stale && s.cells.at(id).readers != 0 {
			s.refresh(id)
		}
	})
}

func (s *memo[K, V]) refresh(id int32) {
	v, old := s.run(id), s.values.at(id)
	if s.cells.at(id).readers == 0 || !s.equal(*old, v) {
		*old = v
		s.notify(id, everything)
	}
}

func (s *memo[K, V]) run(id int32) V {
	r := s.begin(id)
	defer r.end()
	return s.compute(r, s.keys.key(id))
}

func (s *memo[K, V]) release(id int32) {
	var zero V
	s.forget(id)
	*s.values.at(id) = zero
	s.keys.remove(id)
}
