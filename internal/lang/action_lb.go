package lang

const (
	OpCTLB     Op = "ct_lb"
	OpCTLBMark Op = "ct_lb_mark"
)

func init() {
	define(map[Op]syntax{
		OpCTLB:     {parse: parseLB, prerequisite: "ip"},
		OpCTLBMark: {parse: parseLB, prerequisite: "ip"},
	})
}

func parseLB(p *actionParser, op Op, _ Ref) Action {
	if p.accept(tokLParen) && !p.accept(tokRParen) {
		p.failAt(p.start, "the action %s with backends is not implemented yet", op)
	}
	return Next{op, p.following()}
}
