package lang

import "strconv"

// A parser holds what the grammars of matches and actions share.
type parser struct {
	lexer
	depth, deepest int
}

func newParser(text string) parser {
	p := parser{lexer: lexer{src: text}}
	if len(text) > MaxLength {
		p.failAt(0, "the text is %d bytes long; the limit is %d", len(text), MaxLength)
	}
	p.next()
	return p
}

func (p *parser) result() error {
	if p.err != nil {
		return p.err
	}
	return nil
}

func (p *parser) expected(what string) { p.failAt(p.tok.start, "expected %s", what) }

func (p *parser) accept(kind tokenKind) bool {
	if p.tok.kind != kind {
		return false
	}
	p.next()
	return true
}

func (p *parser) acceptName(name string) bool {
	return p.tok.text == name && p.accept(tokName)
}

func (p *parser) expect(kind tokenKind) {
	switch {
	case p.accept(kind):
	case kind > tokConstant:
		p.expected(strconv.Quote(spelling[kind]))
	default:
		p.expected(spelling[kind])
	}
}

// peek returns the kind of the token after the current one.
func (p *parser) peek() tokenKind {
	ahead := p.lexer
	ahead.next()
	return ahead.tok.kind
}

// enter consumes an opening bracket, and leave the closing one.
func (p *parser) enter(open tokenKind) {
	if p.depth++; p.depth > MaxDepth {
		p.failAt(p.tok.start, "nested more than %d deep", MaxDepth)
	}
	p.deepest = max(p.deepest, p.depth)
	p.expect(open)
}

func (p *parser) leave(closing tokenKind) {
	p.depth--
	p.expect(closing)
}

// number parses a plain integer from 0 to most.
func (p *parser) number(what string, most int) int {
	c := p.tok.constant
	if p.tok.kind != tokConstant || c.Kind != Decimal || c.Masked || Uint(uint64(most)).Less(c.Value) {
		p.failAt(p.tok.start, "expected %s from 0 to %d", what, most)
		return 0
	}
	p.next()
	return int(c.Value.Lo)
}

func (p *parser) stringConstant(what string) string {
	c := p.tok.constant
	if p.tok.kind != tokConstant || c.Kind != String {
		p.expected(what + " in double quotes")
	}
	p.next()
	return c.Text
}

func (p *parser) constant() Constant {
	c := p.tok.constant
	p.expect(tokConstant)
	return c
}

// constants parses one constant, or a set of them in braces.
func (p *parser) constants() (values []Constant, braced bool) {
	if !p.accept(tokLBrace) {
		return []Constant{p.constant()}, false
	}
	for p.err == nil {
		values = append(values, p.constant())
		p.accept(tokComma)
		if p.accept(tokRBrace) {
			break
		}
	}
	return values, true
}

// noSymbol stands in after an error, so that callers need no nil checks.
var noSymbol = &Symbol{Width: 1}

// ref parses a symbol with an optional bit range.
func (p *parser) ref() Ref {
	start, sym := p.tok.start, symbols[p.tok.text]
	switch {
	case p.tok.kind != tokName:
		p.expected("a field")
		return noSymbol.whole()
	case sym == nil:
		p.failAt(start, "there is no field or predicate called %s", excerpt(p.tok.text))
		return noSymbol.whole()
	}
	p.next()
	if !p.accept(tokLBracket) {
		return sym.whole()
	}
	if sym.IsString() {
		p.failAt(start, "%s is a string, which has no bits to select", sym.Name)
		return sym.whole()
	}
	low := p.number("a bit of "+sym.Name, sym.Width-1)
	high := low
	if p.accept(tokEllipsis) {
		high = p.number("a bit of "+sym.Name, sym.Width-1)
	}
	p.expect(tokRBracket)
	switch {
	case low > high:
		p.failAt(start, "a bit range is written low..high")
		return sym.whole()
	case sym.Level == Nominal && high-low+1 != sym.Width:
		p.failAt(start, "%s is nominal, so it can only be used whole", sym.Name)
	}
	return Ref{Symbol: sym, Offset: sym.Offset + low, Width: high - low + 1}
}

// checkType fails unless c can be compared with, or stored in, r.
func (p *parser) checkType(at int, r Ref, c Constant) {
	isString := c.Kind == String || c.Kind == PortGroup
	switch name := r.Symbol.Name; {
	case r.Symbol.IsString() && !isString:
		p.failAt(at, "%s takes a quoted string or a @port_group, not an integer", name)
	case !r.Symbol.IsString() && isString:
		p.failAt(at, "%s takes an integer or an address, not a string", name)
	case c.IsInteger() && c.Width() > r.Width:
		p.failAt(at, "a %d-bit constant does not fit in the %d-bit field %s", c.Width(), r.Width, r)
	}
}
