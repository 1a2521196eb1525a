package openflow

import "strconv"

// An oxmHeader names a field on the wire (OpenFlow 1.5.1, 7.2.3.2):
//
//	class:16  field:7  has-mask:1  payload-length:8
type oxmHeader uint32

const oxmHasMask oxmHeader = 1 << 8

func (h oxmHeader) id() oxmHeader { return h &^ 0x1ff }
func (h oxmHeader) masked() bool  { return h&oxmHasMask != 0 }
func (h oxmHeader) length() int   { return int(h & 0xff) }

func nxm0(n int) oxmHeader   { return oxmHeader(n << 9) }
func nxm1(n int) oxmHeader   { return 0x0001<<16 | nxm0(n) }
func oxm(n int) oxmHeader    { return 0x8000<<16 | nxm0(n) }
func oxmReg(n int) oxmHeader { return 0x8001<<16 | nxm0(n) }

type access uint8

const (
	maskable access = 1 << iota
	writable
)

// notation is how a field's value is printed.
type notation uint8

const (
	inHex notation = iota
	inDecimal
	asMAC
	asIPv4
	asIPv6
)

// Many fields have two names on the wire. The switch accepts either, but reports the standard one in matches and
// standard actions and the Nicira one in Nicira actions. Writing what it reports keeps Actions canonical.
type fieldInfo struct {
	name     string
	bits     int
	size     int // bytes on the wire
	access   access
	notation notation
	standard oxmHeader
	nicira   oxmHeader
}

var fields = fieldTable()

func fieldTable() *[256]fieldInfo {
	const rw = maskable | writable
	t := &[256]fieldInfo{
		InPort:      {"in_port", 16, 2, writable, inDecimal, nxm0(0), nxm0(0)},
		Metadata:    {"metadata", 64, 8, rw, inHex, oxm(2), oxm(2)},
		ConjID:      {"conj_id", 32, 4, 0, inDecimal, nxm1(37), nxm1(37)},
		PktMark:     {"pkt_mark", 32, 4, rw, inHex, nxm1(33), nxm1(33)},
		TunID:       {"tun_id", 64, 8, rw, inHex, oxm(38), nxm1(16)},
		TunSrc:      {"tun_src", 32, 4, rw, asIPv4, nxm1(31), nxm1(31)},
		TunDst:      {"tun_dst", 32, 4, rw, asIPv4, nxm1(32), nxm1(32)},
		TunIPv6Src:  {"tun_ipv6_src", 128, 16, rw, asIPv6, nxm1(109), nxm1(109)},
		TunIPv6Dst:  {"tun_ipv6_dst", 128, 16, rw, asIPv6, nxm1(110), nxm1(110)},
		TunGBPID:    {"tun_gbp_id", 16, 2, rw, inDecimal, nxm1(38), nxm1(38)},
		TunGBPFlags: {"tun_gbp_flags", 8, 1, rw, inHex, nxm1(39), nxm1(39)},
		TunFlags:    {"tun_flags", 1, 2, rw, inHex, nxm1(104), nxm1(104)},
		CTState:     {"ct_state", 8, 4, maskable, inHex, nxm1(105), nxm1(105)},
		CTZone:      {"ct_zone", 16, 2, 0, inDecimal, nxm1(106), nxm1(106)},
		CTMark:      {"ct_mark", 32, 4, rw, inHex, nxm1(107), nxm1(107)},
		CTLabel:     {"ct_label", 128, 16, rw, inHex, nxm1(108), nxm1(108)},
		EthSrc:      {"eth_src", 48, 6, rw, asMAC, oxm(4), nxm0(2)},
		EthDst:      {"eth_dst", 48, 6, rw, asMAC, oxm(3), nxm0(1)},
		EthType:     {"eth_type", 16, 2, 0, inHex, oxm(5), nxm0(3)},
		VLANTCI:     {"vlan_tci", 16, 2, rw, inHex, nxm0(4), nxm0(4)},
		MPLSLabel:   {"mpls_label", 20, 4, writable, inDecimal, oxm(34), oxm(34)},
		MPLSTC:      {"mpls_tc", 3, 1, writable, inDecimal, oxm(35), oxm(35)},
		MPLSBOS:     {"mpls_bos", 1, 1, 0, inDecimal, oxm(36), oxm(36)},
		MPLSTTL:     {"mpls_ttl", 8, 1, writable, inDecimal, nxm1(30), nxm1(30)},
		IPv4Src:     {"ip_src", 32, 4, rw, asIPv4, oxm(11), nxm0(7)},
		IPv4Dst:     {"ip_dst", 32, 4, rw, asIPv4, oxm(12), nxm0(8)},
		IPv6Src:     {"ipv6_src", 128, 16, rw, asIPv6, oxm(26), nxm1(19)},
		IPv6Dst:     {"ipv6_dst", 128, 16, rw, asIPv6, oxm(27), nxm1(20)},
		IPv6Label:   {"ipv6_label", 20, 4, rw, inHex, oxm(28), nxm1(27)},
		IPProto:     {"nw_proto", 8, 1, 0, inDecimal, oxm(10), nxm0(6)},
		IPTTL:       {"nw_ttl", 8, 1, writable, inDecimal, nxm1(29), nxm1(29)},
		IPFrag:      {"ip_frag", 2, 1, maskable, inHex, nxm1(26), nxm1(26)},
		IPDSCP:      {"ip_dscp", 6, 1, writable, inDecimal, oxm(8), oxm(8)},
		IPECN:       {"nw_ecn", 2, 1, writable, inDecimal, oxm(9), nxm1(28)},
		ARPOp:       {"arp_op", 16, 2, writable, inDecimal, oxm(21), nxm0(15)},
		ARPSPA:      {"arp_spa", 32, 4, rw, asIPv4, oxm(22), nxm0(16)},
		ARPTPA:      {"arp_tpa", 32, 4, rw, asIPv4, oxm(23), nxm0(17)},
		ARPSHA:      {"arp_sha", 48, 6, rw, asMAC, oxm(24), nxm1(17)},
		ARPTHA:      {"arp_tha", 48, 6, rw, asMAC, oxm(25), nxm1(18)},
		TCPSrc:      {"tcp_src", 16, 2, rw, inDecimal, oxm(13), nxm0(9)},
		TCPDst:      {"tcp_dst", 16, 2, rw, inDecimal, oxm(14), nxm0(10)},
		TCPFlags:    {"tcp_flags", 12, 2, maskable, inHex, oxm(42), nxm1(34)},
		UDPSrc:      {"udp_src", 16, 2, rw, inDecimal, oxm(15), nxm0(11)},
		UDPDst:      {"udp_dst", 16, 2, rw, inDecimal, oxm(16), nxm0(12)},
		SCTPSrc:     {"sctp_src", 16, 2, rw, inDecimal, oxm(17), oxm(17)},
		SCTPDst:     {"sctp_dst", 16, 2, rw, inDecimal, oxm(18), oxm(18)},
		ICMPv4Type:  {"icmp_type", 8, 1, writable, inDecimal, oxm(19), nxm0(13)},
		ICMPv4Code:  {"icmp_code", 8, 1, writable, inDecimal, oxm(20), nxm0(14)},
		ICMPv6Type:  {"icmpv6_type", 8, 1, writable, inDecimal, oxm(29), nxm1(21)},
		ICMPv6Code:  {"icmpv6_code", 8, 1, writable, inDecimal, oxm(30), nxm1(22)},
		NDTarget:    {"nd_target", 128, 16, rw, asIPv6, oxm(31), nxm1(23)},
		NDSLL:       {"nd_sll", 48, 6, rw, asMAC, oxm(32), nxm1(24)},
		NDTLL:       {"nd_tll", 48, 6, rw, asMAC, oxm(33), nxm1(25)},
		CTIPv4Src:   {"ct_nw_src", 32, 4, maskable, asIPv4, nxm1(120), nxm1(120)},
		CTIPv4Dst:   {"ct_nw_dst", 32, 4, maskable, asIPv4, nxm1(121), nxm1(121)},
		CTIPv6Src:   {"ct_ipv6_src", 128, 16, maskable, asIPv6, nxm1(122), nxm1(122)},
		CTIPv6Dst:   {"ct_ipv6_dst", 128, 16, maskable, asIPv6, nxm1(123), nxm1(123)},
		CTIPProto:   {"ct_nw_proto", 8, 1, 0, inDecimal, nxm1(119), nxm1(119)},
		CTTPSrc:     {"ct_tp_src", 16, 2, maskable, inDecimal, nxm1(124), nxm1(124)},
		CTTPDst:     {"ct_tp_dst", 16, 2, maskable, inDecimal, nxm1(125), nxm1(125)},
	}
	series := func(name string, first, end Field, size int, header oxmHeader) {
		for i := range int(end - first) {
			h := header + nxm0(i)
			t[int(first)+i] = fieldInfo{name + strconv.Itoa(i), size * 8, size, rw, inHex, h, h}
		}
	}
	series("reg", reg0, xreg0, 4, nxm1(0))
	series("xreg", xreg0, xxreg0, 8, oxmReg(0))
	series("xxreg", xxreg0, tunMetadata0, 16, nxm1(111))
	series("tun_metadata", tunMetadata0, endOfFields, 4, nxm1(40))
	return t
}

var fieldByID = func() map[oxmHeader]Field {
	m := map[oxmHeader]Field{}
	for f := InPort; f < endOfFields; f++ {
		m[fields[f].standard], m[fields[f].nicira] = f, f
	}
	return m
}()

func (f Field) size() int              { return fields[f].size }
func (f Field) standardHeader() uint32 { return uint32(fields[f].standard) | uint32(f.size()) }
func (f Field) niciraHeader() uint32   { return uint32(fields[f].nicira) | uint32(f.size()) }

// appendOXM appends a field's header and value, and its mask if masked.
func appendOXM(b []byte, id oxmHeader, size int, value, mask Value, masked bool) []byte {
	if !masked {
		return appendValue(be.AppendUint32(b, uint32(id)|uint32(size)), value, size)
	}
	b = be.AppendUint32(b, uint32(id|oxmHasMask)|uint32(2*size))
	return appendValue(appendValue(b, value, size), mask, size)
}
