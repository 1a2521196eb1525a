package lang

import "iter"

// An Expr is a [Bool], [And], [Or], [*Compare], [Predicate] or [Resident].
//
// There is no node for "!": the parser pushes it down to the leaves. So a
// prerequisite is never negated, and !(tcp.dst == 80) matches TCP only.
type Expr interface{ isExpr() }

// Bool is the literal 0 or 1.
type Bool bool

// And holds if all its operands do.
type And []Expr

// Or holds if any of its operands does.
type Or []Expr

// Relation is a relational operator.
type Relation uint8

const (
	Eq Relation = iota
	Ne
	Lt
	Le
	Gt
	Ge
)

func (r Relation) String() string    { return [...]string{"==", "!=", "<", "<=", ">", ">="}[r] }
func (r Relation) negated() Relation { return [...]Relation{Ne, Eq, Ge, Gt, Le, Lt}[r] }
func (r Relation) swapped() Relation { return [...]Relation{Eq, Ne, Gt, Ge, Lt, Le}[r] }

// Compare tests a field, and implies the symbol's prerequisite. With Eq the
// field equals any of Values and with Ne none of them. The other relations have
// one value, an unmasked integer. A nominal field has only Eq.
type Compare struct {
	Ref
	Relation Relation
	Values   []Constant
}

// Predicate is a use of a symbol such as tcp or eth.bcast.
type Predicate struct {
	Symbol  *Symbol
	Negated bool
}

// Expansion returns what the predicate stands for, with any negation applied.
func (p Predicate) Expansion() Expr {
	if p.Negated {
		return p.Symbol.negation
	}
	return p.Symbol.expansion
}

// Resident is is_chassis_resident(Port).
type Resident struct {
	Port    string
	Negated bool
}

func (Bool) isExpr()      {}
func (And) isExpr()       {}
func (Or) isExpr()        {}
func (*Compare) isExpr()  {}
func (Predicate) isExpr() {}
func (Resident) isExpr()  {}

// Leaves yields every node of e but And and Or, without expanding predicates.
func Leaves(e Expr) iter.Seq[Expr] {
	return func(yield func(Expr) bool) { walk(e, yield) }
}

func walk(e Expr, yield func(Expr) bool) bool {
	var operands []Expr
	switch node := e.(type) {
	case And:
		operands = node
	case Or:
		operands = node
	default:
		return yield(e)
	}
	for _, operand := range operands {
		if !walk(operand, yield) {
			return false
		}
	}
	return true
}
