package openflow

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
)

// A PacketIn is a packet that a [Controller] action sent. Its slices belong to the receiver.
type PacketIn struct {
	Packet   []byte
	Userdata []byte
	Metadata Match  // the registers and other metadata that are not zero; read them with [Match.Value]
	Table    uint8  // of the flow that sent the packet; Open vSwitch gives 0 for a paused one
	Cookie   uint64 // of the flow that sent the packet; all ones if there was none

	paused  bool
	foreign []byte // metadata that no Field holds
	rest    []byte // the other properties, the continuation among them
}

// Paused reports whether the switch stopped the pipeline for this packet, so that [Switch.Resume] can continue it.
func (p PacketIn) Paused() bool { return p.paused }

// Properties of NXT_PACKET_IN2 and NXT_RESUME.
const (
	packetData         = 0
	packetFullLen      = 1
	packetTable        = 3
	packetCookie       = 4
	packetMetadata     = 6
	packetUserdata     = 7
	packetContinuation = 8
)

func decodePacketIn(payload []byte) (p PacketIn, err error) {
	p.Cookie = ^uint64(0)
	r := reader{rest: payload}
	for r.more() && err == nil {
		kind, body := r.tlv()
		switch kind {
		case packetData:
			p.Packet = bytes.Clone(body)
			continue
		case packetMetadata:
			p.Metadata, p.foreign, err = decodeTerms(body)
			continue
		case packetFullLen: // would be wrong once Packet is replaced
			continue
		case packetTable:
			p.Table = uint8(readValue(body).Lo)
		case packetCookie:
			p.Cookie = readValue(body).Lo
		case packetUserdata:
			p.Userdata = bytes.Clone(body)
		case packetContinuation:
			p.paused = true
		}
		p.rest = writer(p.rest).property(kind, body)
	}
	if err = cmp.Or(r.err(), err); err != nil {
		return PacketIn{}, fmt.Errorf("in a packet-in: %w", err)
	}
	return p, nil
}

func (b *batch) resume(p PacketIn) error {
	if !p.paused {
		return errors.New("the packet was not paused, so it cannot be resumed")
	}
	b.finish(b.startNicira(nxResume).property(packetData, p.Packet).
		property(packetMetadata, writer{}.terms(p.Metadata).bytes(p.foreign)).bytes(p.rest))
	return nil
}

// A PacketOut is a packet for the switch to run actions on.
type PacketOut struct {
	Packet   []byte
	Metadata Match // only fields that [Match.Pipeline] keeps; InPort defaults to PortController
	Actions  Actions
}

// Pipeline returns the tests of m on the input port, [Metadata], the registers and the tunnel: the fields that a
// [PacketOut] can start with, all of which [SetFields] can write.
func (m Match) Pipeline() Match {
	var b []byte
	for t := range m.Terms() {
		if f := t.Field; f == InPort || f == Metadata || f >= TunID && f <= TunFlags || f >= reg0 {
			b = appendTerm(b, t)
		}
	}
	return Match{string(b)}
}

// packetOut encodes p (OpenFlow 1.5.1, 7.3.6).
func (b *batch) packetOut(p PacketOut) error {
	if err := p.Actions.Err(); err != nil {
		return err
	}
	if p.Metadata != p.Metadata.Pipeline() {
		return fmt.Errorf("a packet-out cannot carry all of %v: narrow it with Match.Pipeline", p.Metadata)
	}
	if _, mask := p.Metadata.Get(InPort); mask.IsZero() {
		p.Metadata = p.Metadata.WithUint(InPort, uint64(PortController))
	}
	b.finish(b.start(msgPacketOut).u32(anyID).u16(uint16(p.Actions.Len())).zeros(2).
		match(p.Metadata).str(p.Actions.wire).bytes(p.Packet))
	return nil
}

const (
	packetInFormat2 = 2

	// Properties of the asynchronous configuration, for a connection without the slave role (OpenFlow 1.5.1, 7.3.10).
	asyncPacketIn    = 1
	asyncPortStatus  = 3
	asyncFlowRemoved = 5

	// reasonsByAction are the reasons for which an action can send a packet: in a list, in the action set, in a
	// group, in a packet-out.
	reasonsByAction = 1<<1 | 1<<3 | 1<<4 | 1<<5
)

// subscribe asks for the packets that actions send, and for no other event. A management connection gets none until
// it sets a length, and that message also sets the bridge's handling of fragments, so it repeats the present flags.
func (b *batch) subscribe(configFlags uint16) {
	b.finish(b.startNicira(nxSetPacketInFormat).u32(packetInFormat2))
	b.finish(b.start(msgSetAsync).property(asyncPacketIn, be.AppendUint32(nil, reasonsByAction)).
		property(asyncPortStatus, make([]byte, 4)).property(asyncFlowRemoved, make([]byte, 4)))
	b.finish(b.start(msgSetConfig).u16(configFlags).u16(wholePacket))
}
