package lang

import (
	"net/netip"
	"strings"

	"ovngo/internal/endpoint"
)

// Balance translates a new connection to one of Backends, and goes on to the
// next table. With no backends the action is a [Next], which only applies what
// the connection already has.
type Balance struct {
	Op
	Backends   []netip.AddrPort // the port is 0 where not given
	HashFields []string         // by Open vSwitch's names
	// SkipSNAT and ForceSNAT are recorded in the connection.
	SkipSNAT, ForceSNAT bool
	To                  Stage
}

// Affinity remembers that the packet's sender was given Backend for VIP.
type Affinity struct {
	Op
	VIP, Backend netip.AddrPort
	Protocol     string // tcp, udp or sctp; empty for a VIP without a port
	Timeout      int    // in seconds
}

// Event tells the cloud manager that a packet came for a VIP without backends.
type Event struct {
	Op
	VIP, Protocol, Balancer string
}

const (
	OpCTLB         Op = "ct_lb"
	OpCTLBMark     Op = "ct_lb_mark"
	OpCommitLBAff  Op = "commit_lb_aff"
	OpTriggerEvent Op = "trigger_event"
)

// EmptyBackends is the only type of event.
const EmptyBackends = "empty_lb_backends"

func init() {
	define(map[Op]syntax{
		OpCTLB:         {parse: parseLB, prerequisite: "ip"},
		OpCTLBMark:     {parse: parseLB, prerequisite: "ip"},
		OpCommitLBAff:  {parse: parseAffinity},
		OpTriggerEvent: {parse: parseEvent},
	})
}

func parseLB(p *actionParser, op Op, _ Ref) Action {
	b := Balance{Op: op, To: p.following()}
	if !p.accept(tokLParen) || p.accept(tokRParen) {
		return Next{op, b.To}
	}
	if p.acceptName("backends") { // OVN 2.7 has the list alone
		p.expect(tokAssign)
	}
	for p.err == nil && p.tok.kind != tokSemicolon && p.tok.kind != tokRParen {
		// A template variable with an empty value leaves a comma behind.
		if !p.accept(tokComma) {
			b.Backends = append(b.Backends, p.backend())
		}
		if len(b.Backends) > endpoint.MaxBackends {
			p.failAt(p.start, "%s has more than %d backends", op, endpoint.MaxBackends)
		}
	}
	for p.accept(tokSemicolon) {
		p.balanceOption(&b)
	}
	if p.expect(tokRParen); b.Backends == nil {
		return Next{op, b.To}
	}
	return b
}

func (p *actionParser) backend() netip.AddrPort {
	bracketed := p.accept(tokLBracket)
	c := p.tok.constant
	if c.Kind != IPv6 && (c.Kind != IPv4 || bracketed) || c.Masked {
		p.expected("the address of a backend")
	}
	if p.next(); bracketed {
		p.expect(tokRBracket)
	}
	port := 0
	if p.accept(tokColon) {
		port = p.number("a port", 0xffff)
	}
	return netip.AddrPortFrom(c.Addr(), uint16(port))
}

func (p *actionParser) balanceOption(b *Balance) {
	switch {
	case p.acceptName("skip_snat"):
		b.SkipSNAT = true
	case p.acceptName("force_snat"):
		b.ForceSNAT = true
	case p.acceptName("hash_fields"):
		p.expect(tokAssign)
		b.HashFields = p.hashFields()
	default:
		p.expected("hash_fields, skip_snat or force_snat")
	}
}

// hashFields takes names in one pair of quotes, as northd writes them, or in none, as the manual does.
func (p *actionParser) hashFields() (names []string) {
	if p.tok.kind != tokName {
		return strings.FieldsFunc(p.stringConstant("a list of fields"), func(c rune) bool { return c == ',' || c == ' ' })
	}
	for more := true; more; more = p.accept(tokComma) {
		names = append(names, p.tok.text)
		p.expect(tokName)
	}
	return names
}

func (p *actionParser) quotedEndpoint() netip.AddrPort {
	at := p.tok.start
	e, err := endpoint.Parse(p.stringConstant("an address"))
	if err != nil {
		p.failAt(at, "%v", err)
	}
	return e
}

func (p *actionParser) transport() string {
	name := p.tok.text
	if protocolNumbers[name] == 0 {
		p.expected("tcp, udp or sctp")
	}
	p.next()
	return name
}

func parseAffinity(p *actionParser, op Op, _ Ref) Action {
	a := Affinity{Op: op}
	p.keywords("vip, backend, proto or timeout", map[string]func(){
		"vip":     func() { a.VIP = p.quotedEndpoint() },
		"backend": func() { a.Backend = p.quotedEndpoint() },
		"proto":   func() { a.Protocol = p.transport() },
		"timeout": func() { a.Timeout = p.number("a timeout", 0xffff) },
	})
	switch {
	case !a.VIP.IsValid() || a.VIP.Addr().BitLen() != a.Backend.Addr().BitLen():
		p.failAt(p.start, "%s needs a vip and a backend of one IP version", op)
	case a.VIP.Port() != 0 && a.Protocol == "":
		p.failAt(p.start, "%s needs proto for a vip with a port", op)
	}
	p.requireFamily(a.VIP.Addr().Is6())
	return a
}

func parseEvent(p *actionParser, op Op, _ Ref) Action {
	e, kind := Event{Op: op}, ""
	if p.tok.kind == tokSemicolon {
		return e
	}
	p.keywords("event, vip, protocol or load_balancer", map[string]func(){
		"event":         func() { kind = p.stringConstant("an event") },
		"vip":           func() { e.VIP = p.stringConstant("a VIP") },
		"protocol":      func() { e.Protocol = p.stringConstant("a protocol") },
		"load_balancer": func() { e.Balancer = p.stringConstant("a UUID") },
	})
	if kind != EmptyBackends {
		p.failAt(p.start, "the only event is %q", EmptyBackends)
	}
	return e
}
