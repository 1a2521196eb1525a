package engine

import "slices"

type allocator[K, P comparable] struct {
	node    *node
	claims  Index[K, Claim[P]]
	numbers Input[K, int]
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
	holders map[int]K
	last    int // new numbers go on from here, so that a freed one rests before its reuse
	owners  int

	// These may list owners that no longer wait, which costs them one more review.
	suitors map[int][]K // who lost a number that they want
	starved []K
}

func (s *allocator[K, P]) review(owner K) {
	s.changed = append(s.changed, owner)
	s.node.enqueue()
}

func (s *allocator[K, P]) reseed() {
	for owner, h := range s.owners {
		if h.number != h.claim.Stored {
			s.giveUp(owner)
			s.review(owner)
		}
	}
}

// step frees numbers, and grants wanted and stored ones. New numbers wait until
// the engine has nothing else to do, when every stored one is known.
func (s *allocator[K, P]) step() {
	for i := 0; i < len(s.changed); i++ {
		s.reclaim(s.changed[i])
	}
	for _, right := range []int{2, 1} { // so that nobody leaves a number for one that it then loses
		for i := 0; i < len(s.changed); i++ {
			if c := s.owners[s.changed[i]].claim; c.right(c.Wanted) >= right {
				s.contest(s.changed[i])
			}
		}
	}
	for _, owner := range s.changed {
		h, ok := s.owners[owner]
		if ok && h.number == 0 && !s.grant(owner, h.claim.Stored) {
			s.wait(owner)
		}
	}
	s.changed = emptied(s.changed)
}

// reclaim takes in an owner's present claim.
func (s *allocator[K, P]) reclaim(owner K) {
	claim, claims := s.claims.Only(s.node.engine.Peek(), owner)
	old, had := s.owners[owner]
	if had && claims && claim.Pool == old.claim.Pool {
		if claim.Wanted != old.claim.Wanted {
			s.callSuitors(s.pools[claim.Pool], old.number)
		}
		if s.owners[owner] = (holding[P]{claim, old.number}); !claim.allows(old.number) {
			s.giveUp(owner)
		}
		return
	}
	if had {
		s.leave(owner, old.claim.Pool)
	}
	if !claims {
		s.numbers.Delete(s.node.engine, owner)
		return
	}
	if s.pools[claim.Pool] == nil {
		s.pools[claim.Pool] = &numberPool[K]{holders: map[int]K{}}
	}
	s.pools[claim.Pool].owners++
	s.owners[owner] = holding[P]{claim: claim}
}

func (s *allocator[K, P]) leave(owner K, pool P) {
	s.giveUp(owner)
	delete(s.owners, owner)
	if s.pools[pool].owners--; s.pools[pool].owners == 0 {
		delete(s.pools, pool)
	}
}

// giveUp frees an owner's number. Rules go on seeing it until its successor is
// known, so that they do not tear down what they would build again at once.
func (s *allocator[K, P]) giveUp(owner K) {
	h := s.owners[owner]
	if h.number == 0 {
		return
	}
	pool := s.pools[h.claim.Pool]
	delete(pool.holders, h.number)
	s.owners[owner] = holding[P]{claim: h.claim}
	s.callSuitors(pool, h.number)
	for _, other := range pool.starved {
		s.wait(other)
	}
	pool.starved = nil
}

func (s *allocator[K, P]) callSuitors(pool *numberPool[K], number int) {
	s.changed = append(s.changed, pool.suitors[number]...)
	delete(pool.suitors, number)
}

// contest gives an owner the number that it wants, unless the holder has as good a right.
func (s *allocator[K, P]) contest(owner K) {
	h := s.owners[owner]
	wanted, pool := h.claim.Wanted, s.pools[h.claim.Pool]
	if wanted == 0 || wanted == h.number {
		return
	}
	if holder, held := pool.holders[wanted]; held {
		if s.owners[holder].claim.right(wanted) >= h.claim.right(wanted) {
			if pool.suitors == nil {
				pool.suitors = map[int][]K{}
			}
			pool.suitors[wanted] = s.with(pool.suitors[wanted], owner)
			return
		}
		s.giveUp(holder)
		s.changed = append(s.changed, holder)
	}
	s.giveUp(owner)
	s.grant(owner, wanted)
}

// with adds an owner to a short list, and clears the list of those that have gone.
func (s *allocator[K, P]) with(list []K, owner K) []K {
	return append(slices.DeleteFunc(list, func(k K) bool { _, ok := s.owners[k]; return !ok || k == owner }), owner)
}

func (s *allocator[K, P]) grant(owner K, number int) bool {
	h := s.owners[owner]
	pool := s.pools[h.claim.Pool]
	if _, taken := pool.holders[number]; taken || !h.claim.allows(number) {
		return false
	}
	pool.holders[number] = owner
	if number != h.claim.Wanted {
		pool.last = max(pool.last, number)
	}
	s.owners[owner] = holding[P]{h.claim, number}
	s.numbers.Set(s.node.engine, owner, number)
	return true
}

func (s *allocator[K, P]) wait(owner K) {
	if len(s.waiting) == 0 {
		s.node.engine.late = append(s.node.engine.late, s.serve)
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
		if span.Max > 0 && !full[span] && s.grantNext(owner, pool, span) {
			continue
		}
		s.numbers.Delete(s.node.engine, owner)
		if full[span] = true; span.Max > 0 {
			s.starve(pool, owner)
		}
	}
	s.waiting = emptied(s.waiting)
}

// starve keeps the list within twice the number of the pool's owners.
func (s *allocator[K, P]) starve(pool *numberPool[K], owner K) {
	if pool.starved = append(pool.starved, owner); len(pool.starved) <= 2*pool.owners {
		return
	}
	seen := map[K]bool{}
	pool.starved = slices.DeleteFunc(pool.starved, func(k K) bool {
		h, ok := s.owners[k]
		repeated := seen[k]
		seen[k] = true
		return repeated || !ok || s.pools[h.claim.Pool] != pool
	})
}

func (s *allocator[K, P]) grantNext(owner K, pool *numberPool[K], span Claim[P]) bool {
	for _, part := range [][2]int{{max(pool.last+1, span.Min), span.Max}, {span.Min, min(pool.last, span.Max)}} {
		for number := span.skipGap(part[0]); number <= part[1]; number = span.skipGap(number + 1) {
			if s.grant(owner, number) {
				pool.last = number
				return true
			}
		}
	}
	return false
}
