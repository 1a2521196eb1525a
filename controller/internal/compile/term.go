package compile

import (
	"cmp"
	"fmt"
	"slices"

	"ovngo/openflow"
)

// product returns the terms for "terms && others". It leaves others unchanged.
func (x *expander) product(terms, others []Term) []Term {
	if !x.spend(len(terms) * len(others)) {
		return nil
	}
	out := terms[:0]
	if len(others) > 1 {
		out = make([]Term, 0, max(len(terms), len(others)))
	}
	for _, t := range terms {
		for _, o := range others {
			if base, ok := t.Base.And(o.Base); ok {
				out = append(out, Term{base, x.join(t.Clauses, o.Clauses)})
			}
		}
		if !x.fits(len(out)) {
			return nil
		}
	}
	if len(terms) > 1 && len(others) > 1 {
		return x.merge(out)
	}
	return out
}

func (x *expander) join(a, b []Clause) []Clause {
	switch {
	case len(b) == 0:
		return a
	case len(a) == 0:
		return b
	}
	x.spend(len(a) + len(b))
	return slices.Concat(a, b)
}

// merge makes one term of all those that are for the same protocol and are not
// conjunctions. That keeps (a || b) && (c || d) a sum instead of a product.
func (x *expander) merge(terms []Term) []Term {
	group := func(t Term) uint64 {
		if len(t.Clauses) > 1 {
			return 1 << 63
		}
		return protocolKey(t.Base)
	}
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(group(a), group(b)) })
	out := terms[:0]
	for len(terms) > 0 {
		n, key := 1, group(terms[0])
		for len(terms[0].Clauses) <= 1 && n < len(terms) && group(terms[n]) == key {
			n++
		}
		out, terms = append(out, x.union(terms[:n])), terms[n:]
	}
	return out
}

// union returns one term for several that each have at most one clause.
func (x *expander) union(terms []Term) Term {
	if len(terms) == 1 {
		return terms[0]
	}
	base := terms[0].Base
	for _, t := range terms[1:] {
		base = shared(base, t.Base)
	}
	var all Clause
	for _, t := range terms {
		if len(t.Clauses) == 0 {
			if t.Base == base {
				return t
			}
			all.Matches = append(all.Matches, t.Base)
			continue
		}
		c := x.restrict(t.Clauses[0], t.Base)
		all.Matches, all.Sets = append(all.Matches, c.Matches...), append(all.Sets, c.Sets...)
		if !x.fits(len(all.Matches) + len(all.Sets)) {
			break
		}
	}
	return Term{base, []Clause{all}}
}

// shared returns the tests that a and b have in common.
func shared(a, b openflow.Match) openflow.Match {
	for t := range a.Terms() {
		if value, mask := b.Get(t.Field); value != t.Value || mask != t.Mask {
			a = a.Without(t.Field)
		}
	}
	return a
}

// restrict returns the clause for "c && base".
func (x *expander) restrict(c Clause, base openflow.Match) (out Clause) {
	if !x.spend(len(c.Matches) + len(c.Sets)) {
		return out
	}
	out.Matches = slices.Grow(out.Matches, len(c.Matches))
	for _, m := range c.Matches {
		if m, ok := both(m, base); ok {
			out.Matches = append(out.Matches, m)
		}
	}
	for _, s := range c.Sets {
		var ok bool
		if s.with, ok = both(s.with, base); ok {
			out.Sets = append(out.Sets, s)
		}
	}
	return Clause{distinct(out.Matches), distinctSets(out.Sets)}
}

func both(a, b openflow.Match) (openflow.Match, bool) {
	m, ok := a.And(b)
	return m, ok && realizable(m)
}

func distinct(matches []openflow.Match) []openflow.Match {
	slices.SortFunc(matches, openflow.Match.Compare)
	return slices.Compact(matches)
}

func distinctSets(sets []SetRef) []SetRef {
	if len(sets) < 2 {
		return sets
	}
	seen := map[SetRef]bool{}
	return slices.DeleteFunc(sets, func(s SetRef) bool {
		repeated := seen[s]
		seen[s] = true
		return repeated
	})
}

// finish puts terms in the form that [Term] documents.
func (x *expander) finish(terms []Term) []Term {
	out, total := terms[:0], 0
	for _, t := range terms {
		t, ok := x.simplify(t)
		if !ok {
			continue
		}
		if len(t.Clauses) == 0 {
			t.Clauses = []Clause{{Matches: []openflow.Match{t.Base}}}
		}
		if len(t.Clauses) > MaxClauses {
			x.fail(fmt.Errorf("it joins %d lists of alternatives with &&; the limit is %d", len(t.Clauses), MaxClauses))
		}
		for _, c := range t.Clauses {
			total += len(c.Matches) + len(c.Sets)
		}
		if !x.fits(total) {
			return nil
		}
		out = append(out, t)
	}
	return out
}

// simplify restricts the clauses to the base, and removes those it can. It
// reports false if the term can never hold.
func (x *expander) simplify(t Term) (Term, bool) {
	if !realizable(t.Base) {
		return t, false
	}
	var kept []Clause
	for pending := t.Clauses; len(pending) > 0; {
		c := x.restrict(pending[0], t.Base)
		pending = pending[1:]
		c, kept = x.absorb(c, kept)
		switch {
		case x.err != nil || len(c.Matches)+len(c.Sets) == 0:
			return t, false
		case slices.Contains(c.Matches, t.Base): // implied by the base
		case len(c.Matches) == 1 && len(c.Sets) == 0:
			t.Base, pending, kept = c.Matches[0], x.join(kept, pending), nil
		default:
			kept = append(kept, c)
		}
	}
	return Term{t.Base, kept}, true
}

// absorb multiplies c by each of others where that takes no more flows than a
// conjunction would, as for the two ends of a range. It returns those left over.
func (x *expander) absorb(c Clause, others []Clause) (Clause, []Clause) {
	left := others[:0]
	for _, o := range others {
		if matches, ok := x.multiply(c, o); ok {
			c.Matches = matches
		} else {
			left = append(left, o)
		}
	}
	return c, left
}

func (x *expander) multiply(a, b Clause) (matches []openflow.Match, ok bool) {
	const mostPairs = 1 << 15 // enough for both ends of a 128-bit range
	if !x.spend(1) || len(a.Sets)+len(b.Sets) > 0 || len(a.Matches)*len(b.Matches) > mostPairs {
		return nil, false
	}
	for _, m := range a.Matches {
		for _, n := range b.Matches {
			if mn, ok := both(m, n); ok {
				matches = append(matches, mn)
			}
		}
		if !x.spend(len(b.Matches)) || len(matches) > len(a.Matches)+len(b.Matches)+1 {
			return nil, false
		}
	}
	return distinct(matches), true
}
