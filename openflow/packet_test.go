package openflow

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"
	"time"
)

// udpPacket goes from 10.0.0.1:1000 to 10.0.0.2:2000.
func udpPacket() []byte {
	b, _ := hex.DecodeString("020000000002020000000001" + "0800" +
		"4500001c00000000401166cf0a0000010a000002" + "03e807d000080000")
	return b
}

func (c *client) nextPacket() PacketIn {
	c.t.Helper()
	select {
	case p := <-c.Packets():
		return p
	case <-time.After(patience):
		c.t.Fatal("no packet came")
		return PacketIn{}
	}
}

func toController(userdata string, pause bool) Actions {
	return Controller(ControllerSpec{Userdata: []byte(userdata), Pause: pause})
}

func TestPausedPacketResumesWithNewContentAndMetadata(t *testing.T) {
	b := newBridge(t)
	c := b.client().set(state{tlvs: []TLV{{0x102, 0x80, 0}}, flows: []Flow{
		{Match: ipv4, Actions: Concat(SetField(XXReg(1), Value{1, 2}), SetField(TunMetadata(0), Uint(0x77)),
			CT(CTSpec{Zone: 5, Recirculate: true, Table: 1}))},
		{Table: 1, Cookie: 42, Actions: Concat(Push(Reg(7).All()), toController("first", true), Pop(Reg(1).All()), Resubmit(2))},
		{Table: 2, Match: Match{}.WithUint(Reg(0), 9), Actions: toController("second", false)},
	}})
	c.syncClean()
	b.appctl("netdev-dummy/receive", "p2", hex.EncodeToString(udpPacket()))

	p := c.nextPacket()
	equal(t, "userdata", string(p.Userdata), "first")
	equal(t, "packet", string(p.Packet), string(udpPacket()))
	equal(t, "paused", p.Paused(), true)
	equal(t, "cookie", p.Cookie, 42)
	equal(t, "in_port", p.Metadata.Value(InPort.All()), Uint(2))
	equal(t, "xxreg1", p.Metadata.Value(XXReg(1).All()), Value{1, 2})
	equal(t, "ct_zone", p.Metadata.Value(CTZone.All()), Uint(5))

	p.Packet = append(p.Packet, "longer"...)
	p.Packet[0] = 6
	p.Metadata = p.Metadata.WithUint(Reg(0), 9)
	must(t, c.Resume(p))
	q := c.nextPacket()
	equal(t, "userdata", string(q.Userdata), "second")
	equal(t, "table", q.Table, 2)
	equal(t, "packet is the new one", bytes.HasPrefix(q.Packet, p.Packet[:42]), true)
	equal(t, "register from the stack", q.Metadata.Value(Reg(1).All()), Uint(2))
	equal(t, "tun_metadata0", q.Metadata.Value(TunMetadata(0).All()), Uint(0x77))
	failsWith(t, c.Resume(q), "not paused")

	failsWith(t, c.Send(PacketOut{Packet: q.Packet, Metadata: p.Metadata}), "Match.Pipeline")
	for _, out := range []PacketOut{
		{q.Packet, q.Metadata.Pipeline(), Resubmit(2)},
		{q.Packet, Match{}, SetFields(q.Metadata.Pipeline()).Then(Resubmit(2))},
	} {
		must(t, c.Send(out))
		equal(t, "metadata after a packet-out", c.nextPacket().Metadata.Pipeline(), q.Metadata.Pipeline())
	}
}

// Writes to a Geneve option go out without their leading zeros, which must not change what they do.
func TestShortWritesToAGeneveOption(t *testing.T) {
	option := TunMetadata(0)
	c := newBridge(t).client().set(state{tlvs: []TLV{{0x102, 0x80, 0}}})
	c.syncClean()
	for write, want := range map[Actions]uint64{
		SetField(option, Uint(0)):          0,
		SetField(option, Uint(0x77)):       0x77,
		Load(option.Sub(0, 8), Uint(0)):    0xffffff00,
		Load(option.Sub(8, 8), Uint(0x12)): 0xffff12ff,
	} {
		actions := Concat(SetField(option, option.Mask()), write, Move(option.All(), Reg(0).All()), toController("x", false))
		must(t, c.Send(PacketOut{Packet: udpPacket(), Actions: actions}))
		equal(t, write.String(), c.nextPacket().Metadata.Value(Reg(0).All()), Uint(want))
	}
}

func TestBadPacketOutsHarmNothing(t *testing.T) {
	c := newBridge(t).client()
	c.syncClean()
	failsWith(t, c.Send(PacketOut{Packet: make([]byte, 70000)}), "exceeds OpenFlow's limit")
	failsWith(t, c.Send(PacketOut{Actions: SetField(EthType, Uint(1))}), "eth_type is read-only")
	must(t, c.Send(PacketOut{Packet: udpPacket(), Actions: ToGroup(5)}))
	must(t, c.Send(PacketOut{Packet: udpPacket(), Actions: toController("alive", false)}))
	equal(t, "in_port", c.nextPacket().Metadata.Value(InPort.All()), Uint(uint64(PortController)))
	equal(t, "refused packets", c.Stats().PacketsRefused, 1)
	equal(t, "connections", c.Stats().Connections, 1)
}

func TestFullPacketQueueDropsAndDelaysNoChange(t *testing.T) {
	b := newBridge(t)
	c := startClient(t, SwitchConfig{Target: b.target(), PacketQueue: 4})
	c.syncClean()
	for range 20 {
		must(t, c.Send(PacketOut{Packet: udpPacket(), Actions: toController("x", false)}))
	}
	eventually(t, "16 packets are dropped", func() bool { return c.Stats().PacketsDropped == 16 })
	c.set(state{flows: []Flow{numbered(1)}}).syncClean()
	equal(t, "queued packets", len(c.Packets()), 4)
}

func TestConnectingKeepsTheHandlingOfFragments(t *testing.T) {
	b := newBridge(t)
	b.ofctl("set-frags", "nx-match")
	b.client().syncClean()
	equal(t, "mode", b.ofctl("get-frags"), "nx-match\n")
}

func TestLearntFlowsSurviveRestartsAndMoves(t *testing.T) {
	b := newBridge(t)
	config := SwitchConfig{Target: b.target(), LearntTables: []uint8{68}}
	learner := Flow{Match: ipv4, Actions: Learn(LearnSpec{Table: 68, Cookie: 5, DeleteLearnt: true}, LearnMatch(EthDst.All(), EthSrc.All()))}
	learnt := Flow{Table: 68, Cookie: 5, Match: Match{}.WithUint(EthDst, 0x020000000001)}
	first := startClient(t, config).set(state{flows: []Flow{learner}})
	first.syncClean()
	b.appctl("netdev-dummy/receive", "p1", hex.EncodeToString(udpPacket()))
	eventually(t, "a flow is learnt", func() bool { return len(b.read().flows) == 2 })
	first.stop()

	learner.Priority++
	startClient(t, config).set(state{flows: []Flow{learner}}).syncClean()
	b.holds(state{flows: []Flow{learner, learnt}})
}

func TestFlushZoneErasesOnlyThatZone(t *testing.T) {
	b := newBridge(t)
	c := b.client()
	c.syncClean()
	must(t, c.Send(PacketOut{Packet: udpPacket(), Actions: Concat(
		CT(CTSpec{Commit: true, Zone: 5}), CT(CTSpec{Commit: true, Zone: 6}), toController("done", false))}))
	c.nextPacket()
	equal(t, "connections", strings.Count(b.appctl("dpctl/dump-conntrack"), "zone="), 2)
	c.FlushZone(5)
	c.syncClean()
	left := b.appctl("dpctl/dump-conntrack")
	if strings.Contains(left, "zone=5") || !strings.Contains(left, "zone=6") {
		t.Errorf("after flushing zone 5:\n%s", left)
	}
}
