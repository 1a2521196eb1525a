package compile

import (
	"errors"
	"fmt"
	"slices"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// An expander turns an expression into a list of terms, any of which may hold.
//
// Until finish, a term may have no clauses, and a clause's matches leave out the
// base. A list of terms belongs to whoever holds it, and is narrowed in place.
// Clauses, and lists of them, are shared and never changed.
type expander struct {
	resolver Resolver
	steps    int
	skipped  []error
	err      error
}

var errTooLarge = fmt.Errorf("it expands to more than %d OpenFlow flows, or takes as much work; "+
	"split it, or list fewer masked values under !=", MaxMatches)

func (x *expander) fail(err error) {
	if x.err == nil {
		x.err = err
	}
}

// spend counts work, and reports whether to go on.
func (x *expander) spend(steps int) bool {
	if x.steps += steps; x.steps > maxSteps {
		x.fail(errTooLarge)
	}
	return x.err == nil
}

// fits checks the size of a result, and reports whether to go on.
func (x *expander) fits(matches int) bool {
	if matches > MaxMatches {
		x.fail(errTooLarge)
	}
	return x.err == nil
}

// predicates holds the terms of every predicate. Most flows use several.
var predicates = map[lang.Predicate][]Term{}

func init() {
	for symbol := range lang.Symbols() {
		for _, negated := range []bool{false, true} {
			if p := (lang.Predicate{Symbol: symbol, Negated: negated}); p.Expansion() != nil {
				predicates[p] = new(expander).expand(p.Expansion())
			}
		}
	}
}

func (x *expander) expand(e lang.Expr) []Term { return x.narrow([]Term{{}}, e) }

// narrow returns the terms for "terms && e".
func (x *expander) narrow(terms []Term, e lang.Expr) []Term {
	if len(terms) == 0 || !x.spend(len(terms)) {
		return nil
	}
	switch e := e.(type) {
	case nil:
		return terms
	case lang.Bool:
		return keepIf(bool(e), terms)
	case lang.Resident:
		return keepIf(x.resolver.IsResident(e.Port) != e.Negated, terms)
	case lang.Predicate:
		known, ok := predicates[e]
		if !ok {
			known = x.expand(e.Expansion())
		}
		return x.product(terms, known)
	case *lang.Compare:
		return x.compare(x.narrow(terms, e.Symbol.Prerequisite), e)
	case lang.And:
		for _, operand := range gatherExclusions(e) {
			terms = x.narrow(terms, operand)
		}
		return terms
	case lang.Or:
		var alternatives []Term
		for _, operand := range e {
			if alternatives = append(alternatives, x.expand(operand)...); !x.fits(len(alternatives)) {
				return nil
			}
		}
		return x.product(terms, x.merge(alternatives))
	}
	x.fail(errors.New("it has a kind of expression that cannot be compiled"))
	return nil
}

func keepIf(keep bool, terms []Term) []Term {
	if keep {
		return terms
	}
	return nil
}

// gatherExclusions rewrites f != a && f != b as f != {a, b}, whose complement is
// taken once.
func gatherExclusions(operands lang.And) lang.And {
	exclusion := func(e lang.Expr) *lang.Compare {
		if c, ok := e.(*lang.Compare); ok && c.Relation == lang.Ne {
			return c
		}
		return nil
	}
	if !slices.ContainsFunc(operands, func(e lang.Expr) bool { return exclusion(e) != nil }) {
		return operands
	}
	var out lang.And
	gathered := map[lang.Ref]*lang.Compare{}
	for _, e := range operands {
		c := exclusion(e)
		if c == nil {
			out = append(out, e)
			continue
		}
		if gathered[c.Ref] == nil {
			gathered[c.Ref] = &lang.Compare{Ref: c.Ref, Relation: lang.Ne}
			out = append(out, gathered[c.Ref])
		}
		gathered[c.Ref].Values = append(gathered[c.Ref].Values, c.Values...)
	}
	return out
}

// compare returns the terms for "terms && c", leaving out c's prerequisite.
func (x *expander) compare(terms []Term, c *lang.Compare) []Term {
	if len(terms) == 0 {
		return nil
	}
	field := subfield(c.Ref)
	var one [1]pattern
	patterns, sets := x.operands(one[:0], c, field)
	switch {
	case c.Relation == lang.Ne:
		patterns = x.complement(nil, pattern{}, patterns)
	case c.Relation != lang.Eq:
		patterns = ordered(c.Relation, c.Values[0].Value, field.Bits)
	case !field.Field.Maskable() && slices.ContainsFunc(patterns, func(p pattern) bool { return p.mask != lang.Ones(field.Bits) }):
		patterns = x.enumerate(patterns, field.Bits)
	}
	if len(patterns) == 1 && len(sets) == 0 {
		return require(terms, patterns[0], field)
	}
	if !x.spend(len(patterns)) || !x.fits(len(patterns)) {
		return nil
	}
	return x.product(terms, alternatives(patterns, sets, field))
}

func require(terms []Term, p pattern, field openflow.Subfield) []Term {
	kept := terms[:0]
	for _, t := range terms {
		if base, ok := p.require(t.Base, field); ok {
			kept = append(kept, Term{base, t.Clauses})
		}
	}
	return kept
}

// alternatives returns the terms for a field that fits any of patterns or sets.
func alternatives(patterns []pattern, sets []SetRef, field openflow.Subfield) (terms []Term) {
	matches := make([]openflow.Match, len(patterns))
	for i, p := range patterns {
		matches[i], _ = p.require(openflow.Match{}, field)
	}
	if slices.Contains(protocolFields[:], field.Field) {
		for _, m := range distinct(matches) {
			terms = append(terms, Term{Base: m})
		}
		return terms
	}
	return keepIf(len(matches)+len(sets) > 0, []Term{{Clauses: []Clause{{matches, sets}}}})
}

// operands resolves the right-hand side of c. A port that does not exist equals
// nothing.
func (x *expander) operands(patterns []pattern, c *lang.Compare, field openflow.Subfield) (_ []pattern, sets []SetRef) {
	for _, v := range c.Values {
		switch {
		case v.IsInteger():
			patterns = append(patterns, patternOf(v, field.Bits))
		case v.Kind == lang.String:
			if key, ok := x.resolver.PortKey(v.Text); ok {
				patterns = append(patterns, exactly(uint64(key), field.Bits))
			}
		case c.Relation == lang.Eq && field.Field.Maskable():
			sets = append(sets, SetRef{Name: v.Text, IsPortGroup: v.Kind == lang.PortGroup, field: field})
		default:
			patterns = append(patterns, x.readSet(v.Text, field.Bits)...)
		}
	}
	return patterns, sets
}

func (x *expander) readSet(name string, width int) (patterns []pattern) {
	members, ok := x.resolver.AddressSet(name)
	if !ok {
		x.fail(fmt.Errorf("there is no address set called %s", name))
	}
	if !x.spend(len(members)) {
		return nil
	}
	var bad []string
	for _, member := range members {
		if c, err := lang.ParseInteger(member); err == nil && c.Width() <= width {
			patterns = append(patterns, patternOf(c, width))
		} else {
			bad = append(bad, member)
		}
	}
	if len(bad) > 0 {
		x.skipped = append(x.skipped, fmt.Errorf("address set %s: %d of its members, such as %.64q, are not %d-bit values",
			name, len(bad), slices.Min(bad), width))
	}
	return patterns
}
