package openflow

import (
	"bufio"
	"context"
	"errors"
	"net"
	"path/filepath"
	"strings"
	"testing"
)

// A peer is the switch's end of a connection, played by the test.
type peer struct {
	batch
	in *bufio.Reader
}

// dialPeer runs script as the switch. The peer then reads until the client closes.
func dialPeer(t *testing.T, script func(*peer)) (*Conn, error) {
	path := filepath.Join(socketDir(t), "peer")
	listener, err := net.Listen("unix", path)
	must(t, err)
	done := make(chan struct{})
	go func() {
		defer close(done)
		if socket, err := listener.Accept(); err == nil {
			p := &peer{batch{out: socket}, bufio.NewReaderSize(socket, maxMessageLen+1)}
			script(p)
			p.expect(0xff)
			_ = socket.Close()
		}
	}()
	t.Cleanup(func() {
		_ = listener.Close()
		<-done
	})
	c, err := Dial(t.Context(), "unix:"+path)
	if err == nil {
		t.Cleanup(c.Close)
	}
	return c, err
}

// expect sends what is queued and skips to a message of the given kind.
func (p *peer) expect(kind uint8) message {
	for err := p.flush(); err == nil; {
		var m message
		if m, err = readMessage(p.in); err == nil && m.kind == kind {
			return m
		}
	}
	return message{}
}

func TestEchoIsAnswered(t *testing.T) {
	replies := make(chan message, 1)
	_, err := dialPeer(t, func(p *peer) {
		p.hello()
		p.finish(p.start(msgEchoRequest).str("ping"))
		m := p.expect(msgEchoReply)
		m.body = []byte(string(m.body))
		replies <- m
	})
	must(t, err)
	reply := <-replies
	equal(t, "payload", string(reply.body), "ping")
	equal(t, "transaction ID", reply.xid, 2)
}

func TestBadRepliesEndTheConnectionWithTheCause(t *testing.T) {
	for text, reply := range map[string]func(*peer){
		"fewer than its header": func(p *peer) { p.buf = p.buf.u8(version).zeros(7) },
		"past the end":          func(p *peer) { p.finish(p.start(msgMultipartReply).u16(multipartFlows).zeros(6).u16(500)) },
		"unknown kind of dump":  func(p *peer) { p.finish(p.start(msgError).u16(errRequest).u16(2)) },
	} {
		c, err := dialPeer(t, func(p *peer) {
			p.hello()
			p.expect(msgBarrierRequest)
			reply(p)
		})
		must(t, err)
		_, err = c.Flows(t.Context())
		failsWith(t, err, text)
	}
}

func TestGroupSpreadOverRepliesIsJoined(t *testing.T) {
	c, err := dialPeer(t, func(p *peer) {
		p.hello()
		p.expect(msgBarrierRequest)
		for i := range uint32(2) {
			bucket := writer{}.bucket(i, Bucket{Actions: Output(Port(i + 1))}, false)
			p.finish(p.start(msgMultipartReply).u16(multipartGroups).zeros(6).
				u16(uint16(16 + len(bucket))).zeros(2).u32(7).u16(uint16(len(bucket))).zeros(6).bytes(bucket))
		}
		p.finish(p.start(msgBarrierReply))
	})
	must(t, err)
	groups, err := c.Groups(t.Context())
	must(t, err)
	sameSet(t, groups, []Group{{ID: 7, Buckets: NewBuckets(Bucket{Actions: Output(1)}, Bucket{Actions: Output(2)})}})
}

func TestContextEndsARequestThatIsNotAnswered(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	c, err := dialPeer(t, func(p *peer) {
		p.hello()
		p.expect(msgBarrierRequest)
		cancel()
	})
	must(t, err)
	_, err = c.Meters(ctx)
	equal(t, "the error is the context's", errors.Is(err, context.Canceled), true)
}

func TestBridgeWithoutOpenFlow15IsExplained(t *testing.T) {
	b := newBridge(t)
	b.run("ovs-vsctl", "set", "bridge", "br0", "protocols=OpenFlow10,OpenFlow13")
	c := b.client()
	c.await(func(s Status) bool { return s.Err != nil && strings.Contains(s.Err.Error(), "add OpenFlow15") })
	b.run("ovs-vsctl", "set", "bridge", "br0", "protocols=OpenFlow15")
	c.syncClean()
}

func TestBadConfigIsRefused(t *testing.T) {
	_, err := NewSwitch(SwitchConfig{Target: "br0"})
	failsWith(t, err, "want unix:PATH")
	_, err = NewSwitch(SwitchConfig{Target: "unix:br0.mgmt", PacketQueue: -1})
	failsWith(t, err, "length -1")
}
