package compile

import (
	"fmt"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// A SetRef is a use of an address set or a port group in a clause. It turns one
// member into its match. SetRefs compare with ==.
type SetRef struct {
	Name        string
	IsPortGroup bool

	field openflow.Subfield
	with  openflow.Match // the rest of each member's match
}

// Address returns the match for one member of an address set. It reports false
// if the member contradicts the rest of the match, and so needs no flow.
func (s SetRef) Address(member string) (openflow.Match, bool, error) {
	c, err := lang.ParseInteger(member)
	if err != nil {
		return openflow.Match{}, false, fmt.Errorf("address set %s: member %.64q: %w", s.Name, member, err)
	}
	if c.Width() > s.field.Bits {
		return openflow.Match{}, false, fmt.Errorf("address set %s: member %.64q does not fit in the %d-bit field %s",
			s.Name, member, s.field.Bits, s.field.Field)
	}
	m, ok := s.member(patternOf(c, s.field.Bits))
	return m, ok, nil
}

// Port returns the match for one member of a port group, given the tunnel key
// of a port of the flow's datapath. It reports false as Address does.
func (s SetRef) Port(key uint32) (openflow.Match, bool) {
	return s.member(exactly(uint64(key), s.field.Bits))
}

func (s SetRef) member(p pattern) (openflow.Match, bool) {
	m, ok := p.require(s.with, s.field)
	return m, ok && realizable(m)
}

// Field returns the field that the members are compared with.
func (s SetRef) Field() openflow.Field { return s.field.Field }
