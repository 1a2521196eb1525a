package layout

import "encoding/binary"

// An Opcode says what a flow wants done with a packet that it sends to the
// controller. It heads the userdata of the controller action:
//
//	opcode:32  zero:32  arguments...
//
// For the actions that make a new packet, the arguments are the OpenFlow
// actions to run on it.
type Opcode uint32

const (
	OpcodeARP          Opcode = 0
	OpcodePutARP       Opcode = 1
	OpcodePutDHCP      Opcode = 2
	OpcodeNDNA         Opcode = 3
	OpcodePutND        Opcode = 4
	OpcodePutDHCPv6    Opcode = 5
	OpcodeDNSLookup    Opcode = 6
	OpcodeLog          Opcode = 7
	OpcodePutRA        Opcode = 8
	OpcodeNDNS         Opcode = 9
	OpcodeICMP         Opcode = 10 // icmp4 and icmp6
	OpcodeTCPReset     Opcode = 11
	OpcodeNDNARouter   Opcode = 12
	OpcodePutICMP4MTU  Opcode = 13
	OpcodeICMP4Error   Opcode = 14
	OpcodeEvent        Opcode = 15
	OpcodeIGMP         Opcode = 16
	OpcodeBindVirtual  Opcode = 17
	OpcodeServiceCheck Opcode = 18
	OpcodeDHCPv6Reply  Opcode = 19
	OpcodeICMP6Error   Opcode = 20
	OpcodePutICMP6MTU  Opcode = 21
	OpcodeReject       Opcode = 22
	OpcodeBFD          Opcode = 23
	OpcodeSCTPAbort    Opcode = 24
	OpcodePutFDB       Opcode = 25
	OpcodeActivate     Opcode = 26
)

const userdataHeader = 8

// Userdata returns the header, to which arguments can be appended.
func (o Opcode) Userdata() []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(o)<<32)
}

// SplitUserdata is the reverse of [Opcode.Userdata].
func SplitUserdata(userdata []byte) (o Opcode, arguments []byte, ok bool) {
	if len(userdata) < userdataHeader {
		return 0, nil, false
	}
	return Opcode(binary.BigEndian.Uint32(userdata)), userdata[userdataHeader:], true
}
