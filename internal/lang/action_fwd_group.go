package lang

// ForwardingGroup outputs to one of Ports.
type ForwardingGroup struct {
	Op
	Liveness bool
	Ports    []string
}

const OpForwardingGroup Op = "fwd_group"

func init() { define(map[Op]syntax{OpForwardingGroup: {parse: parseForwardingGroup}}) }

func parseForwardingGroup(p *actionParser, op Op, _ Ref) Action {
	g := ForwardingGroup{Op: op}
	p.expect(tokLParen)
	if p.acceptName("liveness") {
		p.expect(tokAssign)
		g.Liveness = p.truth()
		p.accept(tokComma)
	}
	if !p.acceptName("childports") {
		p.expected("childports")
	}
	p.expect(tokAssign)
	for more := true; more && p.err == nil; more = p.accept(tokComma) {
		g.Ports = append(g.Ports, p.stringConstant("a port's name"))
	}
	p.expect(tokRParen)
	return g
}

// truth reads true or false, which some releases of northd put in quotes.
func (p *actionParser) truth() bool {
	switch {
	case p.acceptName("true"):
		return true
	case p.acceptName("false"):
		return false
	}
	at, text := p.tok.start, p.stringConstant("true or false")
	if text != "true" && text != "false" {
		p.failAt(at, "expected true or false")
	}
	return text == "true"
}
