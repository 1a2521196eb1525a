package engine

import (
	"maps"
	"math/rand/v2"
	"testing"
)

type claimant struct {
	pool   string
	stored int
}

func TestAllocator(t *testing.T) {
	p := NewProgram()
	early, late := NewInput[string, claimant](p, "early"), NewInput[string, claimant](p, "late")
	numbers, relayed := NewAllocator[string, string](p, "numbers"), NewIndex[string, claimant](p, "relayed")
	claim := func(r *Run, name string, c claimant) {
		numbers.Claim(r, name, Claim[string]{Pool: c.pool, Min: 1, Max: 3, Stored: c.stored})
	}
	early.Each(func(r *Run, name string) { c, _ := early.Get(r, name); claim(r, name, c) })
	late.Each(func(r *Run, name string) { c, _ := late.Get(r, name); relayed.Add(r, name, c) })
	relayed.Each(claim)

	e := start(t, p)
	for _, step := range []struct {
		what   string
		change func()
		want   map[string]int
	}{
		{"a stored number is kept, however late its claim comes",
			func() { early.Set(e, "a", claimant{"p", 0}); late.Set(e, "b", claimant{"p", 1}) }, map[string]int{"a": 2, "b": 1}},
		{"a number that is held does not follow the store",
			func() { early.Set(e, "a", claimant{"p", 3}) }, map[string]int{"a": 2, "b": 1}},
		{"a freed number rests",
			func() { late.Delete(e, "b"); early.Set(e, "c", claimant{"p", 0}) }, map[string]int{"a": 2, "c": 3}},
		{"a stored number that is taken is replaced",
			func() { early.Set(e, "b", claimant{"p", 2}) }, map[string]int{"a": 2, "b": 1, "c": 3}},
		{"a full pool gives nothing",
			func() { early.Set(e, "d", claimant{"p", 0}) }, map[string]int{"a": 2, "b": 1, "c": 3}},
		{"a move to another pool makes room",
			func() { early.Set(e, "a", claimant{"q", 0}) }, map[string]int{"a": 1, "b": 1, "c": 3, "d": 2}},
	} {
		runs(e, step.change)
		got := map[string]int{}
		for _, name := range []string{"a", "b", "c", "d"} {
			if n, ok := numbers.Get(e.Peek(), name); ok {
				got[name] = n
			}
		}
		if !maps.Equal(got, step.want) {
			t.Fatalf("%s: got %v, want %v", step.what, got, step.want)
		}
	}
}

// evens is a pool that gives out even numbers only.
type evens struct{}

func (evens) SkipGap(n int) int { return n + n%2 }

// After any history, numbers are distinct and allowed, a wanted one is with
// someone who wants it, nobody waits while one is free, and nobody has moved
// without a cause.
func TestAllocatorHoldsItsPromises(t *testing.T) {
	p := NewProgram()
	claims, numbers := NewInput[int, Claim[evens]](p, "claims"), NewAllocator[int, evens](p, "numbers")
	claims.Each(func(r *Run, owner int) { c, _ := claims.Get(r, owner); numbers.Claim(r, owner, c) })
	e, random := start(t, p), rand.New(rand.NewPCG(1, 1))
	asked, before := map[int]Claim[evens]{}, map[int]int{}
	for step := range 20000 {
		for range 1 + random.IntN(3) {
			owner := random.IntN(8)
			if random.IntN(3) == 0 {
				claims.Delete(e, owner)
				delete(asked, owner)
				continue
			}
			c := Claim[evens]{Stored: random.IntN(12), Wanted: max(0, random.IntN(16)-10)}
			if random.IntN(5) > 0 {
				c.Min, c.Max = 1, 8+2*random.IntN(2)
			}
			claims.Set(e, owner, c)
			asked[owner] = c
		}
		e.Settle()
		now, holders := map[int]int{}, map[int]int{}
		for owner := range 8 {
			if n, ok := numbers.Get(e.Peek(), owner); ok {
				if _, taken := holders[n]; taken || !asked[owner].allows(n) {
					t.Fatalf("step %d: owner %d has %d for %+v, beside %v", step, owner, n, asked[owner], holders)
				}
				now[owner], holders[n] = n, owner
			}
		}
		for owner, c := range asked {
			if holder, held := holders[c.Wanted]; c.Wanted != 0 && (!held || asked[holder].Wanted != c.Wanted) {
				t.Fatalf("step %d: %d is wanted in vain: %v for %+v", step, c.Wanted, now, asked)
			}
			for n := 2; n <= c.Max && now[owner] == 0; n += 2 {
				if _, held := holders[n]; !held {
					t.Fatalf("step %d: owner %d waits while %d is free", step, owner, n)
				}
			}
			old := before[owner]
			holder, held := holders[old]
			if c.allows(old) && now[owner] != old && now[owner] != c.Wanted && (!held || asked[holder].Wanted != old) {
				t.Fatalf("step %d: owner %d moved from %d to %d", step, owner, old, now[owner])
			}
		}
		before = now
	}
}
