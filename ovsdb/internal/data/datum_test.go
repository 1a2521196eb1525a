package data

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

// A twin is the slow, obvious form of a Datum.
type twin map[Atom]Atom

type element struct {
	key, value Atom
	added      bool
}

func (w twin) datum(isMap bool) Datum {
	keys := slices.Collect(maps.Keys(w))
	if !isMap {
		return NewSet(keys...)
	}
	var values []Atom
	for _, key := range keys {
		values = append(values, w[key])
	}
	return NewMap(keys, values)
}

func (w twin) diff(next twin) (diff []element) {
	for side, pair := range [][2]twin{{w, next}, {next, w}} {
		for key, value := range pair[0] {
			if other, ok := pair[1][key]; !ok || other != value {
				diff = append(diff, element{key, value, side == 1})
			}
		}
	}
	slices.SortStableFunc(diff, func(a, b element) int { return a.key.Compare(b.key) })
	return diff
}

func diffOf(old, new Datum) (diff []element) {
	Diff(old, new, func(key, value Atom, added bool) { diff = append(diff, element{key, value, added}) })
	return diff
}

func integerAtom(n int) Atom { return Integer(int64(n) - 100) }
func stringAtom(n int) Atom  { return String(fmt.Sprint(n)[1:] + fmt.Sprint(n)[:min(n, 1)]) }
func uuidAtom(n int) Atom    { return Reference(uuidOf(uint64(n%7), uint64(n))) }
func noAtom(int) Atom        { return Atom{} }

func TestDatumAgreesWithItsTwin(t *testing.T) {
	for name, kinds := range map[string][2]func(int) Atom{
		"integers": {integerAtom, noAtom}, "strings": {stringAtom, noAtom}, "uuids": {uuidAtom, noAtom},
		"string map": {stringAtom, stringAtom}, "mixed map": {uuidAtom, integerAtom},
	} {
		for _, span := range []int{3, 60, 3000} {
			t.Run(fmt.Sprint(name, span), func(t *testing.T) { walkWithTwin(t, kinds[0], kinds[1], span) })
		}
	}
}

// walkWithTwin grows a datum to most of span, and shrinks it to nothing.
func walkWithTwin(t *testing.T, newKey, newValue func(int) Atom, span int) {
	random, isMap := rand.New(rand.NewPCG(1, uint64(span))), newValue(0) != Atom{}
	d, w := Datum{}, twin{}
	for round := 0; round < 20 || len(w) > 0; round++ {
		oldDatum, oldTwin := d, maps.Clone(w)
		for range 1 + random.IntN(1+span*(round%3)/2) {
			key, value := newKey(random.IntN(span)), newValue(random.IntN(3))
			had, ok := d.Get(key)
			if want, wantOK := w[key]; had != want || ok != wantOK {
				t.Fatalf("Get(%s) = %s, %v", key, had, ok)
			}
			if round < 20 && random.IntN(5) > 0 {
				d, w[key] = d.WithPair(key, value), value
			} else {
				d = d.Without(key)
				delete(w, key)
			}
		}
		want, rebuilt := oldTwin.diff(w), w.datum(isMap)
		switch {
		case d.Len() != len(w) || !maps.Equal(maps.Collect(d.All()), w) || !d.Equal(rebuilt):
			t.Fatalf("round %d: got %s, want %s", round, d, rebuilt)
		case !maps.Equal(maps.Collect(oldDatum.All()), oldTwin):
			t.Fatalf("round %d altered the old version", round)
		case !slices.Equal(diffOf(oldDatum, d), want) || !slices.Equal(diffOf(oldDatum, rebuilt), want):
			t.Fatalf("round %d: Diff is %v, want %v", round, diffOf(oldDatum, d), want)
		case oldDatum.Equal(d) != (len(want) == 0):
			t.Fatalf("round %d: Equal disagrees with Diff", round)
		case !ApplyDelta(oldDatum, Delta(oldDatum, d)).Equal(d) || !Rebase(oldDatum, rebuilt).Equal(d):
			t.Fatalf("round %d: the delta does not lead to the new version", round)
		}
	}
	if !Identical(d, Datum{}) {
		t.Errorf("an emptied datum is not the zero Datum")
	}
}

// unshared counts the nodes of d that old lacks.
func unshared(old, d Datum) int {
	type identity struct {
		address string
		word    uint64
	}
	seen := map[identity]bool{}
	var walk func(Datum)
	walk = func(d Datum) {
		seen[identity{fmt.Sprint(d.pointer), d.word}] = true
		if d.form() == formBranch {
			for _, child := range d.children() {
				walk(child)
			}
		}
	}
	walk(old)
	before := len(seen)
	walk(d)
	return len(seen) - before
}

func TestVersionsOfALargeSetShareMemory(t *testing.T) {
	atoms := make([]Atom, 10_000)
	for i := range atoms {
		atoms[i] = uuidAtom(2 * i)
	}
	old, extra := NewSet(atoms...), uuidAtom(10_001)
	next := old.With(extra)
	for name, d := range map[string]Datum{
		"With": next, "Without": old.Without(atoms[77]), "Rebase": Rebase(old, NewSet(append(atoms, extra)...)),
	} {
		if n := unshared(old, d); n > 5 {
			t.Errorf("%s made %d nodes", name, n)
		}
	}
	if n := testing.AllocsPerRun(10, func() { next = old.With(extra) }); n > 5 {
		t.Errorf("With allocates %v times", n)
	}
	differences := 0
	if n := testing.AllocsPerRun(10, func() { Diff(old, next, func(_, _ Atom, _ bool) { differences++ }) }); n > 0 || differences != 11 {
		t.Errorf("Diff allocates %v times and found %d differences in 11 runs", n, differences)
	}
}

// Part of a branch that two versions share has no memory behind it, so reading it would panic.
func TestDiffSkipsWhatIsShared(t *testing.T) {
	shared := branch([]Datum{NewSet(Integer(3)), pack[Atom](formAtoms, nil, 2, false)})
	around := func(first, last Datum) Datum {
		return branch([]Datum{branch([]Datum{first}), shared, branch([]Datum{last})})
	}
	old := around(NewSet(Integer(1)), NewSet(Integer(8)))
	next := around(NewSet(Integer(1), Integer(2)), NewSet(Integer(9)))
	want := []element{{key: Integer(2), added: true}, {key: Integer(8)}, {key: Integer(9), added: true}}
	if got := diffOf(old, next); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestConstructorsSortAndDropDuplicates(t *testing.T) {
	a, b := String("a"), String("")
	for want, d := range map[string]Datum{
		`[-1.5, 0]`:          NewSet(Real(0), Real(-1.5), Real(0)),
		`{""=2, "a"=1}`:      NewMap([]Atom{a, b, a}, []Atom{Integer(1), Integer(2), Integer(3)}),
		`[false, true]`:      NewSet(Boolean(true), Boolean(false)),
		`""`:                 NewSet(b, b),
		`[]`:                 NewSet(),
		`-72057594037927936`: NewSet(Integer(-1 << 56)),
	} {
		if d.String() != want {
			t.Errorf("got %s, want %s", d, want)
		}
	}
}

func TestUUIDText(t *testing.T) {
	id := NewUUID()
	if again, err := ParseUUID(id.String()); err != nil || again != id || id.String()[14] != '4' {
		t.Errorf("%s came back as %s, %v", id, again, err)
	}
	for _, text := range []string{"", "00000000-0000-0000-0000-00000000000g", "00000000-0000-0000-0000+000000000000"} {
		if _, err := ParseUUID(text); err == nil {
			t.Errorf("%q passes", text)
		}
	}
}
