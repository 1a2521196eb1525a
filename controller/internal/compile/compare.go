package compile

import (
	"fmt"
	"slices"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// testsPriority reports whether a field includes bits of the VLAN priority.
func testsPriority(field openflow.Subfield) bool {
	return field.Field == openflow.VLANTCI && !field.Mask().And(openflow.VLANPCP().Mask()).IsZero()
}

// tagAlternatives is alternatives for such a field. OpenFlow reports a test on
// the priority only whole, and only of a tagged frame. A flow in any other form
// would not be recognised after a restart, and would be written again.
func tagAlternatives(patterns []pattern, field openflow.Subfield) []Term {
	var none openflow.Match
	priority := openflow.VLANPCP()
	tagged := none.WithSubfield(openflow.VLANPresent(), openflow.Uint(1))
	untagged := none.WithSubfield(openflow.VLANTCI.Sub(0, 13), openflow.Uint(0))
	var matches []openflow.Match
	for _, p := range patterns {
		if _, ok := p.require(none.WithUint(openflow.VLANTCI, 0), field); ok {
			matches = append(matches, untagged)
		}
		for value := range uint64(1) << priority.Bits {
			if m, ok := p.require(tagged.WithSubfield(priority, openflow.Uint(value)), field); ok {
				matches = append(matches, m)
			}
		}
	}
	return keepIf(len(matches) > 0, []Term{{Clauses: []Clause{{distinct(matches), nil}}}})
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
	if len(patterns) == 1 && len(sets) == 0 && !testsPriority(field) {
		return narrowBases(terms, patterns[0], field)
	}
	if !x.spend(len(patterns)) || !x.fits(len(patterns)) {
		return nil
	}
	if testsPriority(field) {
		return x.product(terms, tagAlternatives(patterns, field))
	}
	return x.product(terms, alternatives(patterns, sets, field))
}

func narrowBases(terms []Term, p pattern, field openflow.Subfield) []Term {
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
	matches := make([]openflow.Match, 0, len(patterns))
	for _, p := range patterns {
		if m, ok := p.require(openflow.Match{}, field); ok {
			matches = append(matches, m)
		}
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
		case c.Relation == lang.Eq && field.Field.Maskable() && !testsPriority(field):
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
