package lang

import (
	"errors"
	"fmt"
	"math/bits"
	"net/netip"
	"strconv"
	"strings"
)

// ConstantKind says how a constant was written.
type ConstantKind uint8

const (
	Decimal ConstantKind = iota
	Hexadecimal
	IPv4
	IPv6
	Ethernet
	String
	AddressSet // $name
	PortGroup  // @name
)

// A Constant is a literal, or the name of a set of them.
type Constant struct {
	Kind   ConstantKind
	Masked bool
	Value  Uint128 // has no bit outside Mask
	Mask   Uint128 // all ones unless Masked
	Text   string  // the string, or the set's name
}

// IsInteger reports whether Value and Mask hold the constant.
func (c Constant) IsInteger() bool { return c.Kind < String }

// IsSet reports whether the constant names an address set or a port group.
func (c Constant) IsSet() bool { return c.Kind > String }

// Width is the narrowest field that can be compared with an integer constant.
func (c Constant) Width() int {
	if c.Masked {
		return c.Mask.Len()
	}
	return c.Value.Len()
}

// Addr returns the value of an IPv4 or IPv6 constant.
func (c Constant) Addr() netip.Addr {
	b := c.Value.Bytes()
	if c.Kind == IPv4 {
		return netip.AddrFrom4([4]byte(b[12:]))
	}
	return netip.AddrFrom16(b)
}

// ParseInteger parses one integer constant, masked or not, such as a member of
// an address set.
func ParseInteger(text string) (Constant, error) {
	p := newParser(text)
	c := p.tok.constant
	if p.tok.kind != tokConstant || !c.IsInteger() {
		p.expected("an address or a number")
	}
	p.next()
	p.expect(tokEnd)
	return c, p.result()
}

func parseMasked(value, mask string) (Constant, error) {
	c, err := parseUnmasked(value)
	if err != nil {
		return c, err
	}
	m, err := parseUnmasked(mask)
	switch {
	case err != nil:
		return c, err
	case m.Kind == c.Kind:
		c.Mask = m.Value
	case m.Kind == Decimal && (c.Kind == IPv4 || c.Kind == IPv6):
		width := c.Addr().BitLen()
		if Uint(uint64(width)).Less(m.Value) {
			return c, fmt.Errorf("a prefix length is at most %d", width)
		}
		c.Mask = Ones(width).AndNot(Ones(width - int(m.Value.Lo)))
	default:
		return c, errors.New("the value and its mask are written in different forms")
	}
	c.Masked, c.Value = true, c.Value.And(c.Mask)
	return c, nil
}

func parseUnmasked(s string) (c Constant, err error) {
	c.Mask = Ones(128)
	switch {
	case s == "":
		err = errors.New("a mask must follow the slash")
	case strings.Contains(s, ":"):
		var ok bool
		c.Kind = Ethernet
		if c.Value, ok = parseEthernet(s); !ok {
			c.Kind = IPv6
			c.Value, err = parseIP(s, "IPv6 or Ethernet")
		}
	case strings.Contains(s, "."):
		c.Kind = IPv4
		c.Value, err = parseIP(s, "IPv4")
	case strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X"):
		c.Kind = Hexadecimal
		c.Value, err = parseHex(s[2:])
	default:
		c.Value, err = parseDecimal(s)
	}
	return c, err
}

func parseIP(s, family string) (Uint128, error) {
	addr, err := netip.ParseAddr(s)
	if err != nil {
		return Uint128{}, fmt.Errorf("not a valid %s address", family)
	}
	b := addr.As16()
	return FromBytes(b[:]).And(Ones(addr.BitLen())), nil
}

func parseEthernet(s string) (Uint128, bool) {
	if len(s) != len("00:00:00:00:00:00") || strings.Count(s, ":") != 5 {
		return Uint128{}, false
	}
	var mac uint64
	for part := range strings.SplitSeq(s, ":") {
		octet, err := strconv.ParseUint(part, 16, 8)
		if err != nil || len(part) != 2 {
			return Uint128{}, false
		}
		mac = mac<<8 | octet
	}
	return Uint(mac), true
}

func parseHex(digits string) (u Uint128, err error) {
	if digits == "" {
		return u, errors.New("hexadecimal digits must follow 0x")
	}
	for i := range len(digits) {
		n, err := strconv.ParseUint(digits[i:i+1], 16, 8)
		if err != nil {
			return u, errors.New("not a valid hexadecimal number")
		}
		if u.Len() > 124 {
			return u, errors.New("a number is at most 128 bits wide")
		}
		u = u.Shl(4).Or(Uint(n))
	}
	return u, nil
}

func parseDecimal(s string) (Uint128, error) {
	if len(s) > 1 && s[0] == '0' {
		return Uint128{}, errors.New("a decimal number has no leading zeros")
	}
	var n uint64
	for i := range len(s) {
		if !isDigit(s[i]) {
			return Uint128{}, errors.New("not a valid number")
		}
		hi, lo := bits.Mul64(n, 10)
		sum, carry := bits.Add64(lo, uint64(s[i]-'0'), 0)
		if hi|carry != 0 {
			return Uint128{}, errors.New("a decimal number is less than 2**64; use hexadecimal")
		}
		n = sum
	}
	return Uint(n), nil
}
