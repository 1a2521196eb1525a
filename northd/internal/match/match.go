// Package match composes the matches of logical flows (ovn-sb(5), Logical_Flow).
// Package field makes their comparisons.
package match

import (
	"fmt"
	"strings"

	"ovngo/internal/lang"
)

// Match is a condition on a packet. The zero Match holds for every packet.
type Match struct {
	text  string
	shape shape
}

// shape is a match's outermost operator, which decides where it needs parentheses.
type shape uint8

const (
	symbol shape = iota
	comparison
	conjunction
	disjunction
	unknown
)

// All holds for every packet.
var All Match

// Symbol is a predicate or a one-bit field.
func Symbol(name string) Match { return Match{name, symbol} }

// Compare relates a field to a constant. It is for package field, which formats both.
func Compare(field, relation, constant string) Match {
	return Match{field + " " + relation + " " + constant, comparison}
}

// headroom is how many levels of parentheses rules may put around a user's match.
const headroom = 4

// Parse checks a user's match, and returns it in a form that cannot change the
// structure of a match that it becomes part of.
func Parse(text string) (Match, *lang.Match, error) {
	parsed, err := lang.ParseTemplateMatch(text)
	if err != nil {
		return Match{}, nil, err
	}
	if limit := lang.MaxDepth - headroom; parsed.Depth() > limit {
		return Match{}, nil, fmt.Errorf("parentheses nest more than %d deep", limit)
	}
	return Match{parsed.Text(), unknown}, parsed, nil
}

// And holds when all its parts do.
func And(parts ...Match) Match { return join(conjunction, " && ", parts) }

// And holds when m and other do.
func (m Match) And(other Match) Match { return And(m, other) }

// Or holds when one of its parts does. It needs at least one.
func Or(parts ...Match) Match {
	for _, part := range parts {
		if part == All {
			return All
		}
	}
	return join(disjunction, " || ", parts)
}

// Not holds when m does not.
func Not(m Match) Match {
	if m.shape == symbol {
		return Match{"!" + m.String(), comparison}
	}
	return Match{"!(" + m.text + ")", comparison}
}

func join(outer shape, operator string, parts []Match) Match {
	size, count, only := 0, 0, All
	for _, part := range parts {
		if part != All {
			size, count, only = size+len(operator)+len(part.text)+2, count+1, part
		}
	}
	if count < 2 {
		return only
	}
	var text strings.Builder
	text.Grow(size - len(operator))
	for _, part := range parts {
		if part == All {
			continue
		}
		if text.Len() > 0 {
			text.WriteString(operator)
		}
		if part.shape > comparison && part.shape != outer {
			text.WriteString("(" + part.text + ")")
		} else {
			text.WriteString(part.text)
		}
	}
	return Match{text.String(), outer}
}

func (m Match) String() string {
	if m == All {
		return "1"
	}
	return m.text
}
