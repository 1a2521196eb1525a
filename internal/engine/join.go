package engine

type triple[K, A, B comparable] struct {
	key   K
	left  A
	right B
}

// Join declares a rule that runs for every two members, one of each index,
// that have the same key. A new member costs one run for each partner.
func Join[K, A, B comparable](left Index[K, A], right Index[K, B], rule func(*Run, K, A, B)) {
	p, name := left.pairs.program, nameOf(rule)
	if left.pairs.id == right.pairs.id {
		panic("engine: " + name + " joins an index with itself")
	}
	h := declare(p, name, func(e *Engine) *collection[triple[K, A, B]] {
		s, as, bs := &collection[triple[K, A, B]]{}, left.pairs.in(e), right.pairs.in(e)
		as.followers = append(as.followers, func(id int32, present bool) {
			a := as.keys.key(id)
			for b := range bs.current(a.key) {
				s.adjust(triple[K, A, B]{a.key, a.member, b}, present)
			}
		})
		bs.followers = append(bs.followers, func(id int32, present bool) {
			b := bs.keys.key(id)
			for a := range as.current(b.key) {
				s.adjust(triple[K, A, B]{b.key, a, b.member}, present)
			}
		})
		e.order(as, s)
		e.order(bs, s)
		return s
	})
	declareRule(p, name, h.in, func(r *Run, t triple[K, A, B]) { rule(r, t.key, t.left, t.right) })
}
