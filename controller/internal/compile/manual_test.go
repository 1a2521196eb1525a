package compile

import (
	"iter"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/internal/lang"
	"ovngo/openflow"
)

// manualSymbols are those that ovn-sb(5) lists, in 23.03 or 2.7.
const manualSymbols = `
	reg0 reg1 reg2 reg3 reg4 reg5 reg6 reg7 reg8 reg9 xxreg0 xxreg1 inport outport flags.loopback pkt.mark
	eth.src eth.dst eth.type eth.bcast eth.mcast vlan.tci vlan.vid vlan.pcp vlan.present
	ip ip.proto ip.dscp ip.ecn ip.ttl ip.frag ip.is_frag ip.later_frag ip.first_frag
	ip4 ip4.src ip4.dst ip4.src_mcast ip4.mcast ip6 ip6.src ip6.dst ip6.label
	arp arp.op arp.spa arp.tpa arp.sha arp.tha rarp rarp.op rarp.spa rarp.tpa rarp.sha rarp.tha
	tcp tcp.src tcp.dst tcp.flags udp udp.src udp.dst sctp sctp.src sctp.dst
	icmp icmp4 icmp4.type icmp4.code icmp4.frag_mtu icmp6 icmp6.type icmp6.code icmp6.frag_mtu
	nd nd_ns nd_na nd_rs nd_ra nd.target nd.sll nd.tll
	ct_mark ct_label ct_state ct.trk ct.new ct.est ct.rel ct.rpl ct.inv ct.dnat ct.snat`

// TestSwitchAcceptsEverySymbolAndRandomMatches then gives each to a switch.
func TestEverySymbolOfTheManualsExists(t *testing.T) {
	for name := range strings.FieldsSeq(manualSymbols) {
		require.NotNil(t, lang.Lookup(name), name)
	}
}

// theMeter is the one that a lab's switch has.
const theMeter = 1

// A provider resolves everything, and keeps the groups that it was asked for.
type provider struct {
	everyPort
	groups []openflow.Group
}

func (p *provider) Group(g openflow.Group) (uint32, bool) {
	g.ID = uint32(len(p.groups) + 1)
	p.groups = append(p.groups, g)
	return g.ID, true
}

func (*provider) NamedMeter(string) uint32              { return theMeter }
func (*provider) OwnMeter(openflow.Band) (uint32, bool) { return theMeter, true }
func (*provider) TunnelTo(string) (openflow.Port, bool) { return 1, true }
func (*provider) Origin() (cookie, datapath uint32)     { return 7, 1 }

func manualActions(t testing.TB) iter.Seq[string] {
	text, err := os.ReadFile("testdata/manual/actions")
	require.NoError(t, err)
	return strings.Lines(string(text))
}

// The match is always 1, so each action must bring the prerequisites that the switch wants.
func TestSwitchAcceptsEveryActionOfTheManuals(t *testing.T) {
	var flows []openflow.Flow
	names, seen := new(provider), map[lang.Op]bool{}
	for line := range manualActions(t) {
		for _, isSwitch := range []bool{true, false} {
			logical, err := Parse(lang.Stage{Table: 5}, "1", line)
			require.NoError(t, err, line)
			f, err := logical.Compile(Target{Datapath: 1, IsSwitch: isSwitch, Meter: theMeter}, names)
			require.NoError(t, err, line)
			require.NotEmpty(t, f.Terms, line)
			require.Equal(t, len(logical.actions.List) == 0, f.Actions.IsZero(), line)
			flows = append(flows, flatten(t, f, len(flows))...)
			for _, a := range logical.actions.List {
				seen[a.Operation()] = true
			}
		}
	}
	for op := range lang.NamedOps() {
		require.True(t, seen[op], "no line has %s", op)
	}
	for op := range encoders {
		require.True(t, seen[op], "no line has %s", op)
	}
	newLab(t).install(flows, names.groups...)
}
