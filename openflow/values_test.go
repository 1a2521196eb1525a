package openflow

import (
	"math/big"
	"math/rand/v2"
	"net/netip"
	"slices"
	"testing"
)

func TestValueArithmeticAgreesWithBigInt(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	toBig := func(v Value) *big.Int {
		b := v.As16()
		return new(big.Int).SetBytes(b[:])
	}
	for n := range 130 {
		v, w := Value{random.Uint64(), random.Uint64()}, Value{random.Uint64(), random.Uint64()}.Rsh(n)
		equal(t, "left shift", v.Lsh(n), Bytes(new(big.Int).Lsh(toBig(v), uint(n)).Bytes()))
		equal(t, "right shift", v.Rsh(n), Bytes(new(big.Int).Rsh(toBig(v), uint(n)).Bytes()))
		equal(t, "length", w.BitLen(), toBig(w).BitLen())
		equal(t, "order", w.Compare(v), toBig(w).Cmp(toBig(v)))
		equal(t, "ones", Ones(n).BitLen(), min(n, 128))
	}
}

func TestMatchString(t *testing.T) {
	m := tcp.WithUint(TCPDst, 80).WithPrefix(IPv4Dst, netip.MustParsePrefix("10.1.2.3/20")).
		WithSubfield(XXReg(0).Sub(92, 8), Uint(0xab)).WithSubfield(EthDst.Bit(40), Uint(1))
	equal(t, "text", m.String(), "eth_dst=01:00:00:00:00:00/01:00:00:00:00:00,eth_type=0x800,"+
		"ip_dst=10.1.0.0/255.255.240.0,nw_proto=6,tcp_dst=80,reg0=0xa/0xf,reg1=0xb0000000/0xf0000000")
}

// A bitTests is the slow twin of a Match: the wanted value of each tested bit.
type bitTests map[Subfield]bool

func (tests bitTests) set(s Subfield, value Value) (contradicts bool) {
	for i := range s.Bits {
		bit := s.Field.Bit(s.Offset + i)
		if first, n := s.Field.overlay(); n > 0 {
			bit = (first + Field(n-1-bit.Offset/32)).Bit(bit.Offset % 32)
		}
		old, tested := tests[bit]
		tests[bit] = value.Rsh(i).Lo&1 == 1
		contradicts = contradicts || tested && old != tests[bit]
	}
	return contradicts
}

// match builds the Match bit by bit, in the random order of a map.
func (tests bitTests) match() (m Match) {
	for bit, on := range tests {
		m = m.WithSubfield(bit, Uint(uint64(flag(on, 1))))
	}
	return m
}

func TestMatchIsCanonicalAndFindsContradictions(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	some := []Field{Reg(0), Reg(3), Reg(4), XReg(0), XReg(1), XXReg(0), Metadata, IPv6Dst, IPFrag, TunMetadata(63)}
	for range 300 {
		m, twin := Match{}, bitTests{}
		for range 6 {
			f := some[random.IntN(len(some))]
			offset := random.IntN(f.Bits())
			s := f.Sub(offset, 1+random.IntN(f.Bits()-offset))
			value := Value{random.Uint64(), random.Uint64()}.Rsh(random.IntN(256)).And(Ones(s.Bits))
			single := Match{}.WithSubfield(s, value)
			both, ok := m.And(single)
			required, requiredOK := m.Require(f, value.Lsh(offset), s.Mask())
			contradicts, before := twin.set(s, value), m
			m = m.WithSubfield(s, value)

			equal(t, "match", m, twin.match())
			equal(t, "value", m.Value(s), value)
			equal(t, "And succeeds", ok, !contradicts)
			equal(t, "Require succeeds", requiredOK, !contradicts)
			equal(t, "the old match covers the new", before.Covers(m), !contradicts)
			if ok {
				equal(t, "And", both, m)
				equal(t, "Require", required, m)
			}
		}
		for _, f := range some {
			m = m.Without(f)
		}
		equal(t, "with every field dropped", m, Match{})
	}
}

func TestBuildingCostsOneAllocation(t *testing.T) {
	var m Match
	var a Actions
	x, y := Resubmit(1), Output(2)
	for name, build := range map[string]func(){
		"With":     func() { m = tcp.WithExact(XXReg(1), Value{1, 2}) },
		"And":      func() { m, _ = tcp.And(tracked) },
		"Load":     func() { a = Load(Reg(1).Bit(3), Uint(1)) },
		"Resubmit": func() { a = Resubmit(3) },
		"Concat":   func() { a = Concat(x, y, x) },
	} {
		equal(t, name, testing.AllocsPerRun(20, build), 1)
	}
	equal(t, "results are empty", m.IsZero() || a.IsZero(), false)
}

func TestActionsSurviveTheirBinaryForm(t *testing.T) {
	for _, sample := range actionSamples() {
		wire, err := sample.actions.AppendBinary(nil)
		must(t, err)
		var back Actions
		must(t, back.UnmarshalBinary(wire))
		equal(t, "actions", back, sample.actions)
		if len(wire) > 0 {
			failsWith(t, back.UnmarshalBinary(wire[:len(wire)-1]), "past the end")
		}
	}
}

func TestBadValuesNameTheirFault(t *testing.T) {
	huge := Concat(slices.Repeat([]Actions{Resubmit(1)}, 5000)...)
	for text, err := range map[string]error{
		"set_field: 0x100 does not fit in reg0[0..7]": Load(Reg(0).Sub(0, 8), Uint(256)).Err(),
		"reg0[30..33] is not within a field":          Concat(Output(1), Clone(Push(Reg(0).Sub(30, 4))), Output(2)).Err(),
		"ct_state is read-only":                       CT(CTSpec{Exec: Pop(CTState.All())}).Err(),
		"reg0[] and xreg1[] differ in width":          Learn(LearnSpec{}, LearnLoad(XReg(1).All(), Reg(0).All())).Err(),
		"take 80000 bytes":                            huge.Err(),
		"clone: the actions take 80016 bytes":         Clone(huge).Err(),
		"controller: the actions take":                Controller(ControllerSpec{Userdata: make([]byte, 1<<16)}).Err(),
		"clause 0 of 2":                               Conjunction(1, 0, 2).Err(),
		"Recirculate is not set":                      CT(CTSpec{Table: 3}).Err(),
		"at most 16":                                  CT(CTSpec{ZoneField: Reg(1).All()}).Err(),
		"not a range of addresses":                    NAT(NATSpec{Kind: NATSource, AddrMin: addr("10.0.0.1"), AddrMax: addr("::1")}).Err(),
		"at least 3 are needed":                       Multipath(MultipathSpec{Links: 5, Dst: Reg(0).Sub(0, 2)}).Err(),
		"nw_proto can be matched only as a whole":     Flow{Match: ipv4.With(IPProto, Uint(1), Uint(1))}.Err(),
		"ct_tp_dst needs ct_nw_proto":                 Flow{Match: tracked.WithUint(CTTPDst, 1)}.Err(),
		"a protocol other than 0":                     Flow{Match: tracked.WithUint(CTIPProto, 0)}.Err(),
		"table 254":                                   Flow{Table: 254}.Err(),
		"nest groups":                                 Group{1, GroupSelect, SelectByDPHash(), buckets(1008, 1)}.Err(),
		"have weights":                                Group{Buckets: buckets(1, 1)}.Err(),
		"meter ID 0":                                  Meter{}.Err(),
		"index 64":                                    TLV{Index: 64}.Err(),
	} {
		failsWith(t, err, text)
	}
}
