package lang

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
	if result.Symbol.IsString() || result.Width < 16 {
		p.failAt(p.start, "the result of select needs a field of at least 16 bits, which %s is not", result)
	}
	p.expect(tokLParen)
	for p.err == nil && !p.accept(tokRParen) {
		c := Choice{uint16(p.number("a choice", 0xffff)), defaultWeight}
		if p.accept(tokAssign) {
			if c.Weight = uint16(p.number("a weight", 0xffff)); c.Weight == 0 {
				p.failAt(p.start, "a weight is at least 1")
			}
		}
		s.Choices = append(s.Choices, c)
		p.accept(tokComma)
	}
	if len(s.Choices) < 2 {
		p.failAt(p.start, "select needs at least two choices")
	}
	return s
}

// parseCommitNextHop takes (ipv6 = true|false, proto = tcp|udp|sctp).
func parseCommitNextHop(p *actionParser, op Op, _ Ref) Action {
	c := CommitNextHop{Op: op}
	p.expect(tokLParen)
	if !p.acceptName("ipv6") {
		p.expected("ipv6")
	}
	p.expect(tokAssign)
	if c.IPv6 = p.acceptName("true"); !c.IPv6 && !p.acceptName("false") {
		p.expected("true or false")
	}
	p.expect(tokComma)
	if !p.acceptName("proto") {
		p.expected("proto")
	}
	p.expect(tokAssign)
	switch {
	case p.acceptName("tcp"):
		c.Protocol = 6
	case p.acceptName("udp"):
		c.Protocol = 17
	case p.acceptName("sctp"):
		c.Protocol = 132
	default:
		p.expected("tcp, udp or sctp")
	}
	p.expect(tokRParen)
	return c
}
