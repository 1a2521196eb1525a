package field

import (
	"ovngo/internal/lang"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
)

// What a balancer records in a connection, and tells a router's egress pipeline.
var (
	Balanced      = NewFlag("ct_mark.natted")
	SkipSNATMark  = NewFlag("ct_mark.skip_snat")
	ForceSNATMark = NewFlag("ct_mark.force_snat")

	SkipSNATForBalancer  = NewFlag("flags.skip_snat_for_lb")
	ForceSNATForBalancer = NewFlag("flags.force_snat_for_lb")
)

// A Term is a value, or a template variable that has one on each chassis.
type Term[T any] struct {
	Value    T // zero for a variable
	variable string
}

// Variable makes a term of ^NAME, and of nothing else.
func Variable[T any](text string) (Term[T], bool) {
	if !lang.IsVariable(text) {
		return Term[T]{}, false
	}
	return Term[T]{variable: text}, true
}

// IsVariable reports whether only chassis know the value.
func (t Term[T]) IsVariable() bool { return t.variable != "" }

// Spell returns the term as flows have it.
func (f Field[T]) Spell(t Term[T]) string {
	if t.IsVariable() {
		return t.variable
	}
	return f.format(t.Value)
}

// IsTerm is Is for a term.
func (f Field[T]) IsTerm(t Term[T]) match.Match { return match.Compare(f.name, "==", f.Spell(t)) }

// SetTerm is Set for a term.
func (f Field[T]) SetTerm(t Term[T]) action.Action { return action.Statement(f.name, "=", f.Spell(t)) }
