package openflow

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"net/netip"
)

var be = binary.BigEndian

// A Value is an unsigned 128-bit integer: the content of a field, or a mask for it.
type Value struct{ Hi, Lo uint64 }

// Uint returns n as a Value.
func Uint(n uint64) Value { return Value{Lo: n} }

// Ones returns a Value whose n lowest bits are set.
func Ones(n int) Value {
	return Value{^uint64(0), ^uint64(0)}.Rsh(128 - min(max(n, 0), 128))
}

// Bytes reads b as a big-endian number. Only its last 16 bytes count.
func Bytes(b []byte) Value { return readValue(b) }

// MAC returns an Ethernet address as a 48-bit Value.
func MAC(mac [6]byte) Value { return readValue(mac[:]) }

// IP returns an IPv4 address as a 32-bit Value and an IPv6 address as a 128-bit one.
func IP(addr netip.Addr) Value {
	b := addr.As16()
	if addr.Is4() {
		return readValue(b[12:])
	}
	return readValue(b[:])
}

// Prefix returns the value and the mask that match the addresses of p.
func Prefix(p netip.Prefix) (value, mask Value) {
	mask = Ones(p.Bits()).Lsh(p.Addr().BitLen() - max(p.Bits(), 0))
	return IP(p.Addr()).And(mask), mask
}

func readValue[T string | []byte](b T) (v Value) {
	for i := range len(b) {
		v = Value{v.Hi<<8 | v.Lo>>56, v.Lo<<8 | uint64(b[i])}
	}
	return v
}

// And returns v & w.
func (v Value) And(w Value) Value { return Value{v.Hi & w.Hi, v.Lo & w.Lo} }

// AndNot returns v &^ w.
func (v Value) AndNot(w Value) Value { return Value{v.Hi &^ w.Hi, v.Lo &^ w.Lo} }

// Or returns v | w.
func (v Value) Or(w Value) Value { return Value{v.Hi | w.Hi, v.Lo | w.Lo} }

// Xor returns v ^ w.
func (v Value) Xor(w Value) Value { return Value{v.Hi ^ w.Hi, v.Lo ^ w.Lo} }

// Not returns ^v.
func (v Value) Not() Value { return Value{^v.Hi, ^v.Lo} }

// Lsh returns v << n, for n >= 0.
func (v Value) Lsh(n int) Value {
	if n >= 64 {
		return Value{Hi: v.Lo << (n - 64)}
	}
	return Value{v.Hi<<n | v.Lo>>(64-n), v.Lo << n}
}

// Rsh returns v >> n, for n >= 0.
func (v Value) Rsh(n int) Value {
	if n >= 64 {
		return Value{Lo: v.Hi >> (n - 64)}
	}
	return Value{v.Hi >> n, v.Lo>>n | v.Hi<<(64-n)}
}

// IsZero reports whether no bit is set.
func (v Value) IsZero() bool { return v == Value{} }

// BitLen returns the number of bits that v needs.
func (v Value) BitLen() int {
	if v.Hi != 0 {
		return 64 + bits.Len64(v.Hi)
	}
	return bits.Len64(v.Lo)
}

// Compare returns -1, 0 or 1 as v is less than, equal to or greater than w.
func (v Value) Compare(w Value) int {
	switch {
	case v == w:
		return 0
	case v.Hi < w.Hi, v.Hi == w.Hi && v.Lo < w.Lo:
		return -1
	}
	return 1
}

// As16 returns v in big-endian order.
func (v Value) As16() (b [16]byte) {
	be.PutUint64(b[:], v.Hi)
	be.PutUint64(b[8:], v.Lo)
	return b
}

// MAC returns the low 48 bits as an Ethernet address.
func (v Value) MAC() [6]byte {
	b := v.As16()
	return [6]byte(b[10:])
}

// IPv4 returns the low 32 bits as an address.
func (v Value) IPv4() netip.Addr {
	b := v.As16()
	return netip.AddrFrom4([4]byte(b[12:]))
}

// IPv6 returns v as an address.
func (v Value) IPv6() netip.Addr { return netip.AddrFrom16(v.As16()) }

// String returns v in hexadecimal.
func (v Value) String() string {
	switch {
	case v.IsZero():
		return "0"
	case v.Hi == 0:
		return fmt.Sprintf("%#x", v.Lo)
	}
	return fmt.Sprintf("%#x%016x", v.Hi, v.Lo)
}

// appendValue appends the n low bytes of v, most significant first.
func appendValue(b []byte, v Value, n int) []byte {
	all := v.As16()
	return append(b, all[16-n:]...)
}
