package compile

import (
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// A pattern is the integers whose bits under mask equal value.
type pattern struct{ value, mask lang.Uint128 }

func patternOf(c lang.Constant, width int) pattern {
	return pattern{c.Value, c.Mask.And(lang.Ones(width))}
}

func exactly(n uint64, width int) pattern { return pattern{lang.Uint(n), lang.Ones(width)} }

// withBit fixes a bit that p leaves free.
func (p pattern) withBit(n int, set bool) pattern {
	bit := lang.Uint(1).Shl(n)
	if p.mask = p.mask.Or(bit); set {
		p.value = p.value.Or(bit)
	}
	return p
}

// require narrows m to the packets whose s fits p.
func (p pattern) require(m openflow.Match, s openflow.Subfield) (openflow.Match, bool) {
	value := p.value.Shl(s.Offset)
	if value.Len() > s.Field.Bits() { // ct_state has more bits in the language; they are zero
		return m, false
	}
	return m.Require(s.Field, openflow.Value(value), openflow.Value(p.mask.Shl(s.Offset)))
}

// ordered returns the fewest prefixes that cover the integers x with "x r bound".
func ordered(r lang.Relation, bound lang.Uint128, width int) (patterns []pattern) {
	above, inclusive := r == lang.Gt || r == lang.Ge, r == lang.Le || r == lang.Ge
	// An inclusive bound's last run of bits needs no test: x >= 0b1000 is 1xxx.
	low := 0
	for inclusive && low < width && bound.Bit(low) != above {
		low++
	}
	var prefix pattern
	for n := width - 1; n >= low; n-- {
		if bound.Bit(n) != above {
			patterns = append(patterns, prefix.withBit(n, above))
		}
		prefix = prefix.withBit(n, bound.Bit(n))
	}
	if inclusive {
		patterns = append(patterns, prefix)
	}
	return patterns
}

// complement appends disjoint patterns for the integers in within that fit none
// of excluded, all of which overlap within. It reorders excluded.
//
// It halves the space on the highest bit that is still tested. For prefixes that
// walks their trie, so n of them give at most n*width patterns, where negating
// each and multiplying out would give width**n.
func (x *expander) complement(out []pattern, within pattern, excluded []pattern) []pattern {
	if !x.spend(len(excluded)) || !x.fits(len(out)) {
		return nil
	}
	if len(excluded) == 0 {
		return append(out, within)
	}
	var tested lang.Uint128
	for _, p := range excluded {
		rest := p.mask.AndNot(within.mask)
		if rest.IsZero() {
			return out
		}
		tested = tested.Or(rest)
	}
	bit := tested.Len() - 1
	for _, set := range [...]bool{false, true} {
		n := 0
		for i, p := range excluded {
			if !p.mask.Bit(bit) || p.value.Bit(bit) == set {
				excluded[n], excluded[i] = p, excluded[n]
				n++
			}
		}
		out = x.complement(out, within.withBit(bit, set), excluded[:n])
	}
	return out
}

// enumerate spells out masked patterns, for a field that takes no mask.
func (x *expander) enumerate(patterns []pattern, width int) (out []pattern) {
	for _, p := range patterns {
		free := lang.Ones(width).AndNot(p.mask).Lo
		for bits := free; x.spend(1) && x.fits(len(out)); bits = (bits - 1) & free {
			if out = append(out, exactly(p.value.Lo|bits, width)); bits == 0 {
				break
			}
		}
	}
	return out
}
