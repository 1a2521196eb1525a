package packet

import (
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
)

const backendPort = 3

// A healthRig checks one backend, which is the source of a frame, on a clock of its own.
type healthRig struct {
	*rig
	checker *HealthChecker
	from    frame
	backend Backend
	clock   time.Time
}

func newHealthRig(from frame, protocol layers.IPProtocol) *healthRig {
	r := &healthRig{rig: newRig(), from: from, clock: time.Unix(1000, 0)}
	r.backend = Backend{7, backendPort, netip.AddrPortFrom(from.src, 80), protocol}
	r.checker = NewHealthChecker(NewFeed[Backend, HealthCheck](nil), NewFeed[Backend, bool](nil))
	r.now = func() time.Time { return r.clock }
	r.checker.attach(r.Handlers)
	r.checker.checks.Set(r.backend, HealthCheck{
		MAC: from.ethSrc, SourceMAC: from.ethDst, Source: from.dst, Interval: 5 * time.Second, Timeout: 3 * time.Second, Successes: 2, Failures: 3,
	})
	r.checker.tick(r.clock)
	return r
}

// wait goes to the next deadline, and returns how long that took.
func (r *healthRig) wait() time.Duration {
	start := r.clock
	r.clock = r.checker.tick(r.clock)
	r.checker.tick(r.clock)
	return r.clock.Sub(start)
}

func (r *healthRig) answer(inport int, packet []byte) error {
	return r.handlers[layout.OpcodeServiceCheck](newRequest(layout.OpcodeServiceCheck, inport, packet))
}

func (r *healthRig) lastSegment() *layers.TCP {
	return gopacket.NewPacket(r.sent[len(r.sent)-1].Packet, layers.LayerTypeEthernet, gopacket.Default).TransportLayer().(*layers.TCP)
}

// segment answers the last probe. It acknowledges the probe's SYN if length is 1.
func (r *healthRig) segment(open bool, length uint32) []byte {
	probe := r.lastSegment()
	return r.from.carrying(layers.IPProtocolTCP,
		&layers.TCP{SrcPort: 80, DstPort: probe.SrcPort, Ack: probe.Seq + length, ACK: true, SYN: open, RST: !open})
}

func (r *healthRig) unreachable() []byte {
	probe, _ := decode(r.sent[len(r.sent)-1].Packet)
	packet, _ := reject(probe)
	return packet
}

func (r *healthRig) verdict() string {
	switch online := r.checker.online.Take()[r.backend]; {
	case online == nil:
		return "none"
	case *online:
		return "online"
	}
	return "offline"
}

func TestTCPChecksCountResultsInARow(t *testing.T) {
	for _, from := range []frame{v4, v6} {
		r := newHealthRig(from, layers.IPProtocolTCP)
		var verdicts []string
		for _, result := range strings.Fields("open open closed silent open closed silent closed open open") {
			require.True(t, r.lastSegment().SYN)
			if result == "silent" {
				require.Equal(t, 3*time.Second, r.wait())
			} else {
				require.NoError(t, r.answer(backendPort, r.segment(result == "open", 1)))
			}
			require.Equal(t, result == "open", r.lastSegment().RST, "a half-open connection is ended")
			verdicts = append(verdicts, r.verdict())
			require.Equal(t, 5*time.Second, r.wait())
		}
		require.Equal(t, "none online none none none none none offline none online", strings.Join(verdicts, " "))

		r.checker.checks.Delete(r.backend)
		require.Zero(t, r.checker.tick(r.clock))
		require.Empty(t, r.checker.patients)
	}
}

func TestUDPChecksFailOnlyByAnError(t *testing.T) {
	for _, from := range []frame{v4, v6} {
		r := newHealthRig(from, layers.IPProtocolUDP)
		for range 4 {
			r.wait()
		}
		require.Equal(t, "online", r.verdict())
		for range 3 {
			require.NoError(t, r.answer(backendPort, r.unreachable()))
			r.wait()
		}
		require.Equal(t, "offline", r.verdict())
	}
}

func TestOnlyTheBackendAnswersItsProbe(t *testing.T) {
	r := newHealthRig(v4, layers.IPProtocolTCP)
	require.NoError(t, r.answer(backendPort+1, r.segment(true, 1)))
	require.NoError(t, r.answer(backendPort, r.segment(true, 2)))
	require.Zero(t, r.checker.patients[r.backend].streak)

	right := r.segment(true, 1)
	require.NoError(t, r.answer(backendPort, right))
	require.NoError(t, r.answer(backendPort, right))
	require.Equal(t, 1, r.checker.patients[r.backend].streak, "an answer counts once")
}

// No packet makes the checker keep more state, or count when it comes from another port.
func FuzzProbeAnswer(f *testing.F) {
	for _, from := range []frame{v4, v6} {
		f.Add(newHealthRig(from, layers.IPProtocolTCP).segment(true, 1))
		f.Add(newHealthRig(from, layers.IPProtocolUDP).unreachable())
		f.Add(from.udp(1))
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		for _, from := range []frame{v4, v6} {
			r, original := newHealthRig(from, layers.IPProtocolUDP), slices.Clone(in)
			_ = r.answer(backendPort+1, in)
			require.Zero(t, r.checker.patients[r.backend].streak)
			_ = r.answer(backendPort, in)
			require.Len(t, r.checker.patients, 1)
			require.Len(t, r.sent, 1)
			require.Equal(t, original, in)
		}
	})
}

// An event is what its flow says, whatever the packet holds.
func FuzzEvent(f *testing.F) {
	f.Add([]byte("172.30.0.1:80\x00tcp\x00id"), v4.udp(1))
	f.Add([]byte{0, 0, 0, 0}, []byte{})
	f.Fuzz(func(t *testing.T, arguments, packet []byte) {
		var events []string
		h := New(Config{Services: []Service{Events(func(e Event) { events = append(events, e.VIP+"\x00"+e.Protocol+"\x00"+e.Balancer) })}})
		if err := h.handlers[layout.OpcodeEvent](request{arguments: arguments, packet: packet}); err != nil {
			require.Empty(t, events)
			return
		}
		require.Equal(t, []string{string(arguments)}, events)
	})
}
