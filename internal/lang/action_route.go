package lang

import "math/bits"

// Select sets Result to one of the choices, by a hash of the packet, and goes on to the next table.
type Select struct {
	Op
	Result  Ref
	Choices []Choice
	To      Stage
}

// A Choice is one result of a Select, which gets a share of connections by its weight.
type Choice struct{ Value, Weight uint16 }

// CommitNextHop remembers the neighbour from which a connection came, for chk_ecmp_nh and chk_ecmp_nh_mac.
type CommitNextHop struct {
	Op
	IPv6     bool
	Protocol uint8
}

const (
	OpSelect       Op = "select"
	OpCommitECMPNH Op = "commit_ecmp_nh"
	OpHandleBFD    Op = "handle_bfd_msg"
)

const defaultWeight = 100

func init() {
	define(map[Op]syntax{
		OpSelect:       {parse: parseSelect, result: writableField},
		OpCommitECMPNH: {parse: parseCommitNextHop},
		OpHandleBFD:    {parse: call()},
	})
}

func parseSelect(p *actionParser, op Op, result Ref) Action {
	s := Select{Op: op, Result: result, To: p.following()}
	p.expect(tokLParen)
	for p.err == nil && !p.accept(tokRParen) {
		c := Choice{uint16(p.number("a choice", 0xffff)), defaultWeight}
		if p.accept(tokAssign) {
			if c.Weight = uint16(p.number("a weight", 0xffff)); c.Weight == 0 {
				p.failAt(p.start, "a weight is at least 1")
			}
		}
		if result.Symbol.IsString() || bits.Len16(c.Value) > result.Width {
			p.failAt(p.start, "the choice %d does not fit in %s", c.Value, result)
		}
		s.Choices = append(s.Choices, c)
		p.accept(tokComma)
	}
	if len(s.Choices) < 2 {
		p.failAt(p.start, "select needs at least two choices")
	}
	return s
}

var protocolNumbers = map[string]uint8{"tcp": 6, "udp": 17, "sctp": 132}

func parseCommitNextHop(p *actionParser, op Op, _ Ref) Action {
	c, protocol := CommitNextHop{Op: op}, ""
	p.keywords("ipv6 or proto", map[string]func(){
		"ipv6":  func() { c.IPv6 = p.truth() },
		"proto": func() { protocol = p.transport() },
	})
	if c.Protocol = protocolNumbers[protocol]; c.Protocol == 0 {
		p.failAt(p.start, "%s needs proto", op)
		return c
	}
	p.requireFamily(c.IPv6)
	p.requirePredicate(protocol)
	return c
}
