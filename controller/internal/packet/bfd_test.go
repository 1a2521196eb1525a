package packet

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/bfd"
	"ovngo/controller/internal/layout"
)

// A bfdRig runs a session with the sender of a frame, on port 1.
type bfdRig struct {
	*rig
	*BFDSpeaker
	peer BFDPeer
}

func newBFDRig(f frame) bfdRig {
	r := bfdRig{newRig(), &BFDSpeaker{Settings: NewFeed[BFDPeer, BFDSettings](nil), States: NewFeed[BFDPeer, bfd.State](nil)}, BFDPeer{7, 1, f.src}}
	r.now = func() time.Time { return time.Unix(1000, 0) }
	r.attach(r.Handlers)
	r.Settings.Set(r.peer, BFDSettings{
		Config: bfd.Config{Enabled: true, Discriminator: 1, MinTx: time.Second, MinRx: time.Second, DetectMult: 3},
		MAC:    f.ethDst, Source: netip.AddrPortFrom(f.dst, 49152),
	})
	r.tick(r.now())
	return r
}

func (r bfdRig) hear(inport int, packet []byte) error {
	return r.BFDSpeaker.receive(newRequest(layout.OpcodeBFD, inport, packet))
}

func (f frame) bfd(state bfd.State) []byte {
	return f.carrying(layers.IPProtocolUDP, &layers.UDP{SrcPort: 49152, DstPort: bfdPort}, &bfd.Control{
		Version: 1, State: state, DetectMultiplier: 3, MyDiscriminator: 2, YourDiscriminator: 1, RequiredMinRxInterval: 1000})
}

func TestBFDSpeaker(t *testing.T) {
	for ttlAt, f := range map[int]frame{ethernetHeader + 8: v4, ethernetHeader + 7: v6} {
		r := newBFDRig(f)
		require.Equal(t, bfd.Down, *r.States.Take()[r.peer])
		require.Len(t, r.sent, 1)
		out, err := decode(r.sent[0].Packet)
		require.NoError(t, err)
		require.Equal(t, [2]netip.Addr{f.dst, f.src}, [2]netip.Addr{out.src, out.dst})
		require.EqualValues(t, maxTTL, out.hopsLeft())
		control := gopacket.NewPacket(r.sent[0].Packet, layers.LayerTypeEthernet, gopacket.Default).Layer(layers.LayerTypeBFD)
		require.EqualValues(t, 1, control.(*layers.BFD).MyDiscriminator)

		require.ErrorContains(t, r.hear(1, patched(f.bfd(bfd.Init), ttlAt, 254)), "passed a router")
		require.ErrorContains(t, r.hear(2, f.bfd(bfd.Init)), "no session")
		require.ErrorContains(t, r.hear(1, f.reversed().bfd(bfd.Init)), "no session")
		require.Empty(t, r.States.Take())

		require.NoError(t, r.hear(1, f.bfd(bfd.Init)))
		require.Equal(t, bfd.Up, *r.States.Take()[r.peer])
		r.tick(r.now().Add(3 * time.Second))
		require.Equal(t, bfd.Down, *r.States.Take()[r.peer])

		r.Settings.Delete(r.peer)
		require.Zero(t, r.tick(r.now()))
		require.Equal(t, map[BFDPeer]*bfd.State{r.peer: nil}, r.States.Take())
	}
}

func FuzzBFD(f *testing.F) {
	f.Add(v4.bfd(bfd.Down))
	f.Add(v6.bfd(bfd.Init))
	f.Fuzz(func(t *testing.T, in []byte) {
		for _, from := range []frame{v4, v6} {
			r := newBFDRig(from)
			r.sent = nil
			if r.hear(1, in) != nil {
				require.Empty(t, r.sent)
			}
			require.LessOrEqual(t, len(r.sent), 1)
			require.Len(t, r.sessions, 1)
		}
	})
}
