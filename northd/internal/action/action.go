// Package action composes the actions of logical flows (ovn-sb(5), Logical_Flow),
// in the dialect that stock controllers from 23.03 on all run. Package field
// makes those that assign to a field.
package action

import "strings"

// Action is a list of actions. The zero Action does nothing.
type Action struct{ text string }

// Actions without arguments.
var (
	Next         = Action{"next;"}
	Output       = Action{"output;"}
	Drop         = Action{"drop;"}
	DecrementTTL = Action{"ip.ttl--;"}
	// Track looks the packet up in its port's conntrack zone, and goes to the next stage.
	Track = Action{"ct_next;"}
)

// Operand is a field that an action reads or writes.
type Operand interface{ Name() string }

// Statement is for package field, which formats both sides.
func Statement(left, operator, right string) Action {
	return Action{left + " " + operator + " " + right + ";"}
}

// Join runs actions one after another.
func Join(actions ...Action) Action {
	if len(actions) == 1 {
		return actions[0]
	}
	size := 0
	for _, a := range actions {
		size += len(a.text) + 1
	}
	var text strings.Builder
	text.Grow(size)
	for _, a := range actions {
		if text.Len() > 0 && a.text != "" {
			text.WriteByte(' ')
		}
		text.WriteString(a.text)
	}
	return Action{text.String()}
}

func (a Action) String() string { return a.text }

func nest(name string, inner []Action) Action {
	return Action{name + " { " + Join(inner...).text + " };"}
}

func call(name string, operands ...Operand) string {
	names := make([]string, len(operands))
	for i, operand := range operands {
		names[i] = operand.Name()
	}
	return name + "(" + strings.Join(names, ", ") + ")"
}

// Clone runs inner on a copy of the packet.
func Clone(inner ...Action) Action { return nest("clone", inner) }

// Commit records the connection in its port's zone, with the marks that inner sets.
func Commit(inner ...Action) Action { return nest("ct_commit", inner) }

// CheckInPortSecurity sets denied if the packet's input port may not send it.
func CheckInPortSecurity(denied Operand) Action {
	return Statement(denied.Name(), "=", call("check_in_port_sec"))
}

// CheckOutPortSecurity sets denied if the packet's output port may not receive it.
func CheckOutPortSecurity(denied Operand) Action {
	return Statement(denied.Name(), "=", call("check_out_port_sec"))
}
