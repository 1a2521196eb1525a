package engine

// Claim asks an Allocator for a number that no other owner in the same pool has.
type Claim[P comparable] struct {
	Pool P
	// Wanted, unless zero, is the number to give, even if an owner that did not
	// ask for it must move. Of two that want one number, the one that had it keeps it.
	Wanted int
	// Min and Max bound any other number. Min is at least 1, or both are zero for none.
	Min, Max int
	Stored   int // what the owner had before this engine started, or zero
}

// Gapped is a pool that does not give out every number, unless one is Wanted.
type Gapped interface {
	// SkipGap returns the first number from n on that may be given out.
	SkipGap(n int) int
}

// skipGap returns the first number from n on that the claim's pool may give out.
func (c Claim[P]) skipGap(n int) int {
	if pool, ok := any(c.Pool).(Gapped); ok {
		return pool.SkipGap(n)
	}
	return n
}

func (c Claim[P]) allows(n int) bool {
	return n != 0 && (n == c.Wanted || c.Min <= n && n <= c.Max && c.skipGap(n) == n)
}

// right is the strength of a claim to a number.
func (c Claim[P]) right(n int) int {
	switch {
	case n != c.Wanted:
		return 0
	case n != c.Stored:
		return 1
	}
	return 2
}

// Allocator gives each owner a number, which stays the same for as long as the
// owner's claim allows it and nobody else wants it.
type Allocator[K, P comparable] struct {
	claims  Index[K, Claim[P]]
	numbers Input[K, int]
}

// NewAllocator declares an Allocator.
func NewAllocator[K, P comparable](p *Program, name string) Allocator[K, P] {
	a := Allocator[K, P]{NewIndex[K, Claim[P]](p, name), Input[K, int]{declareValued[K, int](p, name)}}
	p.declare(name, func(n *node) state {
		s := &allocator[K, P]{node: n, claims: a.claims, numbers: a.numbers, owners: map[K]holding[P]{}, pools: map[P]*numberPool[K]{}}
		a.claims.Keys().Watch(n.engine, s.review)
		a.claims.Keys().h.node(n.engine).precede(n)
		n.precede(a.numbers.h.node(n.engine))
		n.step, n.engine.reseeds = s.step, append(n.engine.reseeds, s.reseed)
		return s
	})
	return a
}

// Claim asks for a number for owner. An owner has one claim at a time, and the
// rule that makes it cannot be the one that calls Get.
func (a Allocator[K, P]) Claim(r *Run, owner K, c Claim[P]) { a.claims.Add(r, owner, c) }

// Get returns the owner's number. It has none if it has no claim, or the pool is used up.
func (a Allocator[K, P]) Get(r *Run, owner K) (int, bool) { return a.numbers.Get(r, owner) }

// Reseed makes a settled engine's allocators go by the stored numbers, as at a
// start. That is for when someone else has been giving them out.
func (e *Engine) Reseed() {
	for _, reseed := range e.reseeds {
		reseed()
	}
}
