package compile

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
	"ovngo/openflow"
)

// frame returns the packet's bytes. No checksum is right, and the classifier reads none.
func (p *packet) frame() []byte {
	put := func(at []byte, f lang.Field, size int) {
		be := binary.BigEndian
		copy(at, be.AppendUint64(be.AppendUint64(nil, p[f].Hi), p[f].Lo)[16-size:])
	}
	const payload = 40
	ethernet, network, transport := make([]byte, 14), []byte(nil), make([]byte, payload)
	put(ethernet[6:], lang.EthSrc, 6)
	put(ethernet[12:], lang.EthType, 2)
	protocol, ttl := byte(p[lang.IPProto].Lo), byte(p[lang.IPTTL].Lo)
	switch p[lang.EthType].Lo {
	case 0x800:
		network = []byte{0: 0x45, 3: 20 + payload, 8: ttl, 9: protocol, 19: 0}
		put(network[12:], lang.IP4Src, 4)
	case 0x86dd:
		network = []byte{0: 0x60, 5: payload, 6: protocol, 7: ttl, 39: 0}
		put(network[24:], lang.IP6Dst, 16)
	}
	switch protocol {
	case 6:
		put(transport, lang.TCPSrc, 2)
		put(transport[2:], lang.TCPDst, 2)
		transport[12] = 5 << 4
	case 17:
		put(transport[2:], lang.UDPDst, 2)
	case 58:
		put(transport, lang.ICMP6Type, 1)
	}
	return slices.Concat(ethernet, network, transport)
}

// withConjunctions lays a flow out as Term describes. A plain flow wins over clauses that have its match.
func withConjunctions(t *testing.T, f Flow) (flows []openflow.Flow) {
	whole, clauses := map[openflow.Match]bool{}, map[openflow.Match][]openflow.Actions{}
	for i, term := range f.Terms {
		id := uint32(i + 1)
		if len(term.Clauses) > 1 {
			whole[term.Base.WithUint(openflow.ConjID, uint64(id))] = true
		}
		for n, c := range term.Clauses {
			for _, m := range distinct(members(t, c)) {
				if len(term.Clauses) == 1 {
					whole[m] = true
				} else {
					clauses[m] = append(clauses[m], openflow.Conjunction(id, n+1, len(term.Clauses)))
				}
			}
		}
	}
	for m := range whole {
		flows = append(flows, openflow.Flow{Table: f.Table, Priority: 1, Match: m, Actions: f.Actions})
	}
	for m, actions := range clauses {
		if !whole[m] {
			flows = append(flows, openflow.Flow{Table: f.Table, Priority: 1, Match: m, Actions: openflow.Concat(actions...)})
		}
	}
	return flows
}

// Each expression has a datapath and a table of its own, and a bit of xxreg1 that it sets.
// A packet visits them all, and brings the bits back.
func TestSwitchAgreesWithAPlainEvaluator(t *testing.T) {
	const expressions, packets = 128, 300
	g, w, results := generator{rand.New(rand.NewPCG(6, 4))}, &world{sets: testSets}, openflow.XXReg(1)
	var samples []sample
	var flows []openflow.Flow
	var visits []openflow.Actions
	for len(samples) < expressions {
		s, i := g.expression(1+g.IntN(4), false), len(samples)
		f, err := w.compile(s.text, "", Target{Datapath: uint32(i + 1)})
		require.NoError(t, err, s.text)
		if i%2 == 0 && !slices.ContainsFunc(f.Terms, func(term Term) bool { return len(term.Clauses) > 1 }) {
			continue // at least half have a conjunction
		}
		f.Table, f.Actions = uint8(i), openflow.Load(results.Bit(i), openflow.Uint(1))
		samples, flows = append(samples, s), append(flows, withConjunctions(t, f)...)
		visits = append(visits, openflow.SetField(layout.Datapath, openflow.Uint(uint64(i+1))), openflow.Resubmit(f.Table))
	}
	sw, outcomes := newLab(t).install(flows), map[bool]int{}
	tour := openflow.Concat(visits...).Then(openflow.Controller(openflow.ControllerSpec{Userdata: []byte{1}}))
	for range packets {
		p := g.packet()
		var registers openflow.Match
		for _, f := range []lang.Field{lang.InPort, lang.XXReg0, lang.XReg4} {
			registers = registers.WithExact(fields[f], openflow.Value(p[f]))
		}
		require.NoError(t, sw.Send(openflow.PacketOut{Packet: p.frame(), Actions: openflow.SetFields(registers).Then(tour)}))
		var back openflow.PacketIn
		select {
		case back = <-sw.Packets():
		case <-time.After(time.Minute):
			t.Fatalf("%v did not come back", p.match())
		}
		for i, s := range samples {
			got := !back.Metadata.Value(results.Bit(i)).IsZero()
			if got != s.holds(p, false) {
				t.Fatalf("the switch finds %s\n%v for %v", s.text, got, p.match())
			}
			outcomes[got]++
		}
	}
	require.Greater(t, min(outcomes[true], outcomes[false]), 5000, "the samples must test both outcomes")
}
