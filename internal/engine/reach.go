package engine

// Reach declares the set of keys that can be reached from a root by following
// edges, each from a key to a member. Cycles are welcome.
func Reach[K comparable](name string, roots Keys[K], edges Index[K, K]) Keys[K] {
	p := roots.h.program
	reached, reverse := NewSet[K](p, name), NewIndex[K, K](p, name)
	edges.Each(func(r *Run, from, to K) { reverse.Add(r, to, from) })
	p.declare(name, func(n *node) state {
		e := n.engine
		s := &reach[K]{
			node: n, roots: roots.state(e), out: stateOf(e, edges), in: stateOf(e, reverse),
			reached: reached.state(e), parent: map[K]K{},
		}
		s.roots.node.lead(n, func(id int32, _ bool) { s.doubt(*s.roots.keys.at(id)) })
		s.in.pairs.node.lead(n, func(id int32, _ bool) { s.doubt(s.in.pairs.keys.at(id).key) })
		n.precede(s.reached.node)
		n.step = s.step
		return s
	})
	return reached.Keys
}

// reach keeps a spanning forest of what is reached. Counting a key's edges
// would let a cycle hold itself up; a path of parents to a root cannot. Losing
// an edge outside the forest costs nothing, and losing one inside it costs the
// subtree below.
type reach[K comparable] struct {
	node    *node
	roots   *collection[K]
	out, in *index[K, K]
	reached *collection[K]
	parent  map[K]K // a root is its own parent
	doubted []K
}

func (s *reach[K]) doubt(k K) {
	s.doubted = append(s.doubted, k)
	s.node.enqueue()
}

func (s *reach[K]) step() {
	for i, changed := 0, len(s.doubted); i < changed; i++ {
		k := s.doubted[i]
		if parent, ok := s.parent[k]; ok && !s.holds(parent, k) {
			s.detach(k)
		}
	}
	for _, k := range s.doubted {
		if _, ok := s.parent[k]; !ok {
			s.adopt(k)
		}
	}
	s.doubted = emptied(s.doubted)
}

func (s *reach[K]) holds(parent, k K) bool {
	peek := s.node.engine.Peek()
	if parent == k {
		return s.roots.look(peek, k, 0) != 0
	}
	return s.out.pairs.look(peek, pair[K, K]{parent, k}, 0) != 0
}

// detach drops k and its subtree, and puts them in doubt.
func (s *reach[K]) detach(k K) {
	at := len(s.doubted)
	delete(s.parent, k)
	for s.doubted = append(s.doubted, k); at < len(s.doubted); at++ {
		from := s.doubted[at]
		adjust(s.reached, from, false)
		for to := range current(s.out, from) {
			if parent, ok := s.parent[to]; ok && parent == from {
				delete(s.parent, to)
				s.doubted = append(s.doubted, to)
			}
		}
	}
}

// adopt looks for a way to k.
func (s *reach[K]) adopt(k K) {
	if s.holds(k, k) {
		s.attach(k, k)
		return
	}
	for from := range current(s.in, k) {
		if _, ok := s.parent[from]; ok {
			s.attach(from, k)
			return
		}
	}
}

// attach adds k and all that it newly leads to.
func (s *reach[K]) attach(parent, k K) {
	s.parent[k] = parent
	for queue := []K{k}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		adjust(s.reached, from, true)
		for to := range current(s.out, from) {
			if _, ok := s.parent[to]; !ok {
				s.parent[to] = from
				queue = append(queue, to)
			}
		}
	}
}
