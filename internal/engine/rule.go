package engine

// rule runs a function for each key of a collection. Its runs go by the
// numbers of that collection's cells, so it needs no table of its own.
type rule[K comparable] struct {
	node
	driver *collection[K]
	body   func(*Run, K)
}

func declareRule[K comparable](p *Program, name string, driver func(*Engine) *collection[K], body func(*Run, K)) {
	declare(p, name, func(e *Engine) *rule[K] {
		s := &rule[K]{driver: driver(e), body: body}
		s.driver.followers = append(s.driver.followers, func(id int32, _ bool) { s.invalidate(id) })
		e.order(s.driver, s)
		return s
	})
}

func (s *rule[K]) step() { s.drain(s.run) }

func (s *rule[K]) run(id int32) {
	if !s.driver.cells.at(id).present {
		s.forget(id)
		return
	}
	r := s.begin(id)
	defer r.end()
	s.body(r, s.driver.keys.key(id))
}
