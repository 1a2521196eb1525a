package openflow

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEverythingReadsBackEqualAndRestartRewritesNothing(t *testing.T) {
	b, want := newBridge(t), fullState()
	first := b.client().set(want)
	first.syncClean()
	first.stop()
	b.holds(want)

	second := b.client().set(want)
	second.syncClean()
	equal(t, "requests after a restart", second.mods(), 0)
	equal(t, "round trips after a restart", second.Stats().RoundTrips, 0)

	for _, f := range want.flows {
		second.RemoveFlow(f.Key())
	}
	second.syncClean()
	want.flows = nil
	b.holds(want)
}

// The names come from String and the numbers from the codec, so this also ties each number to the right name.
func TestOfctlReadsStringAsTheSameThing(t *testing.T) {
	b, want := newBridge(t), actionState()
	for f := InPort; f <= tunMetadata0; f++ {
		if f != IPFrag && f != TunFlags && f != VLANTCI { // ovs-ofctl wants words for the first two
			m := prerequisites(f).WithUint(f, 1)
			want.flows = append(want.flows, Flow{Table: uint8(f), Match: m, Actions: Push(f.Bit(0))})
		}
	}
	want.tlvs = []TLV{{0x102, 0x80, 0}}
	b.ofctl("add-tlv-map", want.tlvs[0].String())
	for _, m := range want.meters {
		b.ofctl("add-meter", m.String())
	}
	for _, g := range want.groups {
		b.ofctl("add-group", g.String())
	}
	var lines []string
	for i, f := range want.flows {
		if f.Actions == Controller(ControllerSpec{}) { // ovs-ofctl would choose an older encoding
			want.flows[i].Actions = Actions{}
		}
		lines = append(lines, want.flows[i].String())
	}
	file := filepath.Join(b.dir, "flows")
	must(t, os.WriteFile(file, []byte(strings.Join(lines, "\n")), 0o600))
	b.ofctl("add-flows", file)
	b.holds(want)
}

func TestVLANMatches(t *testing.T) {
	tci := func(value, mask uint64) Flow {
		return Flow{Cookie: 7, Match: Match{}.With(VLANTCI, Uint(value), Uint(mask))}
	}
	b := newBridge(t)
	exact := state{flows: []Flow{
		tci(0, 0x1000), tci(0x1000, 0x1000), tci(0x1005, 0x1fff), tci(0x1000, 0x1fff), tci(0, 0x1fff),
		tci(0x1010, 0x1ff0), tci(5, 0xfff), tci(0x7005, 0xffff), tci(0x3000, 0xf000), {Cookie: 7},
	}}
	first := b.client().set(exact)
	first.syncClean()
	b.holds(exact)

	// The switch misreports these, yet a later client must be able to delete them.
	first.set(state{flows: []Flow{tci(0x9000, 0x9000), tci(0x4000, 0xcfff)}}).syncClean()
	equal(t, "flows", len(b.read().flows), len(exact.flows)+2)
	first.stop()
	b.client().set(exact).syncClean()
	b.holds(exact)

	failsWith(t, tci(0x2000, 0xe000).Err(), "needs one on vlan_tci[12]")
}
