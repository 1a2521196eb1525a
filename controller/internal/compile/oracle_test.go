package compile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

type packet [lang.NumFields]lang.Uint128

// A sample is the text of a match beside its meaning. The meaning is built
// without the parser, and so checks that too. It takes the sense of the
// enclosing "!"s, which a prerequisite escapes.
type sample struct {
	text  string
	holds func(p *packet, not bool) bool
}

func is(f lang.Field, values ...uint64) func(*packet) bool {
	return func(p *packet) bool { return slices.Contains(values, p[f].Lo) }
}

func all(tests ...func(*packet) bool) func(*packet) bool {
	return func(p *packet) bool {
		return !slices.ContainsFunc(tests, func(test func(*packet) bool) bool { return !test(p) })
	}
}

var (
	isIP    = is(lang.EthType, 0x800, 0x86dd)
	isTCP   = all(isIP, is(lang.IPProto, 6))
	isUDP   = all(isIP, is(lang.IPProto, 17))
	isICMP6 = all(is(lang.EthType, 0x86dd), is(lang.IPProto, 58))
)

type testField struct {
	name          string
	field         lang.Field
	offset, width int
	prerequisite  func(*packet) bool
	nominal       []uint64 // its interesting values, if it is nominal
}

var testFields = []testField{
	{"tcp.dst", lang.TCPDst, 0, 16, isTCP, nil},
	{"tcp.src", lang.TCPSrc, 0, 16, isTCP, nil},
	{"udp.dst[1..4]", lang.UDPDst, 1, 4, isUDP, nil},
	{"ip4.src", lang.IP4Src, 0, 32, is(lang.EthType, 0x800), nil},
	{"ip6.dst", lang.IP6Dst, 0, 128, is(lang.EthType, 0x86dd), nil},
	{"reg3", lang.XXReg0, 0, 32, all(), nil},
	{"xxreg0[2..40]", lang.XXReg0, 2, 39, all(), nil},
	{"reg9[0..3]", lang.XReg4, 0, 4, all(), nil},
	{"eth.src", lang.EthSrc, 0, 48, all(), nil},
	{"eth.type", lang.EthType, 0, 16, all(), []uint64{0x800, 0x806, 0x86dd}},
	{"ip.proto", lang.IPProto, 0, 8, isIP, []uint64{6, 17, 58}},
	{"ip.ttl", lang.IPTTL, 0, 8, isIP, []uint64{0, 1, 2, 3}},
	{"icmp6.type", lang.ICMP6Type, 0, 8, isICMP6, []uint64{0, 1, 2, 3}},
}

var testSets = map[string][]string{"none": {}, "few": {"1", "0x4/0xc", "9"}, "all": {"0/0"}}

type generator struct{ *rand.Rand }

func pick[T any](g generator, from ...T) T { return from[g.IntN(len(from))] }

// value is mostly small, so that packets and constants meet.
func (g generator) value(width int) lang.Uint128 {
	v := lang.Uint(g.Uint64N(16))
	if g.IntN(8) == 0 {
		v = v.Not()
	}
	return v.And(lang.Ones(width))
}

func (g generator) packet() *packet {
	p := &packet{lang.InPort: lang.Uint(g.Uint64N(4))}
	for _, f := range testFields {
		if p[f.field] = g.value(f.field.Symbol().Width); f.nominal != nil {
			p[f.field] = lang.Uint(pick(g, f.nominal...))
		}
	}
	return p
}

func (g generator) expression(depth int, not bool) sample {
	if depth == 0 {
		return g.leaf(not)
	}
	if g.IntN(5) == 0 {
		inner := g.expression(depth-1, !not)
		return sample{"!(" + inner.text + ")", func(p *packet, not bool) bool { return inner.holds(p, !not) }}
	}
	and := g.IntN(2) == 0
	var texts []string
	var operands []sample
	for range 2 + g.IntN(2) {
		operand := g.expression(g.IntN(depth), not)
		texts, operands = append(texts, "("+operand.text+")"), append(operands, operand)
	}
	return sample{strings.Join(texts, map[bool]string{true: " && ", false: " || "}[and]), func(p *packet, not bool) bool {
		decisive := and == not
		return slices.ContainsFunc(operands, func(s sample) bool { return s.holds(p, not) == decisive }) == decisive
	}}
}

func plain(text string, test func(*packet) bool) sample {
	return sample{text, func(p *packet, not bool) bool { return test(p) != not }}
}

func (g generator) leaf(not bool) sample {
	switch n := g.IntN(10); {
	case n == 0:
		return pick(g, plain("1", all()), plain("0", is(lang.InPort)),
			plain(`is_chassis_resident("a")`, all()), plain(`is_chassis_resident("b")`, is(lang.InPort)))
	case n <= 2 && !not:
		return pick(g, plain("ip", isIP), plain("tcp", isTCP), plain("udp", isUDP), plain("icmp6", isICMP6),
			plain(`inport == {@ab, "z"}`, is(lang.InPort, 1, 2)), plain(`inport == {"c", @elsewhere}`, is(lang.InPort, 3)))
	}
	f := pick(g, testFields...)
	var text string
	var test func(lang.Uint128) bool
	switch {
	case f.nominal != nil:
		text, test = g.membership(f, not)
	case g.IntN(2) == 0:
		text, test = g.membership(f, g.IntN(3) == 0 != not)
	default:
		text, test = g.ordering(f)
	}
	return sample{text, func(p *packet, not bool) bool {
		return f.prerequisite(p) && test(p[f.field].Shr(f.offset).And(lang.Ones(f.width))) != not
	}}
}

func (g generator) membership(f testField, unequal bool) (string, func(lang.Uint128) bool) {
	var written, constants []string
	for range 1 + g.IntN(3) {
		c := g.value(f.width).String()
		switch n := g.IntN(6); {
		case n == 0 && f.nominal == nil:
			name := pick(g, "none", "few", "few", "all")
			written, constants = append(written, "$"+name), append(constants, testSets[name]...)
			continue
		case f.nominal != nil:
			c = fmt.Sprintf("%#x/%v", pick(g, f.nominal...), lang.Ones(f.width).AndNot(lang.Uint(g.Uint64N(2))))
		case n == 1:
			c += "/" + g.value(f.width).String()
		}
		written, constants = append(written, c), append(constants, c)
	}
	operator := map[bool]string{true: " != ", false: " == "}[unequal]
	return f.name + operator + "{" + strings.Join(written, ", ") + "}", func(v lang.Uint128) bool {
		return unequal != slices.ContainsFunc(constants, func(text string) bool {
			c, _ := lang.ParseInteger(text)
			return v.And(c.Mask) == c.Value
		})
	}
}

func (g generator) ordering(f testField) (string, func(lang.Uint128) bool) {
	a, b := g.value(f.width), g.value(f.width)
	switch g.IntN(5) {
	case 0:
		return fmt.Sprint(f.name, " < ", a), func(v lang.Uint128) bool { return v.Less(a) }
	case 1:
		return fmt.Sprint(f.name, " >= ", a), func(v lang.Uint128) bool { return !v.Less(a) }
	case 2:
		return fmt.Sprint(a, " < ", f.name), a.Less
	case 3:
		return fmt.Sprint(a, " <= ", f.name, " <= ", b), func(v lang.Uint128) bool { return !v.Less(a) && !b.Less(v) }
	}
	return fmt.Sprint(a, " > ", f.name, " >= ", b), func(v lang.Uint128) bool { return v.Less(a) && !v.Less(b) }
}

func (p *packet) match() (m openflow.Match) {
	for f, value := range p {
		if fields[f] != 0 {
			m = m.WithExact(fields[f], openflow.Value(value))
		}
	}
	return m
}

// members returns every match of a clause, as the controller would find them.
func members(t *testing.T, c Clause) []openflow.Match {
	matches := slices.Clone(c.Matches)
	for _, s := range c.Sets {
		for _, address := range testSets[s.Name] {
			m, ok, err := s.Address(address)
			require.NoError(t, err)
			if ok {
				matches = append(matches, m)
			}
		}
		for _, port := range portGroups[s.Name] {
			if m, ok := s.Port(portKeys[port]); ok && portKeys[port] != 0 {
				matches = append(matches, m)
			}
		}
	}
	return matches
}

// checkForm checks what the switch and the controller rely on.
func checkForm(t *testing.T, f Flow) {
	for _, term := range f.Terms {
		require.NotEmpty(t, term.Clauses)
		for _, c := range term.Clauses {
			for _, m := range c.Matches {
				err := openflow.Flow{Match: m, Actions: f.Actions}.Err()
				if err != nil || !term.Base.Covers(m) || protocolKey(m) != protocolKey(term.Base) {
					t.Fatalf("%v does not suit the base %v: %v", m, term.Base, err)
				}
			}
		}
	}
}

func TestMatchesAgreeWithAPlainEvaluator(t *testing.T) {
	g, w := generator{rand.New(rand.NewPCG(23, 3))}, &world{sets: testSets}
	outcomes, conjunctions := map[bool]int{}, 0
	packets, headers := make([]*packet, 400), make([]openflow.Match, 400)
	for i := range packets {
		packets[i] = g.packet()
		headers[i] = packets[i].match()
	}
	for range 1500 {
		s := g.expression(1+g.IntN(4), false)
		f, err := w.compile(s.text, "", Target{})
		require.NoError(t, err, s.text)
		checkForm(t, f)
		terms := make([][][]openflow.Match, len(f.Terms))
		for i, term := range f.Terms {
			for _, c := range term.Clauses {
				terms[i] = append(terms[i], members(t, c))
			}
			conjunctions += min(len(term.Clauses)-1, 1)
		}
		for range 40 {
			i := g.IntN(len(packets))
			fails := func(clause []openflow.Match) bool {
				return !slices.ContainsFunc(clause, func(m openflow.Match) bool { return m.Covers(headers[i]) })
			}
			got := slices.ContainsFunc(terms, func(term [][]openflow.Match) bool { return !slices.ContainsFunc(term, fails) })
			if got != s.holds(packets[i], false) {
				t.Fatalf("%s\ncompiles to\n%s\nwhich is %v for %v", s.text, showTerms(f), got, headers[i])
			}
			outcomes[got]++
		}
	}
	require.Greater(t, min(outcomes[true], outcomes[false]), 10_000, "the samples must test both outcomes")
	require.Greater(t, conjunctions, 200)
}
