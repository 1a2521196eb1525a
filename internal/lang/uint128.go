package lang

import (
	"encoding/binary"
	"fmt"
	"math/bits"
)

// Uint128 holds an integer constant or the value of a field.
type Uint128 struct{ Hi, Lo uint64 }

// Uint returns n as a Uint128.
func Uint(n uint64) Uint128 { return Uint128{Lo: n} }

// Ones returns the value whose low n bits are set.
func Ones(n int) Uint128 { return Uint128{}.Not().Shr(128 - n) }

// FromBytes reads up to 16 bytes in network order.
func FromBytes(b []byte) Uint128 {
	var full [16]byte
	copy(full[16-len(b):], b)
	return Uint128{binary.BigEndian.Uint64(full[:8]), binary.BigEndian.Uint64(full[8:])}
}

// Bytes returns u in network order.
func (u Uint128) Bytes() (b [16]byte) {
	binary.BigEndian.PutUint64(b[:8], u.Hi)
	binary.BigEndian.PutUint64(b[8:], u.Lo)
	return b
}

func (u Uint128) And(v Uint128) Uint128    { return Uint128{u.Hi & v.Hi, u.Lo & v.Lo} }
func (u Uint128) AndNot(v Uint128) Uint128 { return Uint128{u.Hi &^ v.Hi, u.Lo &^ v.Lo} }
func (u Uint128) Or(v Uint128) Uint128     { return Uint128{u.Hi | v.Hi, u.Lo | v.Lo} }
func (u Uint128) Xor(v Uint128) Uint128    { return Uint128{u.Hi ^ v.Hi, u.Lo ^ v.Lo} }
func (u Uint128) Not() Uint128             { return Uint128{^u.Hi, ^u.Lo} }
func (u Uint128) IsZero() bool             { return u.Hi|u.Lo == 0 }

// Shl shifts u towards its most significant bit.
func (u Uint128) Shl(n int) Uint128 {
	if n >= 64 {
		return Uint128{u.Lo << (n - 64), 0}
	}
	return Uint128{u.Hi<<n | u.Lo>>(64-n), u.Lo << n}
}

// Shr shifts u towards its least significant bit.
func (u Uint128) Shr(n int) Uint128 {
	if n >= 64 {
		return Uint128{0, u.Hi >> (n - 64)}
	}
	return Uint128{u.Hi >> n, u.Lo>>n | u.Hi<<(64-n)}
}

// Bit reports whether bit n is set, counting from the least significant.
func (u Uint128) Bit(n int) bool { return u.Shr(n).Lo&1 != 0 }

// Len is the number of bits needed to hold u.
func (u Uint128) Len() int {
	if u.Hi != 0 {
		return 64 + bits.Len64(u.Hi)
	}
	return bits.Len64(u.Lo)
}

// Less reports whether u < v.
func (u Uint128) Less(v Uint128) bool { return u.Hi < v.Hi || u.Hi == v.Hi && u.Lo < v.Lo }

func (u Uint128) String() string {
	if u.Hi == 0 {
		return fmt.Sprintf("%#x", u.Lo)
	}
	return fmt.Sprintf("%#x%016x", u.Hi, u.Lo)
}
