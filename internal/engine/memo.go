package engine

// Memo is a function whose result is shared by its callers, and kept for as
// long as a run uses it. A caller depends on the result alone, not on what the
// function read, so a Memo is how a wide read becomes a narrow one. What the
// function adds to collections lasts as long as its result.
type Memo[K comparable, V any] struct{ h handle }

// NewMemo declares a Memo whose results can be compared with ==.
func NewMemo[K, V comparable](p *Program, compute func(*Run, K) V) Memo[K, V] {
	return NewMemoFunc(p, compute, func(a, b V) bool { return a == b })
}

// NewMemoFunc declares a Memo with its own test for an unchanged result.
// Callers must not alter a result.
func NewMemoFunc[K comparable, V any](p *Program, compute func(*Run, K) V, equal func(a, b V) bool) Memo[K, V] {
	return Memo[K, V]{p.declare(nameOf(compute), func(n *node) state {
		s := &memo[K, V]{results: newValued[K, V](n)}
		run := func(id int32) V {
			r := n.begin(id)
			defer r.end()
			return compute(r, *s.results.set.keys.at(id))
		}
		s.refresh = func(id int32) {
			v, old := run(id), s.results.values.at(id)
			if n.cells.at(id).readers == 0 || !equal(*old, v) {
				*old = v
				n.notify(id, everything)
			}
		}
		n.actAsMemo(s.refresh)
		return s
	})}
}

// Get returns the result for k.
func (m Memo[K, V]) Get(r *Run, k K) V {
	s := m.h.in(r.engine).(*memo[K, V])
	n := s.results.set.node
	id, made := s.results.set.cell(k)
	if made || n.runs.at(id).stale {
		s.refresh(id)
	}
	r.depend(n, id, everything)
	if r.node == nil {
		r.engine.suspect(n, id)
	}
	return *s.results.values.at(id)
}

type memo[K comparable, V any] struct {
	results *valued[K, V]
	refresh func(id int32)
}

// actAsMemo leaves a result that nobody reads stale: it is about to be released.
func (n *node) actAsMemo(refresh func(id int32)) {
	n.isRule = true
	n.step = func() {
		n.drain(func(id int32) {
			if n.runs.at(id).stale && n.cells.at(id).readers != 0 {
				refresh(id)
			}
		})
	}
	releaseResult := n.release
	n.release = func(id int32) {
		n.forget(id)
		releaseResult(id)
	}
}
