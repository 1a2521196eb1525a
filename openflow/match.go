package openflow

import (
	"fmt"
	"iter"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// A Match is a conjunction of tests on fields. The zero Match accepts every packet. It also carries the metadata of
// a packet that comes from or goes to a switch.
//
// Two matches that test the same bits for the same values are ==, however they were built. Wide registers are held
// as the 32-bit registers that they overlay.
//
// A Match does not add prerequisites: a test on [TCPDst] needs tests on [EthType] and [IPProto] beside it, or the
// switch refuses the flow.
type Match struct {
	// terms holds one entry for each field, in field order:
	//
	//	field:8  masked:1 n:7  value:n bytes, no leading zeros  [mask: the field's size, if masked]
	terms string
}

// A Term is the test on one field: the packet's bits under Mask equal Value.
type Term struct {
	Field       Field
	Value, Mask Value
}

const termMasked = 0x80

// matchScratch is the stack space for building a match. Longer matches cost a second allocation.
const matchScratch = 192

func appendTerm(b []byte, t Term) []byte {
	if t.Mask.IsZero() {
		return b
	}
	n := (t.Value.BitLen() + 7) / 8
	if t.Mask == t.Field.Mask() {
		return appendValue(append(b, byte(t.Field), byte(n)), t.Value, n)
	}
	b = appendValue(append(b, byte(t.Field), byte(n)|termMasked), t.Value, n)
	return appendValue(b, t.Mask, t.Field.size())
}

func termLen(s string) int {
	if s[1]&termMasked == 0 {
		return 2 + int(s[1])
	}
	return 2 + int(s[1]&^termMasked) + Field(s[0]).size()
}

func firstTerm(s string) (t Term, rest string) {
	t.Field = Field(s[0])
	valueEnd, end := 2+int(s[1]&^termMasked), termLen(s)
	t.Value, t.Mask = readValue(s[2:valueEnd]), t.Field.Mask()
	if end > valueEnd {
		t.Mask = readValue(s[valueEnd:end])
	}
	return t, s[end:]
}

// cutTerm splits s around the term for f, whose mask is zero if there is none.
func cutTerm(s string, f Field) (before string, t Term, after string) {
	i := 0
	for i < len(s) && Field(s[i]) < f {
		i += termLen(s[i:])
	}
	if i == len(s) || Field(s[i]) != f {
		return s[:i], Term{Field: f}, s[i:]
	}
	t, after = firstTerm(s[i:])
	return s[:i], t, after
}

// With returns m with the bits of f under mask tested for value, in place of any earlier test on those bits. Bits
// beyond the field's width are dropped. Use [Match.Require] to learn of a contradiction instead.
func (m Match) With(f Field, value, mask Value) Match {
	mask = mask.And(f.Mask())
	return m.replace(f, mask, value.And(mask), mask)
}

// Without returns m with no test on f.
func (m Match) Without(f Field) Match { return m.replace(f, f.Mask(), Value{}, Value{}) }

// replace forgets the bits of f in drop, and then tests those in mask.
func (m Match) replace(f Field, drop, value, mask Value) Match {
	first, n := f.overlay()
	if n == 0 {
		first, n = f, 1
	}
	var scratch [matchScratch]byte
	b, rest, width := scratch[:0], m.terms, first.Mask()
	for i := range n {
		before, t, after := cutTerm(rest, first+Field(i))
		shift := 32 * (n - 1 - i)
		t.Value = t.Value.AndNot(drop.Rsh(shift)).Or(value.Rsh(shift).And(width))
		t.Mask = t.Mask.AndNot(drop.Rsh(shift)).Or(mask.Rsh(shift).And(width))
		b, rest = appendTerm(append(b, before...), t), after
	}
	return Match{string(append(b, rest...))}
}

// WithExact is [Match.With] for the whole field.
func (m Match) WithExact(f Field, value Value) Match { return m.With(f, value, f.Mask()) }

// WithUint is [Match.With] for the whole field and a small value.
func (m Match) WithUint(f Field, n uint64) Match { return m.With(f, Uint(n), f.Mask()) }

// WithSubfield is [Match.With] for a run of bits. Bit 0 of value is the first bit of s.
func (m Match) WithSubfield(s Subfield, value Value) Match {
	return m.With(s.Field, value.Lsh(s.Offset), s.Mask())
}

// WithPrefix is [Match.With] for the addresses of p.
func (m Match) WithPrefix(f Field, p netip.Prefix) Match {
	value, mask := Prefix(p)
	return m.With(f, value, mask)
}

// Require is like [Match.With], but reports false if m already tests one of the bits for the opposite value.
func (m Match) Require(f Field, value, mask Value) (Match, bool) {
	if old, oldMask := m.Get(f); !old.Xor(value).And(oldMask).And(mask).IsZero() {
		return Match{}, false
	}
	return m.With(f, value, mask), true
}

// And returns the match for the packets that both m and o accept. It reports false if they contradict each other.
func (m Match) And(o Match) (Match, bool) {
	x, y := m.terms, o.terms
	if x == "" || y == "" {
		return Match{x + y}, true
	}
	var scratch [matchScratch]byte
	b := scratch[:0]
	for x != "" && y != "" {
		if x[0] > y[0] {
			x, y = y, x
		}
		if x[0] < y[0] {
			n := termLen(x)
			b, x = append(b, x[:n]...), x[n:]
			continue
		}
		var s, t Term
		s, x = firstTerm(x)
		t, y = firstTerm(y)
		if !s.Value.Xor(t.Value).And(s.Mask).And(t.Mask).IsZero() {
			return Match{}, false
		}
		b = appendTerm(b, Term{s.Field, s.Value.Or(t.Value), s.Mask.Or(t.Mask)})
	}
	return Match{string(append(append(b, x...), y...))}, true
}

// Get returns the test on f. The mask is zero if there is none.
func (m Match) Get(f Field) (value, mask Value) {
	first, n := f.overlay()
	if n == 0 {
		first, n = f, 1
	}
	for i := range n {
		_, t, _ := cutTerm(m.terms, first+Field(i))
		value, mask = value.Lsh(32).Or(t.Value), mask.Lsh(32).Or(t.Mask)
	}
	return value, mask
}

// Value returns the bits of s, shifted down to bit 0. Bits that m does not test read as zero, as they do in the
// metadata of a packet.
func (m Match) Value(s Subfield) Value {
	value, _ := m.Get(s.Field)
	return value.And(s.Mask()).Rsh(s.Offset)
}

// Terms yields the tests, with each field after its prerequisites.
func (m Match) Terms() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for s := m.terms; s != ""; {
			var t Term
			if t, s = firstTerm(s); !yield(t) {
				return
			}
		}
	}
}

// Covers reports whether m accepts every packet that o accepts.
func (m Match) Covers(o Match) bool {
	for t := range m.Terms() {
		if value, mask := o.Get(t.Field); mask.And(t.Mask) != t.Mask || value.And(t.Mask) != t.Value {
			return false
		}
	}
	return true
}

// IsZero reports whether m tests nothing.
func (m Match) IsZero() bool { return m.terms == "" }

// Compare orders matches, arbitrarily but consistently.
func (m Match) Compare(o Match) int { return strings.Compare(m.terms, o.terms) }

// String returns the tests as "field=value/mask", separated by commas.
func (m Match) String() string {
	var parts []string
	for t := range m.Terms() {
		parts = append(parts, t.Field.String()+"="+t.text())
	}
	return strings.Join(parts, ",")
}

// text returns the term's value, with its mask if that is partial.
func (t Term) text() string {
	how := fields[t.Field].notation
	if t.Mask == t.Field.Mask() {
		return how.format(t.Value)
	}
	if how == inDecimal {
		how = inHex
	}
	return how.format(t.Value) + "/" + how.format(t.Mask)
}

func (n notation) format(v Value) string {
	switch n {
	case inDecimal:
		return strconv.FormatUint(v.Lo, 10)
	case asMAC:
		mac := v.MAC()
		return net.HardwareAddr(mac[:]).String()
	case asIPv4:
		return v.IPv4().String()
	case asIPv6:
		return v.IPv6().String()
	default:
		return v.String()
	}
}

// check refuses the masks that a switch refuses, and the tests that it would take but leave out when it reports the
// flow. Such a flow could never be found again to be deleted.
func (m Match) check() error {
	for t := range m.Terms() {
		switch f := t.Field; {
		case !f.Maskable() && t.Mask != f.Mask():
			return fmt.Errorf("%v can be matched only as a whole, not under the mask %v", f, t.Mask)
		case f == VLANTCI && t.Mask.AndNot(VLANPCP().Mask()).IsZero():
			return fmt.Errorf("a test on the VLAN priority needs one on %v, the bit that says a tag is present", VLANPresent())
		case (f == CTIPProto || f == CTTPSrc || f == CTTPDst) && m.Value(CTIPProto.All()).IsZero():
			return fmt.Errorf("a test on %v needs %v to be tested for a protocol other than 0", f, CTIPProto)
		}
	}
	return nil
}
