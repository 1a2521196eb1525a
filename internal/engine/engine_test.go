package engine

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func start(t *testing.T, p *Program) *Engine { return New(p, func(err error) { t.Error(err) }) }

// runs counts the runs that a change causes.
func runs(e *Engine, change func()) int {
	before := e.Stats().Runs
	change()
	e.Settle()
	return e.Stats().Runs - before
}

func TestKeysAgreeWithAMap(t *testing.T) {
	random, table, twin := rand.New(rand.NewPCG(1, 1)), newCollection[int](&node{engine: &Engine{}}), map[int]int32{}
	for range 50000 {
		k := random.IntN(3000)
		id, _ := table.find(k)
		if id != twin[k] {
			t.Fatalf("key %d has number %d, want %d", k, id, twin[k])
		}
		switch {
		case id == 0:
			twin[k], _ = table.cell(k)
		case random.IntN(3) == 0:
			table.node.release(id)
			delete(twin, k)
		}
	}
}

func TestAnAbsentKeyIsADependency(t *testing.T) {
	p := NewProgram()
	peers, found := NewInput[string, string](p, "peers"), NewSet[string](p, "found")
	peers.Each(func(r *Run, name string) {
		if peer, _ := peers.Get(r, name); peers.Has(r, peer) {
			found.Add(r, name)
		}
	})
	e := start(t, p)
	for _, step := range []struct {
		change func()
		want   bool
	}{
		{func() { peers.Set(e, "a", "b") }, false},
		{func() { peers.Set(e, "b", "") }, true},
		{func() { peers.Delete(e, "b") }, false},
	} {
		runs(e, step.change)
		if got := found.Has(e.Peek(), "a"); got != step.want {
			t.Fatalf("found = %t, want %t", got, step.want)
		}
	}
}

func TestAnUnchangedResultStopsThere(t *testing.T) {
	p := NewProgram()
	in, evens := NewInput[int, int](p, "in"), NewSet[bool](p, "evens")
	isEven := NewMemo(p, func(r *Run, k int) bool { v, _ := in.Get(r, k); return v%2 == 0 })
	in.Each(func(r *Run, k int) { evens.Add(r, isEven.Get(r, k)) })
	evens.Each(func(*Run, bool) {})
	e := start(t, p)
	runs(e, func() { in.Set(e, 1, 2); in.Set(e, 2, 3) })
	for _, step := range []struct {
		what   string
		change func()
		want   int
	}{
		{"the same value", func() { in.Set(e, 1, 2) }, 0},
		{"the same result of the memo", func() { in.Set(e, 1, 4) }, 1},
		{"two producers that swap their outputs", func() { in.Set(e, 1, 5); in.Set(e, 2, 6) }, 4},
	} {
		if got := runs(e, step.change); got != step.want {
			t.Errorf("%s: %d runs, want %d", step.what, got, step.want)
		}
	}
}

func TestAPanicCostsOneRunItsOutputs(t *testing.T) {
	p := NewProgram()
	in, out := NewInput[int, int](p, "in"), NewSet[int](p, "out")
	in.Each(func(r *Run, k int) {
		v, _ := in.Get(r, k)
		out.Add(r, k)
		out.Add(r, 100/v)
	})
	var faults []error
	e := New(p, func(err error) { faults = append(faults, err) })
	runs(e, func() { in.Set(e, 1, 0); in.Set(e, 2, 10) })
	if got := slices.Sorted(out.Scan(e)); !slices.Equal(got, []int{2, 10}) || len(faults) != 1 {
		t.Fatalf("outputs %v and faults %v", got, faults)
	}
	runs(e, func() { in.Set(e, 1, 5) })
	if got := slices.Sorted(out.Scan(e)); !slices.Equal(got, []int{1, 2, 10, 20}) {
		t.Fatalf("outputs %v once the input is mended", got)
	}
}

func TestARuleThatFeedsItselfIsRefused(t *testing.T) {
	p := NewProgram()
	in, loop := NewInput[int, int](p, "in"), NewSet[int](p, "loop")
	in.Each(func(r *Run, k int) {
		if !loop.Has(r, k) {
			loop.Add(r, k)
		}
	})
	var fault error
	e := New(p, func(err error) { fault = err })
	runs(e, func() { in.Set(e, 1, 1) })
	if fault == nil || !strings.Contains(fault.Error(), "depends on its own results") {
		t.Fatalf("fault = %v", fault)
	}
}

// graph uses every kind of collection, with readers declared before their writers.
type graph struct {
	program *Program
	edges   Input[[2]int, bool]
	colours Input[int, int] // nodes of colour zero are roots
	lines   Output[string, bool]
}

func newGraph() graph {
	p := NewProgram()
	g := graph{p, NewInput[[2]int, bool](p, "edges"), NewInput[int, int](p, "colours"), NewOutput[string, bool](p, "lines")}
	roots, out := NewSet[int](p, "roots"), NewIndex[int, int](p, "out")
	reachedByColour, allByColour := NewIndex[int, int](p, "reached by colour"), NewIndex[int, int](p, "all by colour")
	reached := Reach("reached", roots.Keys, out)
	degree := NewMemo(p, func(r *Run, n int) int { return len(out.Sorted(r, n, cmp.Compare)) })
	busy := NewMemo(p, func(r *Run, n int) bool { return degree.Get(r, n) > 1 && reached.Has(r, n) })
	Join(reachedByColour, allByColour, func(r *Run, _, a, b int) { g.lines.Put(r, fmt.Sprint("pair ", a, b, busy.Get(r, b)), true) })
	reached.Each(func(r *Run, n int) {
		g.lines.Put(r, fmt.Sprint("reached ", n), true)
		if colour, ok := g.colours.Get(r, n); ok {
			reachedByColour.Add(r, colour, n)
		}
	})
	g.edges.Each(func(r *Run, e [2]int) { out.Add(r, e[0], e[1]) })
	g.colours.Each(func(r *Run, n int) {
		colour, _ := g.colours.Get(r, n)
		if allByColour.Add(r, colour, n); colour == 0 {
			roots.Add(r, n)
		}
	})
	return g
}

// slowLines is the twin of newGraph's rules.
func slowLines(edges map[[2]int]bool, colours map[int]int) (lines []string) {
	reached, degree := map[int]bool{}, map[int]int{}
	for n, colour := range colours {
		if colour == 0 {
			reached[n] = true
		}
	}
	for e := range edges {
		degree[e[0]]++
		for e := range edges {
			if reached[e[0]] {
				reached[e[1]] = true
			}
		}
	}
	for a := range reached {
		lines = append(lines, fmt.Sprint("reached ", a))
		for b := range colours {
			if colour, ok := colours[a]; ok && colour == colours[b] {
				lines = append(lines, fmt.Sprint("pair ", a, b, degree[b] > 1 && reached[b]))
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func TestRandomChangesAgreeWithASlowTwin(t *testing.T) {
	g := newGraph()
	for seed := range uint64(40) {
		random, e := rand.New(rand.NewPCG(seed, 0)), start(t, g.program)
		edges, colours, watched := map[[2]int]bool{}, map[int]int{}, map[string]bool{}
		var touched []string
		g.lines.Watch(e, func(line string) { touched = append(touched, line) })
		for step := range 150 {
			for range 1 + random.IntN(5) {
				edge, n := [2]int{random.IntN(9), random.IntN(9)}, random.IntN(9)
				switch choice := random.IntN(10); {
				case choice < 1:
					edges[edge] = true
					g.edges.Set(e, edge, true)
				case choice < 7:
					delete(edges, edge)
					g.edges.Delete(e, edge)
				case choice < 9:
					colours[n] = random.IntN(4)
					g.colours.Set(e, n, colours[n])
				default:
					delete(colours, n)
					g.colours.Delete(e, n)
				}
			}
			e.Settle()
			for _, line := range touched {
				if delete(watched, line); g.lines.Has(e.Peek(), line) {
					watched[line] = true
				}
			}
			touched = nil
			if got, want := slices.Sorted(maps.Keys(watched)), slowLines(edges, colours); !slices.Equal(got, want) {
				t.Fatalf("seed %d, step %d:\n got %q\nwant %q", seed, step, got, want)
			}
		}
		runs(e, func() {
			for edge := range edges {
				g.edges.Delete(e, edge)
			}
			for n := range colours {
				g.colours.Delete(e, n)
			}
		})
		if left := e.Stats(); left != (Stats{Runs: left.Runs}) {
			t.Fatalf("seed %d: an emptied engine still holds %+v", seed, left)
		}
	}
}

func TestAChangeInASteadyEngineDoesNotAllocate(t *testing.T) {
	p := NewProgram()
	in, groups := NewInput[int, int](p, "in"), NewIndex[int, int](p, "groups")
	in.Each(func(r *Run, k int) { v, _ := in.Get(r, k); groups.Add(r, v, k) })
	groups.Each(func(r *Run, v, _ int) { groups.Any(r, v+1) })
	e := start(t, p)
	for k := range 1000 {
		in.Set(e, k, k%10)
	}
	e.Settle()
	v := 0
	if n := testing.AllocsPerRun(100, func() { v++; in.Set(e, 7, v%10); e.Settle() }); n > 0 {
		t.Errorf("%v allocations for one change", n)
	}
}

func TestASurveyFindsWhatNoOneEngineMeets(t *testing.T) {
	p := NewProgram()
	first, second := NewInput[int, int](p, "first"), NewInput[int, int](p, "second")
	a, b := NewSet[int](p, "a"), NewSet[int](p, "b")
	first.Each(func(r *Run, k int) { a.Has(r, k); b.Add(r, k) })
	second.Each(func(r *Run, k int) { b.Has(r, k); a.Add(r, k) })
	survey := NewSurvey(p)
	for i, input := range []Input[int, int]{first, second} {
		if unrun := survey.Unrun(); len(unrun) != 2-i {
			t.Errorf("after %d engines, %v have not run", i, unrun)
		}
		e := start(t, p)
		runs(e, func() { input.Set(e, 1, 1) })
		if err := survey.Add(e); (err != nil) != (i == 1) {
			t.Errorf("engine %d: %v", i, err)
		}
	}
}
