package openflow

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// ErrNotConnected is the error for a packet that is sent while the switch is away.
var ErrNotConnected = errors.New("not connected to the switch")

// packetWriteTimeout is how long a switch may leave its socket full before the connection is made anew.
const packetWriteTimeout = time.Minute

// Packets delivers the packets that [Controller] actions send. They travel on a connection of their own, so a flood
// of them does not delay changes.
func (s *Switch) Packets() <-chan PacketIn { return s.packets }

// Send has the switch run actions on a packet. It waits only if the socket is full. A refusal by the switch comes
// later, and is logged and counted.
func (s *Switch) Send(p PacketOut) error {
	return s.sendPacket(func(b *batch) error { return b.packetOut(p) })
}

// Resume continues the pipeline of a paused packet, with p.Packet and p.Metadata as they are now. It waits and
// reports as [Switch.Send] does.
func (s *Switch) Resume(p PacketIn) error {
	return s.sendPacket(func(b *batch) error { return b.resume(p) })
}

func (s *Switch) sendPacket(encode func(*batch) error) error {
	c := s.packetConn.Load()
	if c == nil {
		return ErrNotConnected
	}
	b := batch{out: packetWriter{c}}
	if err := encode(&b); err != nil {
		return err
	}
	if err := b.flush(); err != nil {
		return err
	}
	s.counts.packetsOut.Add(1)
	return nil
}

// A packetWriter closes the connection on a failed write, which may have left half a message in the stream.
type packetWriter struct{ conn *Conn }

func (w packetWriter) Write(b []byte) (int, error) {
	stuck := time.AfterFunc(packetWriteTimeout, func() { _ = w.conn.fail(errors.New("the switch takes no packets")) })
	defer stuck.Stop()
	n, err := w.conn.socket.Write(b)
	if err != nil {
		return n, fmt.Errorf("%w: %w", ErrNotConnected, w.conn.fail(err))
	}
	return n, nil
}

func (s *Switch) dialPackets(ctx context.Context) (*Conn, error) {
	c, err := dial(ctx, s.target, s.receivePacket)
	if err != nil {
		return nil, err
	}
	var flags uint16
	err = c.query(ctx, func(b *batch) { b.finish(b.start(msgGetConfigRequest)) }, func(m message) error {
		if m.kind == msgGetConfigReply {
			flags = (&reader{rest: m.body}).u16()
		}
		return nil
	})
	if err == nil {
		err = c.query(ctx, func(b *batch) { b.subscribe(flags) }, s.receivePacket)
	}
	if err != nil {
		c.Close()
		return nil, fmt.Errorf("asking for packets: %w", err)
	}
	return c, nil
}

func (s *Switch) receivePacket(m message) error {
	if m.kind == msgError {
		s.packetRefused(decodeError(m.body))
		return nil
	}
	payload, ok := m.nicira(nxPacketIn2)
	if !ok {
		return nil
	}
	// This is the only sender, so a queue with room keeps it.
	if len(s.packets) == cap(s.packets) {
		s.counts.packetsDropped.Add(1)
		return nil
	}
	p, err := decodePacketIn(payload)
	if err == nil {
		s.counts.packetsIn.Add(1)
		s.packets <- p
	}
	return err
}

// packetRefused logs the 1st, 2nd, 4th, 8th... refusal, since traffic decides how many there are.
func (s *Switch) packetRefused(err error) {
	if n := s.counts.packetsRefused.Add(1); n&(n-1) == 0 {
		s.log.Warn("a packet was not sent", "error", err, "total", n)
	}
}
