package lang

import (
	"cmp"
	"slices"
)

type actionParser struct {
	parser
	stage         Stage
	prerequisites And
	inCommit      bool
	start         int // of the action being parsed
}

// ParseActions parses and checks the actions of a flow in the given stage. An
// error is an [*Error].
func ParseActions(text string, at Stage) (*Actions, error) {
	p := &actionParser{parser: newParser(text), stage: at}
	list := p.list(tokEnd)
	if p.err != nil {
		return nil, p.err
	}
	return &Actions{List: list, Prerequisites: p.prerequisites}, nil
}

// list parses actions up to, and not including, the end token.
func (p *actionParser) list(end tokenKind) (list []Action) {
	for p.tok.kind != end && p.err == nil {
		p.start = p.tok.start
		if p.acceptName("drop") {
			p.expect(tokSemicolon)
			if len(list) > 0 || p.tok.kind != end {
				p.failAt(p.start, "drop must be the only action")
			}
			break
		}
		if p.tok.text == string(OpTCPReset) && p.peek() == tokSemicolon && !p.inCommit {
			return append(list, p.resetInPlace(end))
		}
		list = append(list, p.action())
		p.expect(tokSemicolon)
	}
	return list
}

// resetInPlace parses tcp_reset without braces, whose body is the rest of its list.
func (p *actionParser) resetInPlace(end tokenKind) Action {
	p.next()
	p.requirePredicate("tcp")
	outer := p.prerequisites
	p.prerequisites = nil
	p.enter(tokSemicolon)
	body := p.list(end)
	p.depth--
	p.prerequisites = outer
	return Nested{OpTCPReset, body}
}

func (p *actionParser) action() Action {
	if p.tok.kind != tokName {
		p.expected("an action")
		return nil
	}
	switch p.peek() {
	case tokAssign, tokExchange, tokLBracket:
		return p.assignment()
	}
	if p.inCommit {
		p.failAt(p.start, "ct_commit can only assign to ct_mark and ct_label")
	}
	if p.acceptName("ip.ttl") {
		p.expect(tokDecrement)
		p.require(symbols["ip.ttl"].Prerequisite)
		return OpDecrementTTL
	}
	return p.named(Ref{})
}

// named parses an action of the grammar table.
func (p *actionParser) named(result Ref) Action {
	op := Op(p.tok.text)
	op = cmp.Or(otherNames[op], op)
	s, known := grammar[op]
	switch wanted := s.result.name != ""; {
	case !known:
		p.failAt(p.tok.start, "there is no action called %s", excerpt(p.tok.text))
	case wanted && result.Symbol == nil:
		p.failAt(p.start, "the result of %s must be assigned to %s", op, s.result.name)
	case !wanted && result.Symbol != nil:
		p.failAt(p.start, "%s has no result to assign", op)
	case wanted:
		p.checkShape(p.start, result, s.result)
	}
	if p.err != nil {
		return nil
	}
	p.next()
	if s.prerequisite != "" {
		p.requirePredicate(s.prerequisite)
	}
	return s.parse(p, op, result)
}

func (p *actionParser) assignment() Action {
	dst := p.ref()
	if dst.Symbol.access != assignOnly || p.inCommit {
		p.checkField(p.start, dst, writableField)
	}
	if p.accept(tokExchange) {
		return p.transfer(OpExchange, dst, writableField)
	}
	p.expect(tokAssign)
	switch {
	case p.tok.kind != tokName:
		return p.load(dst)
	case p.peek() == tokLParen && !p.inCommit:
		p.checkField(p.start, dst, writableField)
		return p.named(dst)
	case !p.inCommit && p.acceptName(string(OpCTSNATToVIP)):
		p.checkField(p.start, dst, writableField)
		p.checkShape(p.start, dst, bitField)
		return Call{Op: OpCTSNATToVIP, Result: dst}
	}
	return p.transfer(OpMove, dst, anyField)
}

func (p *actionParser) load(dst Ref) Action {
	at := p.tok.start
	value := p.constant()
	if value.IsSet() {
		p.failAt(at, "a set cannot be assigned")
	}
	p.checkType(at, dst, value)
	return Load{OpLoad, dst, value}
}

func (p *actionParser) transfer(op Op, dst Ref, source shape) Action {
	p.checkField(p.start, dst, writableField)
	src := p.field(source)
	switch {
	case dst.Symbol.IsString() != src.Symbol.IsString():
		p.failAt(p.start, "one of %s and %s is a string and the other an integer", dst, src)
	case dst.Width != src.Width:
		p.failAt(p.start, "%s is %d bits wide, but %s is %d", dst, dst.Width, src, src.Width)
	}
	return Transfer{op, dst, src}
}

func (p *actionParser) field(s shape) Ref {
	at := p.tok.start
	r := p.ref()
	p.checkField(at, r, s)
	return r
}

// checkField checks a field that an action uses, and notes its prerequisite.
func (p *actionParser) checkField(at int, r Ref, s shape) {
	switch sym := r.Symbol; {
	case sym.IsPredicate():
		p.failAt(at, "%s is a predicate, not a field", sym.Name)
	case s.writable && p.inCommit && sym.access != commitOnly:
		p.failAt(at, "ct_commit can only assign to ct_mark and ct_label")
	case sym.access == assignOnly:
		p.failAt(at, "%s can only be assigned a constant", sym.Name)
	case s.writable && sym.access == readOnly:
		p.failAt(at, "%s is read-only", sym.Name)
	case s.writable && sym.access == commitOnly && !p.inCommit:
		p.failAt(at, "%s can only be assigned inside ct_commit", sym.Name)
	}
	p.checkShape(at, r, s)
	p.require(r.Symbol.Prerequisite)
}

func (p *actionParser) checkShape(at int, r Ref, s shape) {
	isPort := s == portField && r.Symbol.IsString()
	if s.width != 0 && r.Width != s.width && !isPort {
		p.failAt(at, "%s is not %s", r, s.name)
	}
}

func (p *actionParser) requirePredicate(name string) { p.require(Predicate{Symbol: symbols[name]}) }

// requireFamily is for an action that the switch takes only in a flow of one IP version.
func (p *actionParser) requireFamily(ipv6 bool) {
	if ipv6 {
		p.requirePredicate("ip6")
	} else {
		p.requirePredicate("ip4")
	}
}

// require adds to the prerequisites, which are all comparable leaves.
func (p *actionParser) require(e Expr) {
	if e != nil && !slices.Contains(p.prerequisites, e) {
		p.prerequisites = append(p.prerequisites, e)
	}
}
