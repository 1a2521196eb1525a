package lang

import (
	"math"
	"slices"
	"strings"
)

// Log has the controller log the packet, which goes on.
type Log struct {
	Op
	Name, Meter       string // empty where not given
	Verdict, Severity int    // places in LogVerdicts and LogSeverities
}

// SetMeter drops what exceeds Rate, in kbit/s. Burst is in kbit, or 0 where not given.
type SetMeter struct {
	Op
	Rate, Burst uint32
}

// Sample shows some packets to IPFIX collectors.
type Sample struct {
	Op
	Probability  uint16 // out of 65,535
	CollectorSet uint32
	Domain       uint8
	Point        uint32
	PointIsFlow  bool // the flow's cookie stands for Point
}

const (
	OpLog      Op = "log"
	OpSetMeter Op = "set_meter"
	OpSample   Op = "sample"
)

// The words of log. A severity's place is its number in syslog (RFC 5424, 6.2.1).
var (
	LogVerdicts   = []string{"allow", "drop", "reject", "pass", noVerdict: "<unknown>"}
	LogSeverities = []string{1: "alert", 4: "warning", 5: "notice", 6: "info", 7: "debug"}
)

const noVerdict = 4

// MaxLogName is how many characters of a name are logged.
const MaxLogName = 64

func init() {
	define(map[Op]syntax{
		OpLog:      {parse: parseLog},
		OpSetMeter: {parse: parseSetMeter},
		OpSample:   {parse: parseSample},
	})
}

// oneOf parses one of the words that are not empty, and returns its place.
func (p *actionParser) oneOf(words []string) int {
	place := slices.Index(words, p.tok.text)
	if place < 0 || !p.accept(tokName) {
		p.expected("one of " + strings.Join(strings.Fields(strings.Join(words, " ")), ", "))
	}
	return place
}

func (p *actionParser) verdict() int {
	if p.acceptName("deny") { // the manual's word
		return slices.Index(LogVerdicts, "drop")
	}
	return p.oneOf(LogVerdicts[:noVerdict])
}

func parseLog(p *actionParser, op Op, _ Ref) Action {
	l := Log{Op: op, Verdict: noVerdict, Severity: slices.Index(LogSeverities, "info")}
	p.keywords("an argument of log", map[string]func(){
		"name":     func() { l.Name = p.stringConstant("a name") },
		"meter":    func() { l.Meter = p.stringConstant("a meter") },
		"verdict":  func() { l.Verdict = p.verdict() },
		"severity": func() { l.Severity = p.oneOf(LogSeverities) },
	})
	if name := []rune(l.Name); len(name) > MaxLogName {
		l.Name = string(name[:MaxLogName])
	}
	return l
}

func parseSetMeter(p *actionParser, op Op, _ Ref) Action {
	p.expect(tokLParen)
	m := SetMeter{Op: op, Rate: uint32(p.number("a rate", math.MaxUint32))}
	if p.accept(tokComma) {
		m.Burst = uint32(p.number("a burst", math.MaxUint32))
	}
	p.expect(tokRParen)
	if m.Rate == 0 {
		p.failAt(p.start, "a rate must be at least 1")
	}
	return m
}

func parseSample(p *actionParser, op Op, _ Ref) Action {
	s := Sample{Op: op}
	p.keywords("an argument of sample", map[string]func(){
		"probability":   func() { s.Probability = uint16(p.number("a probability", math.MaxUint16)) },
		"collector_set": func() { s.CollectorSet = uint32(p.number("a collector set", math.MaxUint32)) },
		"obs_domain":    func() { s.Domain = uint8(p.number("a domain", math.MaxUint8)) },
		"obs_point": func() {
			// The first spelling is the manual's, and the second that of the stock daemons.
			if s.PointIsFlow = p.tok.text == "@cookie" || p.tok.text == "$cookie"; s.PointIsFlow {
				p.next()
			} else {
				s.Point = uint32(p.number("@cookie or a point", math.MaxUint32))
			}
		},
	})
	if s.Probability == 0 {
		p.failAt(p.start, "sample needs a probability of at least 1")
	}
	return s
}
