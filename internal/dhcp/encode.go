package dhcp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"slices"

	"ovngo/internal/domain"
	"ovngo/internal/lang"
)

// minMTU is the least that RFC 2132, 5.1 allows.
const minMTU = 68

// Append adds an option to a list, with its code and length as the protocol has them.
func (v *Version) Append(list []byte, d Definition, values []lang.Constant) ([]byte, error) {
	data, err := v.encode(d, values)
	switch {
	case err != nil:
		return list, err
	case len(data) == 0:
		return list, errors.New("it is empty")
	case len(data) > v.maxData:
		return list, fmt.Errorf("it takes %d bytes, and an option can have %d", len(data), v.maxData)
	case v == V4:
		list = append(list, byte(d.Code), byte(len(data)))
	default:
		list = binary.BigEndian.AppendUint32(list, uint32(d.Code)<<16|uint32(len(data)))
	}
	return append(list, data...), nil
}

// Split yields the code and data of each option in a list that Append made.
func (v *Version) Split(list []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(list) >= v.header {
			code, length := uint16(list[0]), int(list[1])
			if v == V6 {
				code, length = binary.BigEndian.Uint16(list), int(binary.BigEndian.Uint16(list[2:]))
			}
			end := v.header + length
			if end > len(list) || !yield(code, list[v.header:end:end]) {
				return
			}
			list = list[end:]
		}
	}
}

// takesList reports whether an option can have several values.
func (v *Version) takesList(d Definition) bool {
	if v == V6 {
		return d.Type == IPv6 && d.Code != Address6
	}
	single := []uint16{OfferedIP, Netmask, SwapServer, Broadcast, Solicitation, ServerID, NextServer}
	return d.Type == Routes || d.Type == IPv4 && !slices.Contains(single, d.Code)
}

func (v *Version) encode(d Definition, values []lang.Constant) ([]byte, error) {
	if len(values) != 1 && !v.takesList(d) {
		return nil, errors.New("it takes one value")
	}
	switch d.Type {
	case Bool:
		return encodeNumber(values[0], 1, 0, 1)
	case Uint8:
		return encodeNumber(values[0], 1, 0, 1<<8-1)
	case Uint16:
		if d.Code == MTU {
			return encodeNumber(values[0], 2, minMTU, 1<<16-1)
		}
		return encodeNumber(values[0], 2, 0, 1<<16-1)
	case Uint32:
		return encodeNumber(values[0], 4, 0, 1<<32-1)
	case IPv4:
		if d.Code == PolicyFilter && len(values)%2 != 0 {
			return nil, errors.New("it takes pairs of an address and a mask")
		}
		return encodeAddresses(values, lang.IPv4, 4, "IPv4 addresses")
	case IPv6:
		return encodeAddresses(values, lang.IPv6, 16, "IPv6 addresses")
	case MAC:
		return encodeAddresses(values, lang.Ethernet, 6, "an Ethernet address")
	case Routes:
		return encodeRoutes(values)
	case String, HostID, Domains, Domain:
		return v.encodeText(d, values[0])
	}
	return nil, fmt.Errorf("its type %q is unknown", d.Type)
}

func encodeNumber(c lang.Constant, size int, least, most uint64) ([]byte, error) {
	if c.Kind > lang.Hexadecimal || c.Masked || c.Value.Hi != 0 || c.Value.Lo < least || c.Value.Lo > most {
		return nil, fmt.Errorf("it takes a number from %d to %d", least, most)
	}
	return lowBytes(c, size), nil
}

func lowBytes(c lang.Constant, size int) []byte {
	all := c.Value.Bytes()
	return all[len(all)-size:]
}

func encodeAddresses(values []lang.Constant, kind lang.ConstantKind, size int, what string) (data []byte, err error) {
	for _, c := range values {
		if c.Kind != kind || c.Masked {
			return nil, errors.New("it takes " + what)
		}
		data = append(data, lowBytes(c, size)...)
	}
	return data, nil
}

// encodeRoutes follows RFC 3442.
func encodeRoutes(values []lang.Constant) (data []byte, err error) {
	for route := range slices.Chunk(values, 2) {
		length, contiguous := prefixLength(route[0])
		if len(route) < 2 || route[0].Kind != lang.IPv4 || !contiguous || route[1].Kind != lang.IPv4 || route[1].Masked {
			return nil, errors.New("it takes pairs of a prefix and a router, like {10.1.0.0/16,10.0.0.1}")
		}
		data = slices.Concat(data, []byte{byte(length)}, lowBytes(route[0], 4)[:(length+7)/8], lowBytes(route[1], 4))
	}
	return data, nil
}

func prefixLength(c lang.Constant) (length int, contiguous bool) {
	mask := uint32(c.Mask.Lo)
	length = bits.OnesCount32(mask)
	return length, bits.LeadingZeros32(^mask) == length
}

func (v *Version) encodeText(d Definition, c lang.Constant) (data []byte, err error) {
	switch {
	case d.Type == HostID && c.Kind == lang.IPv4 && !c.Masked:
		return []byte(c.Addr().String()), nil // clients read the option as text (RFC 2132, 9.4)
	case c.Kind != lang.String:
		return nil, errors.New("it takes a string")
	case d.Type == Domain:
		name, err := domain.Parse(c.Text)
		return domain.Append(nil, name, nil), err
	case d.Type == Domains:
		return encodeDomains(c.Text, map[string]int{}) // RFC 3397
	case v == V6 && d.Code == DomainSearch6:
		return encodeDomains(c.Text, nil) // never compressed (RFC 8415, 10)
	}
	return []byte(c.Text), nil
}

func encodeDomains(text string, suffixes map[string]int) (data []byte, err error) {
	names, err := domain.ParseList(text)
	for _, name := range names {
		data = domain.Append(data, name, suffixes)
	}
	return data, err
}
