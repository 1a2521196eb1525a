package lang

import (
	"fmt"
	"iter"
	"maps"
)

// A Field is a piece of a packet's headers or metadata. Fields never overlap;
// symbols that do, such as reg0 and xxreg0, are bit ranges of one Field.
type Field uint8

const (
	NoField Field = iota // of a predicate
	InPort
	OutPort
	XXReg0 // reg0 to reg3
	XXReg1 // reg4 to reg7
	XReg4  // reg8 and reg9
	Flags
	PktMark
	CTMark
	CTLabel
	CTState
	EthSrc
	EthDst
	EthType
	VLANTCI
	IPProto
	IPDSCP
	IPECN
	IPTTL
	IPFrag
	IP4Src
	IP4Dst
	IP6Src
	IP6Dst
	IP6Label
	ARPOp
	ARPSPA
	ARPTPA
	ARPSHA
	ARPTHA
	TCPSrc
	TCPDst
	TCPFlags
	UDPSrc
	UDPDst
	SCTPSrc
	SCTPDst
	ICMP4Type
	ICMP4Code
	ICMP6Type
	ICMP6Code
	NDTarget
	NDSLL
	NDTLL
	ICMP4FragMTU // can only be assigned a constant
	ICMP6FragMTU // likewise
	NumFields
)

// Symbol returns the symbol that names the whole of f.
func (f Field) Symbol() *Symbol { return fieldSymbols[f] }

// Level is a symbol's level of measurement, which decides how it can be tested.
type Level uint8

const (
	Nominal Level = iota // for equality only
	Boolean              // a predicate that can be negated
	Ordinal              // bit by bit, and with every relation
)

type access uint8

const (
	readWrite access = iota
	readOnly
	commitOnly // writable inside ct_commit and nowhere else
	assignOnly
)

// A Symbol is a field, a subfield or a predicate.
type Symbol struct {
	Name   string
	Field  Field
	Offset int // of a subfield's least significant bit in Field
	Width  int // in bits; 0 for a string
	Level  Level

	// Prerequisite is implied by any use of the symbol, negated or not. It is
	// nil if there is none.
	Prerequisite Expr

	expansion, negation Expr // of a predicate
	access              access
}

// IsString reports whether the symbol holds the name of a port.
func (s *Symbol) IsString() bool { return s.Width == 0 }

// IsPredicate reports whether the symbol is shorthand for an expression.
func (s *Symbol) IsPredicate() bool { return s.expansion != nil }

func (s *Symbol) whole() Ref { return Ref{Symbol: s, Offset: s.Offset, Width: s.Width} }

// Lookup returns the symbol of that name, or nil.
func Lookup(name string) *Symbol { return symbols[name] }

// Symbols yields every symbol, in no particular order.
func Symbols() iter.Seq[*Symbol] { return maps.Values(symbols) }

// A Ref is a use of a symbol, perhaps of only some of its bits.
type Ref struct {
	Symbol *Symbol
	Offset int // in Symbol.Field, not in the symbol
	Width  int
}

func (r Ref) String() string {
	switch low := r.Offset - r.Symbol.Offset; r.Width {
	case r.Symbol.Width:
		return r.Symbol.Name
	case 1:
		return fmt.Sprintf("%s[%d]", r.Symbol.Name, low)
	default:
		return fmt.Sprintf("%s[%d..%d]", r.Symbol.Name, low, low+r.Width-1)
	}
}
