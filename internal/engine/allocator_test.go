package engine

import (
	"maps"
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
