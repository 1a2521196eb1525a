package engine

// Claim asks an Allocator for a number from Min to Max that no other owner in
// the same pool has.
type Claim[P comparable] struct {
	Pool     P
	Min, Max int // Min is at least 1
	Stored   int // what the owner had before this engine started, or zero
}

// Allocator gives each owner a number, which stays the same for as long as the
// owner's claim allows it.
type Allocator[K, P comparable] struct {
	claims  Index[K, Claim[P]]
	numbers Input[K, int]
}

// NewAllocator declares an Allocator.
func NewAllocator[K, P comparable](p *Program, name string) Allocator[K, P] {
	a := Allocator[K, P]{NewIndex[K, Claim[P]](p, name), NewInput[K, int](p, name)}
	declare(p, name, func(e *Engine) *allocator[K, P] {
		s := &allocator[K, P]{Allocator: a, owners: map[K]holding[P]{}, pools: map[P]*numberPool[K]{}}
		a.claims.Keys().Watch(e, func(owner K) {
			s.changed = append(s.changed, owner)
			s.enqueue()
		})
		e.order(a.claims.groups.in(e), s)
		e.order(s, a.numbers.h.in(e))
		return s
	})
	return a
}

// Claim asks for a number for owner. An owner has one claim at a time, and the
// rule that makes it cannot be the one that calls Get.
func (a Allocator[K, P]) Claim(r *Run, owner K, c Claim[P]) { a.claims.Add(r, owner, c) }

// Get returns the owner's number. It has none if it has no claim, or the pool is used up.
func (a Allocator[K, P]) Get(r *Run, owner K) (int, bool) { return a.numbers.Get(r, owner) }

type allocator[K, P comparable] struct {
	node
	Allocator[K, P]
	owners  map[K]holding[P]
	pools   map[P]*numberPool[K]
	changed []K
	waiting []K // for a new number
}

type holding[P comparable] struct {
	claim  Claim[P]
	number int
}

type numberPool[K comparable] struct {
	used    map[int]struct{}
	last    int // new numbers go on from here, so that a freed one rests before its reuse
	owners  int
	starved map[K]struct{}
}

// step frees numbers and grants stored ones. New numbers wait until the engine
// has nothing else to do, when every stored one is known.
func (s *allocator[K, P]) step() {
	for _, owner := range s.changed {
		s.reclaim(owner)
	}
	for _, owner := range s.changed {
		h, ok := s.owners[owner]
		if ok && h.number == 0 && !s.grant(owner, h.claim.Stored) {
			s.wait(owner)
		}
	}
	s.changed = emptied(s.changed)
}

func (s *allocator[K, P]) reclaim(owner K) {
	claim, wanted := s.claims.Only(s.engine.Peek(), owner)
	if old, had := s.owners[owner]; had {
		if wanted && claim.Pool == old.claim.Pool && claim.Min <= old.number && old.number <= claim.Max {
			s.owners[owner] = holding[P]{claim, old.number}
			return
		}
		s.free(owner, old)
	}
	if !wanted {
		return
	}
	if s.pools[claim.Pool] == nil {
		s.pools[claim.Pool] = &numberPool[K]{used: map[int]struct{}{}}
	}
	s.pools[claim.Pool].owners++
	s.owners[owner] = holding[P]{claim: claim}
}

func (s *allocator[K, P]) free(owner K, h holding[P]) {
	pool := s.pools[h.claim.Pool]
	delete(s.owners, owner)
	delete(pool.starved, owner)
	if pool.owners--; pool.owners == 0 {
		delete(s.pools, h.claim.Pool)
	}
	if h.number == 0 {
		return
	}
	s.numbers.Delete(s.engine, owner)
	delete(pool.used, h.number)
	for other := range pool.starved {
		s.wait(other)
	}
	pool.starved = nil
}

func (s *allocator[K, P]) grant(owner K, number int) bool {
	h := s.owners[owner]
	pool := s.pools[h.claim.Pool]
	if _, taken := pool.used[number]; taken || number < h.claim.Min || number > h.claim.Max {
		return false
	}
	pool.used[number] = struct{}{}
	pool.last = max(pool.last, number)
	s.owners[owner] = holding[P]{h.claim, number}
	s.numbers.Set(s.engine, owner, number)
	return true
}

func (s *allocator[K, P]) wait(owner K) {
	if len(s.waiting) == 0 {
		s.engine.late = append(s.engine.late, s.serve)
	}
	s.waiting = append(s.waiting, owner)
}

func (s *allocator[K, P]) serve() {
	full := map[Claim[P]]bool{}
	for _, owner := range s.waiting {
		h, ok := s.owners[owner]
		if !ok || h.number != 0 {
			continue
		}
		pool, span := s.pools[h.claim.Pool], Claim[P]{Pool: h.claim.Pool, Min: h.claim.Min, Max: h.claim.Max}
		if !full[span] && s.grantNext(owner, pool, span) {
			continue
		}
		full[span] = true
		if pool.starved == nil {
			pool.starved = map[K]struct{}{}
		}
		pool.starved[owner] = struct{}{}
	}
	s.waiting = emptied(s.waiting)
}

func (s *allocator[K, P]) grantNext(owner K, pool *numberPool[K], span Claim[P]) bool {
	number := pool.last
	for range span.Max - span.Min + 1 {
		if number++; number < span.Min || number > span.Max {
			number = span.Min
		}
		if s.grant(owner, number) {
			pool.last = number
			return true
		}
	}
	return false
}
