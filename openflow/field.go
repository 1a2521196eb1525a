package openflow

import "fmt"

// A Field is a packet header or a piece of metadata, as in ovs-fields(7). The zero Field is no field.
//
// The numbers are not stable between releases. Their order puts a field after its prerequisites, which is the order
// that a switch wants in a match.
//
// There is no skb_priority: OpenFlow has no name for it. [SetQueue] sets it.
type Field uint8

// The fields. See also [Reg], [XReg], [XXReg] and [TunMetadata].
const (
	InPort Field = iota + 1 // 16 bits: a [Port]
	Metadata
	ConjID
	PktMark
	TunID
	TunSrc
	TunDst
	TunIPv6Src
	TunIPv6Dst
	TunGBPID
	TunGBPFlags
	TunFlags
	CTState // see [CTStateNew] and its companions
	CTZone
	CTMark
	CTLabel
	EthSrc
	EthDst
	EthType
	VLANTCI // see [VLANVID], [VLANPresent] and [VLANPCP]
	MPLSLabel
	MPLSTC
	MPLSBOS
	MPLSTTL
	IPv4Src
	IPv4Dst
	IPv6Src
	IPv6Dst
	IPv6Label
	IPProto
	IPTTL
	IPFrag // bit 0: any fragment; bit 1: a fragment other than the first
	IPDSCP // 6 bits
	IPECN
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
	ICMPv4Type
	ICMPv4Code
	ICMPv6Type
	ICMPv6Code
	NDTarget
	NDSLL
	NDTLL
	CTIPv4Src // the CT fields from here on are the tuple of the connection's original direction
	CTIPv4Dst
	CTIPv6Src
	CTIPv6Dst
	CTIPProto
	CTTPSrc
	CTTPDst

	reg0
	xreg0        = reg0 + numRegs
	xxreg0       = xreg0 + numRegs/2
	tunMetadata0 = xxreg0 + numRegs/4
	endOfFields  = tunMetadata0 + numTunMetadata
)

const (
	numRegs        = 16
	numTunMetadata = 64
)

// The bits of [CTState].
const (
	CTStateNew = 1 << iota
	CTStateEstablished
	CTStateRelated
	CTStateReply
	CTStateInvalid
	CTStateTracked
	CTStateSNAT
	CTStateDNAT
)

// Reg returns the 32-bit register n, from 0 to 15. It panics on any other n.
func Reg(n int) Field { return nth(reg0, xreg0, n) }

// XReg returns the 64-bit register n, from 0 to 7, which overlays Reg(2n), its high half, and Reg(2n+1).
func XReg(n int) Field { return nth(xreg0, xxreg0, n) }

// XXReg returns the 128-bit register n, from 0 to 3, which overlays Reg(4n), its highest part, to Reg(4n+3).
func XXReg(n int) Field { return nth(xxreg0, tunMetadata0, n) }

// TunMetadata returns the 32-bit Geneve option that the [TLV] with index n, from 0 to 63, maps.
func TunMetadata(n int) Field { return nth(tunMetadata0, endOfFields, n) }

func nth(first, end Field, n int) Field {
	if n < 0 || n >= int(end-first) {
		panic(fmt.Sprintf("openflow: no field %d in the series %v to %v", n, first, end-1))
	}
	return first + Field(n)
}

// FieldByName returns the field that [Field.String] calls name.
func FieldByName(name string) (Field, bool) {
	for f := InPort; f < endOfFields; f++ {
		if fields[f].name == name {
			return f, true
		}
	}
	return 0, false
}

// Bits returns the width of the field.
func (f Field) Bits() int { return fields[f].bits }

// Mask returns the mask that covers the whole field.
func (f Field) Mask() Value { return Ones(f.Bits()) }

// Maskable reports whether a flow can match on part of the field.
func (f Field) Maskable() bool { return fields[f].access&maskable != 0 }

// Writable reports whether actions can change the field.
func (f Field) Writable() bool { return fields[f].access&writable != 0 }

// String returns the field's name in ovs-fields(7).
func (f Field) String() string {
	if !f.valid() {
		return fmt.Sprintf("field(%d)", uint8(f))
	}
	return fields[f].name
}

func (f Field) valid() bool { return f >= InPort && f < endOfFields }

// overlay returns the n 32-bit registers that a wide register covers; n is 0 for any other field.
func (f Field) overlay() (first Field, n int) {
	switch {
	case f >= xreg0 && f < xxreg0:
		return reg0 + (f-xreg0)*2, 2
	case f >= xxreg0 && f < tunMetadata0:
		return reg0 + (f-xxreg0)*4, 4
	}
	return 0, 0
}

// A Subfield is a run of bits in a field. Bit 0 is the least significant. The zero Subfield is no subfield.
type Subfield struct {
	Field  Field
	Offset int
	Bits   int
}

// All returns the whole field as a Subfield.
func (f Field) All() Subfield { return Subfield{f, 0, f.Bits()} }

// Sub returns the given number of bits, starting at offset.
func (f Field) Sub(offset, bits int) Subfield { return Subfield{f, offset, bits} }

// Bit returns one bit of the field.
func (f Field) Bit(n int) Subfield { return Subfield{f, n, 1} }

// VLANVID returns the VLAN ID's bits of [VLANTCI].
func VLANVID() Subfield { return VLANTCI.Sub(0, 12) }

// VLANPresent returns the bit of [VLANTCI] that is set in a tagged frame.
func VLANPresent() Subfield { return VLANTCI.Bit(12) }

// VLANPCP returns the priority's bits of [VLANTCI].
func VLANPCP() Subfield { return VLANTCI.Sub(13, 3) }

// Sub returns the given number of bits, starting at an offset within s.
func (s Subfield) Sub(offset, bits int) Subfield { return Subfield{s.Field, s.Offset + offset, bits} }

// Mask returns the bits of the field that s covers.
func (s Subfield) Mask() Value { return Ones(s.Bits).Lsh(s.Offset) }

// String returns s as in "reg0[0..15]".
func (s Subfield) String() string {
	switch {
	case s == s.Field.All():
		return s.Field.String() + "[]"
	case s.Bits == 1:
		return fmt.Sprintf("%v[%d]", s.Field, s.Offset)
	}
	return fmt.Sprintf("%v[%d..%d]", s.Field, s.Offset, s.Offset+s.Bits-1)
}

func (s Subfield) checkRead() error {
	if !s.Field.valid() || s.Offset < 0 || s.Bits < 1 || s.Bits > s.Field.Bits()-s.Offset {
		return fmt.Errorf("%v is not within a field", s)
	}
	return nil
}

func (s Subfield) checkWrite() error {
	if s.Field.valid() && !s.Field.Writable() {
		return fmt.Errorf("%v is read-only", s.Field)
	}
	return s.checkRead()
}

// ofsNBits packs s into 16 bits, as the older Nicira actions do.
func (s Subfield) ofsNBits() uint16 { return uint16(s.Offset<<6 | (s.Bits - 1)) }

// A Port is an OpenFlow port number. Open vSwitch keeps them within 16 bits.
type Port uint16

// The reserved ports.
const (
	PortInPort     Port = 0xfff8
	PortTable      Port = 0xfff9
	PortNormal     Port = 0xfffa
	PortFlood      Port = 0xfffb
	PortAll        Port = 0xfffc
	PortController Port = 0xfffd
	PortLocal      Port = 0xfffe
	PortNone       Port = 0xffff
)

// wire returns the 32-bit form, which keeps the reserved ports at the top of the range.
func (p Port) wire() uint32 {
	if p >= 0xff00 {
		return 0xffff0000 | uint32(p)
	}
	return uint32(p)
}
