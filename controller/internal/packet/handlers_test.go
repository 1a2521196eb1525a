package packet

import (
	"errors"
	"log/slog"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// A rig is Handlers with all their output recorded.
type rig struct {
	*Handlers
	sent      []openflow.PacketOut
	neighbors []Neighbor
	stations  []FDBEntry
}

func newRig() *rig {
	r := new(rig)
	r.Handlers = New(Config{
		Send:          func(p openflow.PacketOut) error { r.sent = append(r.sent, p); return nil },
		LearnNeighbor: func(n Neighbor) { r.neighbors = append(r.neighbors, n) },
		LearnFDB:      func(e FDBEntry) { r.stations = append(r.stations, e) },
		Logger:        slog.New(slog.DiscardHandler),
	})
	return r
}

var (
	body    = openflow.Resubmit(20)
	gateway = Neighbor{Datapath: 7, Port: 2, IP: netip.MustParseAddr("10.0.0.254"), MAC: [6]byte{2, 5: 0xfe}}
)

func logicalMetadata(inport int) openflow.Match {
	return openflow.Match{}.WithUint(layout.Datapath, 7).WithUint(layout.InPort, uint64(inport)).
		WithUint(layout.OutPort, 2).WithExact(layout.NeighborIPv4, openflow.IP(gateway.IP))
}

func newRequest(opcode layout.Opcode, inport int, packet []byte) request {
	arguments, _ := body.AppendBinary(nil)
	return request{opcode: opcode, arguments: arguments, packet: packet, metadata: logicalMetadata(inport).WithUint(openflow.CTState, 0x21).WithUint(openflow.InPort, 9)}
}

func (r *rig) enqueue(in request) {
	r.Enqueue(openflow.PacketIn{Packet: in.packet, Userdata: append(in.opcode.Userdata(), in.arguments...), Metadata: in.metadata})
}

func (r *rig) receive(in request) {
	r.enqueue(in)
	synctest.Wait()
}

func (r *rig) resolved(n Neighbor) {
	r.Resolved(n)
	synctest.Wait()
}

// running runs a test with a started rig and a simulated clock.
func running(t *testing.T, test func(*testing.T, *rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig()
		go r.Run(t.Context())
		test(t, r)
	})
}

func TestHeldPacketsGoOnOnceResolved(t *testing.T) {
	running(t, func(t *testing.T, r *rig) {
		restore := openflow.SetFields(logicalMetadata(1))
		for size := range MaxHeldPerNeighbor + 1 {
			r.receive(newRequest(layout.OpcodeARP, 1, v4.udp(size)))
		}
		require.Len(t, r.sent, MaxHeldPerNeighbor+1)
		require.Equal(t, restore.Then(body), r.sent[0].Actions)

		r.sent = nil
		r.resolved(Neighbor{Datapath: 7, Port: 3, IP: gateway.IP})
		require.Empty(t, r.sent, "another port's neighbor")
		r.resolved(gateway)
		r.resolved(gateway)
		require.Len(t, r.sent, MaxHeldPerNeighbor)
		output := restore.Then(openflow.SetField(openflow.EthDst, openflow.MAC(gateway.MAC)), openflow.Resubmit(layout.TableOutput))
		for i, out := range r.sent {
			require.Equal(t, openflow.PacketOut{Packet: v4.udp(i + 1), Actions: output}, out)
		}
		require.Zero(t, r.held.bytes)
	})
}

func TestPacketThatCrossesItsResolutionIsNotStranded(t *testing.T) {
	running(t, func(t *testing.T, r *rig) {
		r.resolved(gateway)
		r.receive(newRequest(layout.OpcodeARP, 1, v4.udp(1)))
		require.Len(t, r.sent, 2)
		require.Equal(t, v4.udp(1), r.sent[1].Packet)

		time.Sleep(inFlightTime)
		r.receive(newRequest(layout.OpcodeARP, 1, v4.udp(2)))
		require.Len(t, r.sent, 3, "only the request: the binding may have gone since")
	})
}

func TestStalePacketsAreNotSentOn(t *testing.T) {
	running(t, func(t *testing.T, r *rig) {
		in := newRequest(layout.OpcodeNDNS, 1, v6.udp(1))
		r.receive(in)
		time.Sleep(MaxHoldTime + 1)
		r.receive(newRequest(layout.OpcodeNDNS, 1, v6.udp(2)))
		r.sent = nil
		r.resolved(Neighbor{7, 2, in.neighborIPv6(), gateway.MAC})
		require.Len(t, r.sent, 1)
		require.Equal(t, v6.udp(2), r.sent[0].Packet)
	})
}

func TestHoldingIsBounded(t *testing.T) {
	for _, size := range []int{1, 60_000} {
		h, in := newHolder(time.Now), request{packet: make([]byte, size)}
		const hops = 2 * MaxHeldNeighbors
		for port := range uint32(hops) {
			h.hold(nextHop{port: port}, in)
			h.release(nextHop{datapath: 1, port: port}, gateway.MAC)
		}
		require.Len(t, h.rooms, min(MaxHeldNeighbors, MaxHeldBytes/size))
		require.LessOrEqual(t, len(h.recent), MaxHeldNeighbors)
		require.Empty(t, h.release(nextHop{port: 0}, gateway.MAC))
		require.Len(t, h.release(nextHop{port: hops - 1}, gateway.MAC), 1)
	}
}

func TestLearning(t *testing.T) {
	running(t, func(t *testing.T, r *rig) {
		nd, probe := newRequest(layout.OpcodePutND, 1, v6.udp(0)), newRequest(layout.OpcodePutARP, 1, v4.udp(0))
		nd.metadata = nd.metadata.WithExact(layout.NeighborIPv6, openflow.IP(v6.src))
		probe.metadata = probe.metadata.Without(layout.NeighborIPv4)
		for _, in := range []request{
			newRequest(layout.OpcodePutARP, 1, v4.udp(0)), nd, probe,
			newRequest(layout.OpcodePutND, 1, patched(v6.udp(0), 6, 0, 0, 0, 0, 0, 0)),
			newRequest(layout.OpcodePutFDB, 4, v4.udp(0)),
			newRequest(layout.OpcodePutFDB, 4, patched(v4.udp(0), 6, 1)),
		} {
			r.receive(in)
		}
		require.Equal(t, []Neighbor{{7, 1, gateway.IP, v4.ethSrc}, {7, 1, v6.src, v6.ethSrc}}, r.neighbors)
		require.Equal(t, []FDBEntry{{7, 4, v4.ethSrc}}, r.stations)
	})
}

func TestFloodDoesNotStarveAnotherPort(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig()
		const flooders, each = 40, 300
		for port := range flooders {
			in := newRequest(layout.OpcodePutFDB, port, v4.udp(0))
			for range each {
				r.enqueue(in)
			}
		}
		r.enqueue(newRequest(layout.OpcodePutFDB, 1000, v4.udp(0)))
		go r.Run(t.Context())
		synctest.Wait()
		require.EqualValues(t, 1000, r.stations[flooders].Port, "served in the first round")
		require.Equal(t, Stats{Handled: MaxQueued, Overflow: flooders*each + 1 - MaxQueued}, r.Stats())
		require.Empty(t, r.queue.lines)
		require.Zero(t, r.queue.bytes)
	})
}

func TestQueueIsBoundedInBytes(t *testing.T) {
	q, jumbo := newFairQueue(), make([]byte, 60_000)
	for port := range 1000 {
		q.push(newRequest(layout.OpcodeReject, port, jumbo))
	}
	require.LessOrEqual(t, q.bytes, MaxQueuedBytes)
	require.Greater(t, q.count, 250)
}

func TestFaultsAreCountedAndSurvived(t *testing.T) {
	running(t, func(t *testing.T, r *rig) {
		r.Enqueue(openflow.PacketIn{Userdata: []byte{1}})
		r.receive(newRequest(99, 1, nil))
		r.receive(request{opcode: layout.OpcodeReject, arguments: []byte{1}, packet: v4.udp(0)})
		r.receive(newRequest(layout.OpcodeReject, 1, []byte{1}))
		r.config.Send = func(openflow.PacketOut) error { return errors.New("gone") }
		r.receive(newRequest(layout.OpcodeReject, 1, v4.udp(0)))
		r.config.Send = func(openflow.PacketOut) error { panic("bug") }
		r.receive(newRequest(layout.OpcodeReject, 1, v4.udp(0)))
		r.receive(newRequest(layout.OpcodePutFDB, 1, v4.udp(0)))
		require.Len(t, r.stations, 1)
		require.EqualValues(t, 5, r.Stats().Failed)
		require.EqualValues(t, 1, r.Stats().Invalid)
	})
}
