// Package lang parses the language of logical flows, as ovn-sb(5) describes it
// under Logical_Flow: matches with [ParseMatch] and actions with [ParseActions].
//
// It is syntax alone. Names of ports, address sets and port groups stay
// unresolved, and nothing here knows of OpenFlow. The trees that it returns are
// immutable and may be shared between goroutines.
package lang

import "fmt"

const (
	// MaxLength is the longest match or action list, in bytes.
	MaxLength = 4 << 20
	// MaxDepth is the deepest nesting of parentheses in a match, and of braces
	// in an action list. For parentheses it is also stock ovn-controller's limit.
	MaxDepth = 100
)

// An Error says where and why a text is not valid.
type Error struct {
	Offset int    // of the offending token, in bytes from the start
	Near   string // the text from there on, cut short; empty at the end of input
	Cause  string
}

func (e *Error) Error() string {
	if e.Near == "" {
		return "at end of input: " + e.Cause
	}
	return fmt.Sprintf("at character %d (%q): %s", e.Offset+1, e.Near, e.Cause)
}

// excerpt bounds how much of a user's text an error repeats.
func excerpt(s string) string {
	const most = 32
	if len(s) > most {
		return s[:most] + "..."
	}
	return s
}
