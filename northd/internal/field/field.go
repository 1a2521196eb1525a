// Package field gives the fields of ovn-sb(5) Go types. A field accepts only
// values of its type and formats them itself, so no value, whoever wrote it,
// can change the structure of a flow.
package field

import (
	"net/netip"
	"strconv"
	"strings"

	"ovngo/internal/lang"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/match"
)

// Field holds a T.
type Field[T any] struct {
	name   string
	format func(T) string
}

// The kinds of field.
type (
	Number = Field[int]
	MAC    = Field[address.MAC]
	IP     = Field[netip.Addr]
	// Port holds the name of a logical port or multicast group.
	Port = Field[string]
)

// NewNumber declares a field that holds an integer.
func NewNumber(name string) Number { return Number{name, strconv.Itoa} }

// NewMAC declares a field that holds an Ethernet address.
func NewMAC(name string) MAC { return MAC{name, address.MAC.String} }

// NewIP declares a field that holds an address of one IP version.
func NewIP(name string) IP { return IP{name, netip.Addr.String} }

func newPort(name string) Port { return Port{name, lang.Quote} }

// Name is the field as flows spell it.
func (f Field[T]) Name() string { return f.name }

// Is holds when the field has one of the values. It needs at least one.
func (f Field[T]) Is(values ...T) match.Match {
	return match.Compare(f.name, "==", list(values, f.format))
}

// Within holds when an address is in one of the subnets. It needs at least one.
func Within(f IP, subnets ...netip.Prefix) match.Match {
	return match.Compare(f.name, "==", list(subnets, func(p netip.Prefix) string { return p.Masked().String() }))
}

func list[T any](values []T, format func(T) string) string {
	if len(values) == 1 {
		return format(values[0])
	}
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = format(v)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

// Set gives the field a value.
func (f Field[T]) Set(value T) action.Action { return action.Statement(f.name, "=", f.format(value)) }

// Copy gives the field the value of another.
func (f Field[T]) Copy(from Field[T]) action.Action { return action.Statement(f.name, "=", from.name) }

// Swap exchanges the values of two fields.
func (f Field[T]) Swap(other Field[T]) action.Action {
	return action.Statement(f.name, "<->", other.name)
}

// Flag is a field of one bit.
type Flag struct {
	name       string
	On, Off    match.Match
	Set, Clear action.Action
}

// NewFlag declares a Flag.
func NewFlag(name string) Flag {
	bit := NewNumber(name)
	return Flag{name, bit.Is(1), bit.Is(0), bit.Set(1), bit.Set(0)}
}

// Name is the field as flows spell it.
func (f Flag) Name() string { return f.name }
