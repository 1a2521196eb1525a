package lang

// PutOptions has the controller turn a request into its answer, as in
// Result = put_dhcp_opts(Options...). Result tells whether it did.
type PutOptions struct {
	Op
	Result  Ref
	Options []Option
}

// An Option is name = value, or name = {value, ...}. Which names exist, and what
// each takes, is not part of the language.
type Option struct {
	Name   string
	Values []Constant
}

const (
	OpPutDHCPOpts   Op = "put_dhcp_opts"
	OpPutDHCPv6Opts Op = "put_dhcpv6_opts"
	OpPutNDRAOpts   Op = "put_nd_ra_opts"
	OpDNSLookup     Op = "dns_lookup" // a Call
	OpIGMP          Op = "igmp"       // has no arguments
)

func init() {
	define(map[Op]syntax{
		OpPutDHCPOpts:   {parse: parseOptions, result: bitField},
		OpPutDHCPv6Opts: {parse: parseOptions, result: bitField},
		OpPutNDRAOpts:   {parse: parseOptions, result: bitField, prerequisite: "ip6"},
		OpDNSLookup:     {parse: call(), result: bitField, prerequisite: "udp"},
		OpIGMP:          {parse: bare}, // the manual's prerequisite would leave out MLD
	})
}

func parseOptions(p *actionParser, op Op, result Ref) Action {
	put := PutOptions{Op: op, Result: result}
	for p.expect(tokLParen); p.err == nil && !p.accept(tokRParen); p.accept(tokComma) {
		option := Option{Name: p.tok.text}
		p.expect(tokName)
		p.expect(tokAssign)
		option.Values, _ = p.constants()
		put.Options = append(put.Options, option)
	}
	return put
}

// ParseValues parses the value of an [Option].
func ParseValues(text string) ([]Constant, error) {
	p := newParser(text)
	values, _ := p.constants()
	p.expect(tokEnd)
	return values, p.result()
}
