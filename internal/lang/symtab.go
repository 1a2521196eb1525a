package lang

import "fmt"

var (
	symbols      = map[string]*Symbol{}
	fieldSymbols [NumFields]*Symbol
)

// The symbols are those of OVN 23.03. Each is declared after those it mentions.
func init() {
	declareMetadata()
	declareConntrack()
	declareEthernet()
	declareIP()
	declareICMP()
	declareTransport()
}

func declareMetadata() {
	field("inport", InPort, 0, Nominal, "")
	field("outport", OutPort, 0, Nominal, "")
	field("pkt.mark", PktMark, 32, Ordinal, "")

	field("xxreg0", XXReg0, 128, Ordinal, "")
	field("xxreg1", XXReg1, 128, Ordinal, "")
	field("xreg4", XReg4, 64, Ordinal, "")
	for i := range 4 {
		low := 64 * (1 - i%2)
		subfield(fmt.Sprint("xreg", i), fmt.Sprintf("xxreg%d[%d..%d]", i/2, low, low+63), "")
	}
	for i := range 10 {
		low := 32 * (1 - i%2)
		subfield(fmt.Sprint("reg", i), fmt.Sprintf("xreg%d[%d..%d]", i/2, low, low+31), "")
	}

	field("flags", Flags, 32, Ordinal, "")
	subfield("flags.loopback", "flags[0]", "")
	subfield("flags.force_snat_for_dnat", "flags[2]", "")
	subfield("flags.force_snat_for_lb", "flags[3]", "")
	subfield("flags.skip_snat_for_lb", "flags[9]", "")
	subfield("flags.use_snat_zone", "flags[11]", "")
}

func declareConntrack() {
	field("ct_mark", CTMark, 32, Ordinal, "").access = commitOnly
	field("ct_label", CTLabel, 128, Ordinal, "").access = commitOnly
	for bit, name := range []string{"blocked", "natted", "skip_snat", "force_snat"} {
		subfield("ct_mark."+name, fmt.Sprintf("ct_mark[%d]", bit), "")
		subfield("ct_label."+name, fmt.Sprintf("ct_label[%d]", bit), "")
	}
	subfield("ct_mark.ecmp_reply_port", "ct_mark[16..31]", "")
	subfield("ct_label.ecmp_reply_eth", "ct_label[32..79]", "")
	subfield("ct_label.ecmp_reply_port", "ct_label[80..95]", "")
	subfield("ct_label.label", "ct_label[96..127]", "")

	field("ct_state", CTState, 32, Ordinal, "").access = readOnly
	subfield("ct.trk", "ct_state[5]", "")
	subfield("ct.new", "ct_state[0]", "ct.trk")
	subfield("ct.est", "ct_state[1]", "ct.trk")
	subfield("ct.rel", "ct_state[2]", "ct.trk")
	subfield("ct.rpl", "ct_state[3]", "ct.trk")
	subfield("ct.inv", "ct_state[4]", "ct.trk")
	subfield("ct.snat", "ct_state[6]", "ct.trk")
	subfield("ct.dnat", "ct_state[7]", "ct.trk")
}

func declareEthernet() {
	field("eth.src", EthSrc, 48, Ordinal, "")
	field("eth.dst", EthDst, 48, Ordinal, "")
	field("eth.type", EthType, 16, Nominal, "").access = readOnly
	subfield("eth.mcast", "eth.dst[40]", "")
	predicate("eth.bcast", "eth.dst == ff:ff:ff:ff:ff:ff")
	predicate("eth.mcastv6", "eth.dst[32..47] == 0x3333")

	field("vlan.tci", VLANTCI, 16, Ordinal, "")
	predicate("vlan.present", "vlan.tci[12]")
	subfield("vlan.pcp", "vlan.tci[13..15]", "vlan.present")
	subfield("vlan.vid", "vlan.tci[0..11]", "vlan.present")

	predicate("arp", "eth.type == 0x806")
	predicate("rarp", "eth.type == 0x8035")
	for _, protocol := range []string{"arp", "rarp"} {
		field(protocol+".op", ARPOp, 16, Nominal, protocol)
		field(protocol+".spa", ARPSPA, 32, Ordinal, protocol)
		field(protocol+".tpa", ARPTPA, 32, Ordinal, protocol)
		field(protocol+".sha", ARPSHA, 48, Ordinal, protocol)
		field(protocol+".tha", ARPTHA, 48, Ordinal, protocol)
	}
}

func declareIP() {
	predicate("ip4", "eth.type == 0x800")
	predicate("ip6", "eth.type == 0x86dd")
	predicate("ip", "ip4 || ip6")
	field("ip.proto", IPProto, 8, Nominal, "ip").access = readOnly
	field("ip.dscp", IPDSCP, 6, Nominal, "ip")
	field("ip.ecn", IPECN, 2, Nominal, "ip")
	field("ip.ttl", IPTTL, 8, Nominal, "ip")
	field("ip.frag", IPFrag, 2, Ordinal, "ip").access = readOnly
	predicate("ip.is_frag", "ip.frag[0]")
	predicate("ip.later_frag", "ip.frag[1]")
	predicate("ip.first_frag", "ip.is_frag && !ip.later_frag")

	field("ip4.src", IP4Src, 32, Ordinal, "ip4")
	field("ip4.dst", IP4Dst, 32, Ordinal, "ip4")
	predicate("ip4.src_mcast", "ip4.src == 224.0.0.0/4")
	predicate("ip4.mcast", "eth.mcast && ip4.dst == 224.0.0.0/4")
	predicate("igmp", "ip4 && ip.proto == 2")

	field("ip6.src", IP6Src, 128, Ordinal, "ip6")
	field("ip6.dst", IP6Dst, 128, Ordinal, "ip6")
	field("ip6.label", IP6Label, 20, Ordinal, "ip6")
	predicate("ip6.mcast", "eth.mcastv6 && ip6.dst == ff00::/8")
	predicate("ip6.mcast_rsvd", "ip6.dst[116..127] == 0xff0 && ip6.dst[0..111] == 0")
	predicate("ip6.mcast_all_nodes", "ip6.dst == {ff01::1, ff02::1}")
	predicate("ip6.mcast_all_rtrs", "ip6.dst == {ff01::2, ff02::2, ff05::2}")
	predicate("ip6.mcast_sol_node", "ip6.dst == ff02::1:ff00:0/104")
	predicate("ip6.mcast_flood",
		"eth.mcastv6 && (ip6.mcast_rsvd || ip6.mcast_all_nodes || ip6.mcast_all_rtrs || ip6.mcast_sol_node)")
}

func declareICMP() {
	predicate("icmp4", "ip4 && ip.proto == 1")
	predicate("icmp6", "ip6 && ip.proto == 58")
	predicate("icmp", "icmp4 || icmp6")
	field("icmp4.type", ICMP4Type, 8, Nominal, "icmp4")
	field("icmp4.code", ICMP4Code, 8, Nominal, "icmp4")
	field("icmp6.type", ICMP6Type, 8, Nominal, "icmp6")
	field("icmp6.code", ICMP6Code, 8, Nominal, "icmp6")
	field("icmp4.frag_mtu", ICMP4FragMTU, 16, Nominal, "").access = assignOnly
	field("icmp6.frag_mtu", ICMP6FragMTU, 16, Nominal, "").access = assignOnly

	const onLink = " && icmp6.code == 0 && ip.ttl == 255" // RFC 4861, 6.1 and 7.1
	predicate("nd_rs", "icmp6.type == 133"+onLink)
	predicate("nd_ra", "icmp6.type == 134"+onLink)
	predicate("nd_ns", "icmp6.type == 135"+onLink)
	predicate("nd_na", "icmp6.type == 136"+onLink)
	predicate("nd", "icmp6.type == {135, 136}"+onLink)
	field("nd.target", NDTarget, 128, Ordinal, "nd")
	field("nd.sll", NDSLL, 48, Ordinal, "nd_ns")
	field("nd.tll", NDTLL, 48, Ordinal, "nd_na")
	predicate("mldv1", "ip6.src == fe80::/10 && icmp6.type == {130, 131, 132}")
	predicate("mldv2", "ip6.dst == ff02::16 && icmp6.type == 143")
}

func declareTransport() {
	predicate("tcp", "ip.proto == 6")
	predicate("udp", "ip.proto == 17")
	predicate("sctp", "ip.proto == 132")
	field("tcp.src", TCPSrc, 16, Ordinal, "tcp")
	field("tcp.dst", TCPDst, 16, Ordinal, "tcp")
	field("tcp.flags", TCPFlags, 12, Ordinal, "tcp").access = readOnly
	field("udp.src", UDPSrc, 16, Ordinal, "udp")
	field("udp.dst", UDPDst, 16, Ordinal, "udp")
	field("sctp.src", SCTPSrc, 16, Ordinal, "sctp")
	field("sctp.dst", SCTPDst, 16, Ordinal, "sctp")
}

func field(name string, f Field, width int, level Level, prerequisite string) *Symbol {
	s := &Symbol{Name: name, Field: f, Width: width, Level: level, Prerequisite: builtin(prerequisite)}
	symbols[name] = s
	if fieldSymbols[f] == nil {
		fieldSymbols[f] = s
	}
	return s
}

func subfield(name, bits, prerequisite string) {
	p := newParser(bits)
	r := p.ref()
	if p.err != nil {
		panic(p.err)
	}
	symbols[name] = &Symbol{
		Name: name, Field: r.Symbol.Field, Offset: r.Offset, Width: r.Width, Level: Ordinal,
		Prerequisite: builtin(prerequisite), access: r.Symbol.access,
	}
}

func predicate(name, expansion string) {
	e := builtin(expansion)
	s := &Symbol{Name: name, Width: 1, Level: Boolean, expansion: e, access: readOnly}
	for leaf := range Leaves(e) {
		switch leaf := leaf.(type) {
		case *Compare:
			s.Level = min(s.Level, leaf.Symbol.Level)
		case Predicate:
			s.Level = min(s.Level, leaf.Symbol.Level)
		}
	}
	if s.Level == Boolean {
		s.negation = builtin("!(" + expansion + ")")
	}
	symbols[name] = s
}

func builtin(text string) Expr {
	if text == "" {
		return nil
	}
	m, err := ParseMatch(text)
	if err != nil {
		panic(err)
	}
	return m.Expr()
}
