package compile

import (
	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

var fields = [lang.NumFields]openflow.Field{
	lang.InPort: layout.InPort, lang.OutPort: layout.OutPort, lang.Flags: layout.Flags,
	lang.XXReg0: openflow.XXReg(0), lang.XXReg1: openflow.XXReg(1), lang.XReg4: openflow.XReg(4),
	lang.PktMark: openflow.PktMark,
	lang.CTMark:  openflow.CTMark, lang.CTLabel: openflow.CTLabel, lang.CTState: openflow.CTState,
	lang.EthSrc: openflow.EthSrc, lang.EthDst: openflow.EthDst, lang.EthType: openflow.EthType,
	lang.VLANTCI: openflow.VLANTCI,
	lang.IPProto: openflow.IPProto, lang.IPDSCP: openflow.IPDSCP, lang.IPECN: openflow.IPECN,
	lang.IPTTL: openflow.IPTTL, lang.IPFrag: openflow.IPFrag,
	lang.IP4Src: openflow.IPv4Src, lang.IP4Dst: openflow.IPv4Dst,
	lang.IP6Src: openflow.IPv6Src, lang.IP6Dst: openflow.IPv6Dst, lang.IP6Label: openflow.IPv6Label,
	lang.ARPOp: openflow.ARPOp, lang.ARPSPA: openflow.ARPSPA, lang.ARPTPA: openflow.ARPTPA,
	lang.ARPSHA: openflow.ARPSHA, lang.ARPTHA: openflow.ARPTHA,
	lang.TCPSrc: openflow.TCPSrc, lang.TCPDst: openflow.TCPDst, lang.TCPFlags: openflow.TCPFlags,
	lang.UDPSrc: openflow.UDPSrc, lang.UDPDst: openflow.UDPDst,
	lang.SCTPSrc: openflow.SCTPSrc, lang.SCTPDst: openflow.SCTPDst,
	lang.ICMP4Type: openflow.ICMPv4Type, lang.ICMP4Code: openflow.ICMPv4Code,
	lang.ICMP6Type: openflow.ICMPv6Type, lang.ICMP6Code: openflow.ICMPv6Code,
	lang.NDTarget: openflow.NDTarget, lang.NDSLL: openflow.NDSLL, lang.NDTLL: openflow.NDTLL,
}

// subfield returns the bits that r names. Bits that lie within one 32-bit
// register are given as that register, which is how people read flows.
func subfield(r lang.Ref) openflow.Subfield {
	if r.Symbol.IsString() {
		return fields[r.Symbol.Field].All()
	}
	if last, ok := lastRegister(r.Symbol.Field); ok && r.Offset/32 == (r.Offset+r.Width-1)/32 {
		return openflow.Reg(last-r.Offset/32).Sub(r.Offset%32, r.Width)
	}
	return fields[r.Symbol.Field].Sub(r.Offset, r.Width)
}

// lastRegister returns the register that holds the low 32 bits of f.
func lastRegister(f lang.Field) (int, bool) {
	switch f {
	case lang.XXReg0:
		return 3, true
	case lang.XXReg1:
		return 7, true
	case lang.XReg4:
		return 9, true
	}
	return 0, false
}

// protocolFields are those that other fields have as prerequisites. The switch
// wants a field's prerequisites in the same flow as the field, so these are
// always in a term's base and never in a clause.
var protocolFields = [...]openflow.Field{openflow.EthType, openflow.IPProto, openflow.ICMPv6Type, openflow.ICMPv6Code}

// protocolKey is equal for matches that test the protocolFields alike.
func protocolKey(m openflow.Match) (key uint64) {
	for _, f := range protocolFields {
		value, mask := m.Get(f)
		key = (key<<f.Bits()|value.Lo)<<1 | mask.Lo&1
	}
	return key
}

var transportFields = [...]openflow.Field{
	openflow.TCPSrc, openflow.TCPDst, openflow.TCPFlags,
	openflow.UDPSrc, openflow.UDPDst, openflow.SCTPSrc, openflow.SCTPDst,
}

// realizable reports false for a match that no packet satisfies and that the
// switch would refuse: a later fragment has no transport header.
func realizable(m openflow.Match) bool {
	if frag, _ := m.Get(openflow.IPFrag); frag.Lo&2 == 0 {
		return true
	}
	for _, f := range transportFields {
		if _, mask := m.Get(f); !mask.IsZero() {
			return false
		}
	}
	return true
}
