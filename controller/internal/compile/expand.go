package compile

import (
	"errors"
	"fmt"

	"ovngo/internal/lang"
)

// An expander turns an expression into a list of terms, any of which may hold.
//
// Until finish, a term may have no clauses, and a clause's matches leave out the
// base. A list of terms belongs to whoever holds it, and is narrowed in place.
// Clauses, and lists of them, are shared and never changed.
type expander struct {
	resolver Resolver
	steps    int
	skipped  []error
	err      error
}

var errTooLarge = fmt.Errorf("it expands to more than %d OpenFlow flows, or takes as much work; "+
	"split it, or list fewer masked values under !=", MaxMatches)

func (x *expander) fail(err error) {
	if x.err == nil {
		x.err = err
	}
}

// spend counts work, and reports whether to go on.
func (x *expander) spend(steps int) bool {
	if x.steps += steps; x.steps > maxSteps {
		x.fail(errTooLarge)
	}
	return x.err == nil
}

// fits checks the size of a result, and reports whether to go on.
func (x *expander) fits(matches int) bool {
	if matches > MaxMatches {
		x.fail(errTooLarge)
	}
	return x.err == nil
}

// predicates holds the terms of every predicate. Most flows use several.
var predicates = map[lang.Predicate][]Term{}

func init() {
	for symbol := range lang.Symbols() {
		for _, negated := range []bool{false, true} {
			if p := (lang.Predicate{Symbol: symbol, Negated: negated}); p.Expansion() != nil {
				predicates[p] = new(expander).expand(p.Expansion())
			}
		}
	}
}

func (x *expander) expand(e lang.Expr) []Term { return x.narrow([]Term{{}}, e) }

// narrow returns the terms for "terms && e".
func (x *expander) narrow(terms []Term, e lang.Expr) []Term {
	if len(terms) == 0 || !x.spend(len(terms)) {
		return nil
	}
	switch e := e.(type) {
	case nil:
		return terms
	case lang.Bool:
		return keepIf(bool(e), terms)
	case lang.Resident:
		return keepIf(x.resolver.IsResident(e.Port) != e.Negated, terms)
	case lang.Predicate:
		known, ok := predicates[e]
		if !ok {
			known = x.expand(e.Expansion())
		}
		return x.product(terms, known)
	case *lang.Compare:
		return x.compare(x.narrow(terms, e.Symbol.Prerequisite), e)
	case lang.And:
		for _, operand := range gatherExclusions(e) {
			terms = x.narrow(terms, operand)
		}
		return terms
	case lang.Or:
		var alternatives []Term
		for _, operand := range e {
			if alternatives = append(alternatives, x.expand(operand)...); !x.fits(len(alternatives)) {
				return nil
			}
		}
		return x.product(terms, x.merge(alternatives))
	}
	x.fail(errors.New("it has a kind of expression that cannot be compiled"))
	return nil
}

func keepIf(keep bool, terms []Term) []Term {
	if keep {
		return terms
	}
	return nil
}
