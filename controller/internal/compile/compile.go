// Package compile turns logical flows, and port security, into OpenFlow.
//
// Everything here is a pure function of its arguments and of what it asks a
// [Resolver], so a caller that records those questions knows when to compile
// again. Sets that a match uses positively are not read at all: they stay in the
// result as [SetRef]s, and one new member is one new flow.
package compile

import (
	"fmt"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

const (
	// MaxMatches is the most OpenFlow matches that one logical flow may expand
	// to, not counting the members of its SetRefs.
	MaxMatches = 250_000
	// MaxClauses is the most clauses that Open vSwitch allows in a conjunction.
	MaxClauses = 64
	// maxSteps bounds the work spent on a match whose result may yet be small.
	maxSteps = 20 * MaxMatches
)

// A Resolver answers for the names in a logical flow.
type Resolver interface {
	// PortKey returns the tunnel key of a port or multicast group of the
	// flow's datapath.
	PortKey(name string) (key uint32, ok bool)
	// IsResident reports whether a port, of any datapath, is on this chassis.
	IsResident(port string) bool
	// AddressSet returns a set's members. It is called only for a set that
	// cannot stay a SetRef, such as one under !=.
	AddressSet(name string) (members []string, ok bool)
	// Group returns the id of a group with this content, which the switch then
	// has for as long as the flow.
	Group(openflow.Group) (id uint32, ok bool)
	// TunnelTo returns the OpenFlow port of the tunnel to a port's chassis.
	TunnelTo(port string) (openflow.Port, bool)

	Meters
}

// A Logical is a parsed logical flow, which can be compiled for any datapath.
type Logical struct {
	stage   lang.Stage
	match   *lang.Match
	actions *lang.Actions
}

// Parse checks the text of a logical flow.
func Parse(stage lang.Stage, match, actions string) (*Logical, error) {
	if last := stage.Pipeline.Tables() - 1; stage.Table < 0 || stage.Table > last {
		return nil, fmt.Errorf("the %s pipeline has no table %d; its last is %d", stage.Pipeline, stage.Table, last)
	}
	m, err := lang.ParseMatch(match)
	if err != nil {
		return nil, fmt.Errorf("match: %w", err)
	}
	a, err := lang.ParseActions(actions, stage)
	if err != nil {
		return nil, fmt.Errorf("actions: %w", err)
	}
	return &Logical{stage, m, a}, nil
}

// A Target is what a logical flow is compiled for.
type Target struct {
	// Datapath is the tunnel key that every match tests. With 0 none does, and
	// the caller adds it.
	Datapath uint32
	// IsSwitch selects the conntrack zone: the port's, not the router's.
	IsSwitch bool
	// Meter is the OpenFlow meter for packets sent to the controller, or 0.
	Meter uint32
}

// A Flow is a compiled logical flow: a packet that satisfies any of Terms in
// Table gets Actions. It has no terms if it can never match on this chassis.
type Flow struct {
	Table   uint8
	Terms   []Term
	Actions openflow.Actions
	// Skipped has an error for each set that was read whole and had members
	// that are not addresses. The flow is compiled without them.
	Skipped []error
}

// A Term holds for a packet that satisfies all its clauses.
//
// With one clause, each of the clause's matches is a plain flow. With more, each
// match of clause i is a flow with the action conjunction(id, i+1/n), and Base
// with conj_id=id is the flow that has the actions.
type Term struct {
	Base    openflow.Match
	Clauses []Clause
}

// A Clause holds for a packet that satisfies any of Matches, or the match of
// any member of Sets. Every one of those includes the term's Base. Members may
// repeat a match, in this clause or in another.
type Clause struct {
	Matches []openflow.Match
	Sets    []SetRef
}

// Compile translates the flow for one datapath.
func (l *Logical) Compile(t Target, r Resolver) (Flow, error) {
	var base openflow.Match
	if t.Datapath != 0 {
		base = base.WithUint(layout.Datapath, uint64(t.Datapath))
	}
	x := expander{resolver: r}
	terms := x.narrow([]Term{{Base: base}}, l.match.Expr())
	for _, prerequisite := range l.actions.Prerequisites {
		terms = x.narrow(terms, prerequisite)
	}
	terms = x.finish(terms)
	if x.err != nil {
		return Flow{}, fmt.Errorf("match: %w", x.err)
	}
	f := Flow{Table: layout.Table(l.stage), Terms: terms, Skipped: x.skipped}
	if len(terms) == 0 {
		return f, nil
	}
	e := encoder{Target: t, resolver: r, pipeline: l.stage.Pipeline}
	f.Actions = e.list(l.actions.List)
	if err := e.result(f.Actions); err != nil {
		return Flow{}, fmt.Errorf("actions: %w", err)
	}
	return f, nil
}
