package openflow

import (
	"math/rand/v2"
	"net/netip"
	"slices"
)

var (
	ipv4    = Match{}.WithUint(EthType, 0x0800)
	ipv6    = Match{}.WithUint(EthType, 0x86dd)
	arp     = Match{}.WithUint(EthType, 0x0806)
	tcp     = ipv4.WithUint(IPProto, 6)
	icmp6   = ipv6.WithUint(IPProto, 58)
	tracked = Match{}.With(CTState, Uint(CTStateTracked|CTStateNew), Uint(CTStateTracked|CTStateNew))

	addr = netip.MustParseAddr
)

func and(a, b Match) Match {
	m, _ := a.And(b)
	return m
}

func prerequisites(f Field) Match {
	switch f {
	case MPLSLabel, MPLSTC, MPLSBOS, MPLSTTL:
		return Match{}.WithUint(EthType, 0x8847)
	case IPv4Src, IPv4Dst, IPProto, IPTTL, IPFrag, IPDSCP, IPECN:
		return ipv4
	case IPv6Src, IPv6Dst, IPv6Label:
		return ipv6
	case ARPOp, ARPSPA, ARPTPA, ARPSHA, ARPTHA:
		return arp
	case TCPSrc, TCPDst, TCPFlags:
		return tcp
	case UDPSrc, UDPDst:
		return ipv6.WithUint(IPProto, 17)
	case SCTPSrc, SCTPDst:
		return ipv4.WithUint(IPProto, 132)
	case ICMPv4Type, ICMPv4Code:
		return ipv4.WithUint(IPProto, 1)
	case ICMPv6Type, ICMPv6Code:
		return icmp6
	case NDTarget, NDSLL:
		return icmp6.WithUint(ICMPv6Type, 135).WithUint(ICMPv6Code, 0)
	case NDTLL:
		return icmp6.WithUint(ICMPv6Type, 136).WithUint(ICMPv6Code, 0)
	case CTIPProto, CTTPSrc, CTTPDst:
		return and(tracked, ipv4).WithUint(CTIPProto, 6)
	case CTIPv4Src, CTIPv4Dst:
		return and(tracked, ipv4)
	case CTIPv6Src, CTIPv6Dst:
		return and(tracked, ipv6)
	}
	return Match{}
}

// fieldFlows returns flows that test f, and use it in each action that takes a field.
func fieldFlows(f Field, random *rand.Rand) (flows []Flow) {
	add := func(m Match, actions ...Actions) {
		flows = append(flows, Flow{Table: uint8(f), Priority: uint16(len(flows)), Match: m, Actions: Concat(actions...)})
	}
	draw := func() Value { return Value{random.Uint64(), random.Uint64()}.And(f.Mask()) }
	base, top := prerequisites(f), f.Mask()
	if f == ARPOp {
		top = Uint(0xff) // the switch keeps only 8 bits
	}
	values := []Value{{}, Uint(1), top, draw().And(top), draw().And(top)}
	for _, v := range values {
		if f == VLANTCI || f == CTIPProto && v.IsZero() {
			continue // see TestVLANMatches and TestBadValuesNameTheirFault
		}
		add(base.WithExact(f, v))
		for _, mask := range []Value{Uint(1), f.Bit(f.Bits() - 1).Mask(), draw(), draw()} {
			if f.Maskable() {
				add(base.With(f, v, mask))
			}
		}
	}
	low, scratch := f.Sub(0, min(f.Bits(), 64)), XXReg(3).Sub(0, f.Bits())
	add(base, Push(f.All()), Push(f.Bit(f.Bits()-1)), Move(f.All(), scratch), OutputField(low),
		Learn(LearnSpec{Table: 250}, LearnLoad(scratch, f.All())))
	if !f.Writable() {
		return flows
	}
	writes := Concat(Move(scratch, f.All()), Move(Reg(0).Bit(3), f.Bit(0)))
	for _, v := range values {
		writes = writes.Then(SetField(f, v), Load(f.Bit(0), v.And(Uint(1))), SetMasked(f, v, draw()))
	}
	if f == CTMark || f == CTLabel {
		add(ipv4, CT(CTSpec{Commit: true, Exec: writes}))
	} else {
		add(base, writes, Pop(f.All()), CheckPktLarger(100, f.Bit(0)))
	}
	return flows
}

// An actionSample is an action, a match that it is consistent with, and what ovs-ofctl prints for it.
type actionSample struct {
	match   Match
	actions Actions
	ofctl   string
}

func actionSamples() []actionSample {
	var all Match
	nat := func(spec NATSpec) Actions { return CT(CTSpec{Commit: true, Exec: NAT(spec)}) }
	members := BundleSpec{Members: []Port{1, 2, 3}}
	return []actionSample{
		{all, Actions{}, "drop"},
		{all, Concat(Output(1), Output(PortLocal), Output(PortInPort), Output(PortNormal)), "output:1,LOCAL,IN_PORT,NORMAL"},
		{all, Output(PortController), "CONTROLLER:65535"},
		{all, OutputField(Reg(2).Sub(4, 16)), "output:NXM_NX_REG2[4..19]"},
		{all, Resubmit(42).Then(Exit()), "resubmit(,42),exit"},
		{all, Load(Reg(1).Sub(8, 8), Uint(0xab)), "set_field:0xab00/0xff00->reg1"},
		{all, SetField(XXReg(1), IP(addr("fe80::1"))), "set_field:0xfe800000000000000000000000000001->xxreg1"},
		{all, SetField(EthDst, MAC([6]byte{2, 0, 0, 0, 0, 9})), "set_field:02:00:00:00:00:09->eth_dst"},
		{all, SetField(InPort, Value{}), "set_field:0->in_port"},
		{all, SetFields(all.WithUint(Metadata, 5).WithUint(Reg(14), 2)), "set_field:0x5->metadata,set_field:0x2->reg14"},
		{all, Move(EthSrc.All(), XReg(1).Sub(8, 48)), "move:NXM_OF_ETH_SRC[]->OXM_OF_PKT_REG1[8..55]"},
		{all, Push(EthSrc.All()).Then(Pop(XXReg(0).Sub(70, 48))), "push:NXM_OF_ETH_SRC[],pop:NXM_NX_XXREG0[70..117]"},
		{all, Clone(CTClear(), Clone(Resubmit(8)), Clone()), "clone(ct_clear,clone(resubmit(,8)),clone(drop))"},
		{ipv4, DecTTL(), "dec_ttl"},
		{all, Concat(PushVLAN(0x88a8), Load(VLANTCI.Sub(0, 13), Uint(0x1005)), Output(1), PopVLAN()),
			"push_vlan:0x88a8,set_field:0x1005/0x1fff->vlan_tci,output:1,pop_vlan"},
		{all, SetQueue(7).Then(PopQueue()), "set_queue:7,pop_queue"},
		{all, ToGroup(1), "group:1"},
		{all, Concat(ApplyMeter(1), Resubmit(2)), "meter:1,resubmit(,2)"},
		{all, Concat(Conjunction(9, 2, 3), Conjunction(4, 1, 2)), "conjunction(9,2/3),conjunction(4,1/2)"},
		{all, Note([]byte{1, 2, 3}), "note:01.02.03.00.00.00"},
		{all, Controller(ControllerSpec{Userdata: []byte{0, 1, 2, 3, 4}}), "controller(userdata=00.01.02.03.04)"},
		{all, Controller(ControllerSpec{Userdata: []byte{7}, Pause: true, Meter: 1, ID: 3}), "controller(id=3,userdata=07,pause,meter_id=1)"},
		{all, Controller(ControllerSpec{}), "CONTROLLER:65535"},
		{all, CheckPktLarger(1500, Reg(9).Bit(1)), "check_pkt_larger(1500)->NXM_NX_REG9[1]"},
		{all, Sample(SampleSpec{100, 2, 3, 4}), "sample(probability=100,collector_set_id=2,obs_domain_id=3,obs_point_id=4)"},
		{all, Bundle(members), "bundle(eth_src,0,active_backup,ofport,members:1,2,3)"},
		{all, BundleLoad(BundleSpec{BundleHRW, HashSymmetricL3L4UDP, 5, []Port{1, 2, 3, 4}}, Reg(0).Sub(0, 16)),
			"bundle_load(symmetric_l3l4+udp,5,hrw,ofport,NXM_NX_REG0[0..15],members:1,2,3,4)"},
		{all, Multipath(MultipathSpec{HashSymmetricL3, 3, MultipathIterHash, 256, 4, Reg(8).Sub(16, 8)}),
			"multipath(symmetric_l3,3,iter_hash,256,4,NXM_NX_REG8[16..23])"},
		{ipv4, CT(CTSpec{}), "ct()"},
		{ipv4, CT(CTSpec{Recirculate: true, Table: 9, ZoneField: Reg(13).Sub(0, 16), Exec: NAT(NATSpec{})}),
			"ct(table=9,zone=NXM_NX_REG13[0..15],nat)"},
		{tcp, CT(CTSpec{Commit: true, Force: true, Zone: 7, ALG: 21, Exec: Load(CTMark.Bit(1), Uint(1))}),
			"ct(commit,force,zone=7,exec(set_field:0x2/0x2->ct_mark),alg=ftp)"},
		{ipv4, nat(NATSpec{Kind: NATSource}), "ct(commit,nat(src))"},
		{ipv4, nat(NATSpec{Kind: NATDestination, AddrMin: addr("10.0.0.1"), AddrMax: addr("10.0.0.1"), PortMin: 80, PortMax: 80}),
			"ct(commit,nat(dst=10.0.0.1:80))"},
		{ipv4, nat(NATSpec{NATSource, addr("10.0.0.1"), addr("10.0.0.9"), 1000, 2000, true, true, false}),
			"ct(commit,nat(src=10.0.0.1-10.0.0.9:1000-2000,persistent,hash))"},
		{ipv6, nat(NATSpec{NATSource, addr("fd00::1"), addr("fd00::9"), 1000, 2000, false, false, true}),
			"ct(commit,nat(src=[fd00::1]-[fd00::9]:1000-2000,random))"},
		{tcp, Learn(LearnSpec{250, 10, 0xc00c1e, 1, 2, 3, 4, true},
			LearnMatchValue(EthType.All(), Uint(0x800)), LearnMatch(IPv4Src.All(), IPv4Dst.All()),
			LearnMatchValue(XXReg(1).All(), Value{1, 2}), LearnLoadValue(Reg(10).Bit(7), Uint(1)),
			LearnLoad(Reg(1).Sub(0, 16), TCPSrc.All()), LearnOutput(InPort.All())),
			"learn(table=250,idle_timeout=1,hard_timeout=2,fin_idle_timeout=3,fin_hard_timeout=4,priority=10,delete_learned," +
				"cookie=0xc00c1e,eth_type=0x800,NXM_OF_IP_SRC[]=NXM_OF_IP_DST[],xxreg1=0x10000000000000002," +
				"load:0x1->NXM_NX_REG10[7],load:NXM_OF_TCP_SRC[]->NXM_NX_REG1[0..15],output:NXM_OF_IN_PORT[])"},
	}
}

func buckets(n int, weight uint16) Buckets {
	var list []Bucket
	for i := range n {
		nat := NAT(NATSpec{Kind: NATDestination, AddrMin: Uint(uint64(10<<24 + i)).IPv4(), PortMin: 80})
		list = append(list, Bucket{Weight: weight, Actions: CT(CTSpec{Commit: true, Recirculate: true, Table: 20, Exec: nat})})
	}
	return NewBuckets(list...)
}

// actionState uses every action, and every form of group and meter.
func actionState() state {
	s := state{
		groups: []Group{
			{ID: 0},
			{ID: 1, Type: GroupAll, Buckets: NewBuckets(Bucket{Actions: Output(1)}, Bucket{}, Bucket{Actions: ToGroup(2)})},
			{ID: 2, Type: GroupIndirect, Buckets: buckets(1, 0)},
			{ID: 3, Type: GroupSelect, Buckets: NewBuckets(Bucket{Weight: 0, Actions: Output(1)}, Bucket{Weight: 1, Actions: Output(2)}, Bucket{Weight: 9, Watch: 3, Actions: Output(3)})},
			{4, GroupSelect, SelectByDPHash(), buckets(3, 100)},
			{5, GroupSelect, SelectByHash(TCPDst, IPv4Src, IPv6Dst, IPProto, EthSrc, IPDSCP, IPv6Label, UDPSrc), buckets(3, 100)},
			{6, GroupSelect, SelectByHash(), buckets(2, 100)},
		},
		meters: []Meter{
			{1, true, NewBands(Band{Rate: 1000})},
			{2, false, NewBands(Band{5000, 700})},
			{3, false, NewBands(Band{9000, 800}, Band{5000, 700})},
		},
	}
	for i, sample := range actionSamples() {
		s.flows = append(s.flows, Flow{MaxTable, uint16(i), ^uint64(0) - 1 - uint64(i), sample.match, sample.actions})
	}
	return s
}

// fullState also uses every field, and the largest group and the longest list of actions.
func fullState() state {
	s, random := actionState(), rand.New(rand.NewPCG(1, 2))
	for f := InPort; f < endOfFields; f++ {
		s.flows = append(s.flows, fieldFlows(f, random)...)
	}
	longest := Concat(slices.Repeat([]Actions{Resubmit(1)}, MaxActionsLen/Resubmit(1).Len())...)
	s.flows = append(s.flows, Flow{Match: tcp, Actions: longest}, Flow{Actions: Concat(Output(1), ApplyMeter(1), Clone(ApplyMeter(2)))})
	for i := range uint8(numTunMetadata) {
		s.tlvs = append(s.tlvs, TLV{0x102, 0x80 + i, i})
	}
	s.groups = append(s.groups, Group{MaxGroupID, GroupSelect, SelectByDPHash(), buckets(1007, 100)})
	s.meters = append(s.meters, Meter{4, false, NewBands(Band{9000, 0}, Band{5000, 700})})
	return s
}
