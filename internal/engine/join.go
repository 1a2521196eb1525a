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
	h := p.declare(name, func(n *node) state {
		s, as, bs := newCollection[triple[K, A, B]](n), stateOf(n.engine, left), stateOf(n.engine, right)
		as.pairs.node.lead(n, func(id int32, present bool) {
			a := as.pairs.keys.at(id)
			for b := range current(bs, a.key) {
				adjust(s, triple[K, A, B]{a.key, a.member, b}, present)
			}
		})
		bs.pairs.node.lead(n, func(id int32, present bool) {
			b := bs.pairs.keys.at(id)
			for a := range current(as, b.key) {
				adjust(s, triple[K, A, B]{b.key, a, b.member}, present)
			}
		})
		return s
	})
	declareRule(h, name, func(r *Run, id int32) {
		t := h.in(r.engine).(*collection[triple[K, A, B]]).keys.at(id)
		rule(r, t.key, t.left, t.right)
	})
}
