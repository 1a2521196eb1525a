package layout

import "ovngo/openflow"

// The arguments of a paused packet begin with the bit that its handler sets if
// it has made an answer:
//
//	register:8  bit:8  arguments...

// resultRegisters is how many registers, from reg0, the language can assign to.
const resultRegisters = LogicalRegisters + 1

// AppendResult adds the place of a result, if that is a bit of a register.
func AppendResult(userdata []byte, bit openflow.Subfield) ([]byte, bool) {
	for n := range resultRegisters {
		if bit.Field == openflow.Reg(n) {
			return append(userdata, byte(n), byte(bit.Offset)), true
		}
	}
	return userdata, false
}

// SplitResult is the reverse of [AppendResult].
func SplitResult(arguments []byte) (bit openflow.Subfield, rest []byte, ok bool) {
	if len(arguments) < 2 || arguments[0] >= resultRegisters || arguments[1] >= 32 {
		return bit, nil, false
	}
	return openflow.Reg(int(arguments[0])).Bit(int(arguments[1])), arguments[2:], true
}

// The multicast groups of a switch that the controller sends to by itself.
// Every northd gives them these keys.
const (
	GroupReports = 32770 // the ports that get IGMP and MLD reports
	GroupHosts   = 32772 // all but router ports
)
