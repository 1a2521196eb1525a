package lang

// BindVirtual binds a virtual port to the parent port that a field holds.
type BindVirtual struct {
	Op
	Port   string
	Parent Ref
}

const OpBindVirtual Op = "bind_vport"

func init() { define(map[Op]syntax{OpBindVirtual: {parse: parseBindVirtual}}) }

func parseBindVirtual(p *actionParser, op Op, _ Ref) Action {
	p.expect(tokLParen)
	port := p.stringConstant("a port's name")
	p.expect(tokComma)
	parent := p.field(portField)
	p.expect(tokRParen)
	return BindVirtual{op, port, parent}
}
