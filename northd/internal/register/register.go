// Package register declares what logical flows keep in reg0 to reg9, and in
// which stages. Registers are cleared between ingress and egress.
// docs/pipeline.md is generated from it.
package register

import (
	"fmt"
	"slices"

	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
)

// Register is a run of bits, and the stages from its first write to its last read.
type Register struct {
	Name    string // as flows spell it
	First   int    // counting from the top bit of reg0 to the bottom bit of reg9
	Bits    int
	Live    []*stage.Stage
	Purpose string
	// Union names a set of registers that share bits because no packet uses two of them.
	Union string
}

// All lists the registers in the order of their declarations.
var All []*Register

// bits places a part of reg (32 bits), xreg (64) or xxreg (128) number n.
func bits(size, n, low, count int) Register {
	r := Register{First: (n+1)*size - low - count, Bits: count}
	r.Name = fmt.Sprintf("%sreg%d", "xx"[:size/64], n)
	switch {
	case count == 1:
		r.Name += fmt.Sprintf("[%d]", low)
	case count < size:
		r.Name += fmt.Sprintf("[%d..%d]", low, low+count-1)
	}
	return r
}

func declare(r Register, purpose string, live ...[]*stage.Stage) string {
	r.Purpose, r.Live = purpose, slices.Concat(live...)
	All = append(All, &r)
	return r.Name
}

func flag(reg, bit int, purpose string, live ...[]*stage.Stage) field.Flag {
	return field.NewFlag(declare(bits(32, reg, bit, 1), purpose, live...))
}

func number(reg, low, count int, purpose string, live ...[]*stage.Stage) field.Number {
	return field.NewNumber(declare(bits(32, reg, low, count), purpose, live...))
}

// ip declares an address of one version, which shares bits with that of the other.
func ip(size, n int, union, purpose string, live ...[]*stage.Stage) field.IP {
	r := bits(size, n, 0, size)
	r.Union = union
	return field.NewIP(declare(r, purpose, live...))
}
