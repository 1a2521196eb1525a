package lang

// The parseFuncs of the grammar table.

func bare(_ *actionParser, op Op, _ Ref) Action { return op }

func call(parameters ...shape) parseFunc {
	return func(p *actionParser, op Op, result Ref) Action {
		c := Call{Op: op, Result: result, Args: make([]Ref, len(parameters))}
		p.expect(tokLParen)
		for i, s := range parameters {
			if i > 0 {
				p.expect(tokComma)
			}
			c.Args[i] = p.field(s)
		}
		p.expect(tokRParen)
		return c
	}
}

func numeric(what string, most int) parseFunc {
	return func(p *actionParser, op Op, result Ref) Action {
		p.expect(tokLParen)
		n := p.number(what, most)
		p.expect(tokRParen)
		return Numeric{op, result, n}
	}
}

// keywords parses (name = value, ...), where each name's function parses its value.
func (p *actionParser) keywords(what string, values map[string]func()) {
	for p.expect(tokLParen); p.err == nil && !p.accept(tokRParen); p.accept(tokComma) {
		value := values[p.tok.text]
		if value == nil {
			p.expected(what)
			return
		}
		p.next()
		p.expect(tokAssign)
		value()
	}
}

func parseNext(p *actionParser, op Op, _ Ref) Action {
	to := Stage{p.stage.Pipeline, p.stage.Table + 1}
	if p.accept(tokLParen) {
		if p.tok.kind == tokConstant {
			to.Table = p.number("a table", Ingress.Tables()-1)
		} else {
			for p.nextArgument(&to); p.accept(tokComma); {
				p.nextArgument(&to)
			}
		}
		p.expect(tokRParen)
	}
	return Next{op, p.checkStage(to)}
}

func (p *actionParser) nextArgument(to *Stage) {
	switch {
	case p.acceptName("table"):
		p.expect(tokAssign)
		to.Table = p.number("a table", Ingress.Tables()-1)
	case p.acceptName("pipeline"):
		p.expect(tokAssign)
		if to.Pipeline = Ingress; p.acceptName("egress") {
			to.Pipeline = Egress
		} else if !p.acceptName("ingress") {
			p.expected("ingress or egress")
		}
	default:
		p.expected("pipeline or table")
	}
}

func (p *actionParser) checkStage(s Stage) Stage {
	if s.Table >= s.Pipeline.Tables() {
		p.failAt(p.start, "the %s pipeline has no table %d; its last is %d", s.Pipeline, s.Table, s.Pipeline.Tables()-1)
	}
	return s
}

func (p *actionParser) following() Stage {
	return p.checkStage(Stage{p.stage.Pipeline, p.stage.Table + 1})
}

func thenNext(p *actionParser, op Op, _ Ref) Action { return Next{op, p.following()} }

func parseNAT(p *actionParser, op Op, _ Ref) Action {
	nat := NAT{Op: op, To: p.following()}
	if !p.accept(tokLParen) {
		return nat
	}
	c := p.tok.constant
	if c.Kind != IPv4 && c.Kind != IPv6 || c.Masked {
		p.expected("an IPv4 or IPv6 address")
	}
	nat.Addr = c.Addr()
	p.requireFamily(nat.Addr.Is6())
	p.next()
	if p.accept(tokComma) {
		nat.MinPort = uint16(p.number("a port", 0xffff))
		if p.accept(tokHyphen) {
			nat.MaxPort = uint16(p.number("a port", 0xffff))
			if nat.MaxPort <= nat.MinPort {
				p.failAt(p.start, "a port range is written low-high")
			}
		}
	}
	p.expect(tokRParen)
	return nat
}

func (p *actionParser) body() []Action {
	p.enter(tokLBrace)
	body := p.list(tokRBrace)
	p.leave(tokRBrace)
	return body
}

func parseClone(p *actionParser, op Op, _ Ref) Action { return Nested{op, p.body()} }

// newPacket parses a body that acts on another packet than the flow matched,
// so what the body requires is no concern of the match.
func newPacket(p *actionParser, op Op, _ Ref) Action {
	outer := p.prerequisites
	p.prerequisites = nil
	body := p.body()
	p.prerequisites = outer
	return Nested{op, body}
}

// parseCommit takes ct_commit, ct_commit { ... } and the older ct_commit(a=1, b=2).
func parseCommit(p *actionParser, op Op, _ Ref) Action {
	commit := Nested{Op: op}
	p.inCommit = true
	if p.tok.kind == tokLBrace {
		commit.Body = p.body()
	} else if p.accept(tokLParen) {
		for p.err == nil && !p.accept(tokRParen) {
			dst := p.field(writableField)
			p.expect(tokAssign)
			commit.Body = append(commit.Body, p.load(dst))
			p.accept(tokComma)
		}
	}
	p.inCommit = false
	return commit
}
