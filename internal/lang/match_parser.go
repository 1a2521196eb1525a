package lang

// Every function here takes "not": whether an odd number of "!" enclose it.

func (p *parser) expression(not bool) Expr {
	first := p.operand(not)
	operator := p.tok.kind
	if operator != tokAnd && operator != tokOr {
		return first
	}
	operands := append(make([]Expr, 0, 4), first)
	for p.accept(operator) {
		operands = append(operands, p.operand(not))
	}
	if p.tok.kind == tokAnd || p.tok.kind == tokOr {
		p.failAt(p.tok.start, "&& and || need parentheses when used together")
	}
	return join(operator == tokAnd != not, operands...)
}

func join(all bool, operands ...Expr) Expr {
	if all {
		return And(operands)
	}
	return Or(operands)
}

func (p *parser) operand(not bool) Expr {
	start := p.tok.start
	negated := p.accept(tokNot)
	e, relational := p.primary(not != negated)
	if negated && relational {
		p.failAt(start, "! needs parentheses around a comparison")
	}
	return e
}

func (p *parser) primary(not bool) (e Expr, relational bool) {
	switch p.tok.kind {
	case tokLParen:
		p.enter(tokLParen)
		e = p.expression(not)
		p.leave(tokRParen)
		return e, false
	case tokName:
		if !p.acceptName("is_chassis_resident") {
			return p.fieldFirst(not)
		}
		p.expect(tokLParen)
		e = Resident{Port: p.stringConstant("a port's name"), Negated: not}
		p.expect(tokRParen)
		return e, false
	case tokConstant, tokLBrace:
		return p.constantFirst(not)
	}
	p.expected(`a field, a constant or "("`)
	return Bool(false), false
}

// A comparison is a relation as written, with the field on the left.
type comparison struct {
	Compare
	start  int
	braced bool
}

var (
	zero = []Constant{{Mask: Ones(128)}}
	one  = []Constant{{Value: Uint(1), Mask: Ones(128)}}
)

func (p *parser) fieldFirst(not bool) (e Expr, relational bool) {
	c := comparison{start: p.tok.start}
	c.Ref = p.ref()
	if c.Relation, relational = p.relation(); relational {
		c.Values, c.braced = p.constants()
		return p.compare(c, not), true
	}
	switch {
	case p.tok.kind == tokAssign:
		p.failAt(p.tok.start, "equality is written ==")
	case c.Width == 1:
		c.Values = one
	case c.Width > 1 && not: // !tcp.dst is the cheap test tcp.dst == 0
		c.Relation, c.Values = Ne, zero
	default:
		p.failAt(c.start, "%s is not a single bit, so it must be compared with something", c.Ref)
	}
	return p.compare(c, not), false
}

func (p *parser) constantFirst(not bool) (e Expr, relational bool) {
	c := comparison{start: p.tok.start}
	c.Values, c.braced = p.constants()
	first, relational := p.relation()
	if !relational {
		if p.err != nil || c.braced || !isBoolean(c.Values[0]) {
			p.expected("a relational operator")
			return Bool(false), false
		}
		return Bool(c.Values[0].Value.IsZero() == not), false
	}
	c.Relation, c.Ref = first.swapped(), p.ref()
	left := p.compare(c, not)
	second, isRange := p.relation()
	if !isRange {
		return left, true
	}
	if first < Lt || second < Lt || (first <= Le) != (second <= Le) {
		p.failAt(c.start, "a range is written x < field < y or x > field > y, with or without =")
	}
	c.Relation = second
	c.Values, c.braced = p.constants()
	return join(!not, left, p.compare(c, not)), true
}

func isBoolean(c Constant) bool { return c.Kind == Decimal && !c.Masked && c.Width() <= 1 }

func (p *parser) relation() (Relation, bool) {
	for r, kind := range [...]tokenKind{Eq: tokEq, Ne: tokNe, Lt: tokLt, Le: tokLe, Gt: tokGt, Ge: tokGe} {
		if p.accept(kind) {
			return Relation(r), true
		}
	}
	return Eq, false
}

// compare checks a comparison against the symbol's type and level.
func (p *parser) compare(c comparison, not bool) Expr {
	for _, value := range c.Values {
		p.checkType(c.start, c.Ref, value)
	}
	if p.err != nil {
		return Bool(false)
	}
	if c.Relation >= Lt {
		p.checkOrdering(c)
	}
	if not {
		c.Relation = c.Relation.negated()
	}
	switch sym := c.Symbol; {
	case sym.IsPredicate():
		return p.testPredicate(c)
	case sym.access == assignOnly:
		p.failAt(c.start, "%s can be assigned but not matched", sym.Name)
	case sym.Level == Nominal && c.Relation != Eq:
		p.failAt(c.start, "%s is nominal, so it can only be tested for equality, counting any enclosing !", sym.Name)
	}
	return &Compare{Ref: c.Ref, Relation: c.Relation, Values: c.Values}
}

func (p *parser) checkOrdering(c comparison) {
	switch {
	case c.braced || c.Values[0].IsSet():
		p.failAt(c.start, "a set can only be compared with == or !=")
	case c.Symbol.Level != Ordinal:
		p.failAt(c.start, "%s has no order, so it cannot be compared with %s", c.Symbol.Name, c.Relation)
	case c.Values[0].Masked:
		p.failAt(c.start, "a masked constant can only be compared with == or !=")
	}
}

func (p *parser) testPredicate(c comparison) Expr {
	test := func(value Constant) Expr {
		negated := value.Value.IsZero() == (c.Relation == Eq)
		if value.IsSet() {
			p.failAt(c.start, "%s is a predicate, so it cannot be compared with an address set", c.Symbol.Name)
		} else if negated && c.Symbol.Level == Nominal {
			p.failAt(c.start, "%s is nominal, so it cannot be negated, counting any enclosing !", c.Symbol.Name)
		}
		return Predicate{Symbol: c.Symbol, Negated: negated}
	}
	if len(c.Values) == 1 {
		return test(c.Values[0])
	}
	tests := make([]Expr, len(c.Values))
	for i, value := range c.Values {
		tests[i] = test(value)
	}
	return join(c.Relation == Ne, tests...)
}
