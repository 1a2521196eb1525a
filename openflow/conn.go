package openflow

// Concurrency: one goroutine reads the socket and never writes to it, so the switch can always get rid of its
// replies, however much is being sent. A second answers echo requests. Requests run one exchange at a time, in the
// caller's goroutine. Both goroutines end when the socket closes.

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// helloTimeout allows for a switch that is busy with a large bundle from someone else.
const helloTimeout = time.Minute

// A Conn is one OpenFlow connection to a bridge. It is safe for concurrent use. If the context of a request ends
// before the reply, the connection closes.
type Conn struct {
	socket net.Conn
	// unsolicited gets, in the reading goroutine, the messages that belong to no exchange.
	unsolicited func(message) error
	echoes      chan []byte // replies to send; the reading goroutine closes it
	done        chan struct{}
	failure     atomic.Pointer[error] // the first; set before done closes
	goroutines  sync.WaitGroup

	exchanging sync.Mutex // guards requests
	requests   batch
	current    atomic.Pointer[exchange]
}

// An exchange is a series of requests that ends with a barrier.
type exchange struct {
	receive  func(message) error // runs in the reading goroutine
	finished chan struct{}       // the reading goroutine closes it on the barrier's reply
}

// socketPath checks a target.
func socketPath(target string) (string, error) {
	path, ok := strings.CutPrefix(target, "unix:")
	if !ok || path == "" {
		return "", fmt.Errorf("OpenFlow target %q: want unix:PATH, such as unix:/run/openvswitch/br0.mgmt", target)
	}
	return path, nil
}

// Dial connects to the management socket of a bridge, given as "unix:PATH". The context covers only the connecting.
func Dial(ctx context.Context, target string) (*Conn, error) {
	return dial(ctx, target, func(message) error { return nil })
}

func dial(ctx context.Context, target string, unsolicited func(message) error) (*Conn, error) {
	path, err := socketPath(target)
	if err != nil {
		return nil, err
	}
	socket, err := new(net.Dialer).DialContext(ctx, "unix", path)
	if err != nil {
		return nil, err
	}
	c := &Conn{
		socket: socket, unsolicited: unsolicited, requests: batch{out: socket},
		echoes: make(chan []byte, 1), done: make(chan struct{}),
	}
	in := bufio.NewReaderSize(socket, maxMessageLen+1)
	if err := c.greet(ctx, in); err != nil {
		return nil, fmt.Errorf("%s: %w", target, c.fail(err))
	}
	c.goroutines.Go(func() { c.read(in) })
	c.goroutines.Go(c.answerEchoes)
	return c, nil
}

func (c *Conn) greet(ctx context.Context, in *bufio.Reader) error {
	ctx, cancel := context.WithTimeoutCause(ctx, helloTimeout, errors.New("the switch sent no hello"))
	defer cancel()
	defer c.closeWith(ctx)()
	c.requests.hello()
	if err := c.requests.flush(); err != nil {
		return err
	}
	hello, err := readMessage(in)
	switch {
	case err != nil:
		return err
	case hello.kind != msgHello:
		return errors.New("the peer does not speak OpenFlow")
	case !offersOurVersion(hello):
		return errors.New("the bridge does not allow OpenFlow 1.5: add OpenFlow15 to its protocols column")
	}
	return nil
}

// closeWith closes the connection if ctx ends before stop is called.
func (c *Conn) closeWith(ctx context.Context) (stop func() bool) {
	return context.AfterFunc(ctx, func() { _ = c.fail(context.Cause(ctx)) })
}

// fail closes the socket and returns the first reason that was given for that.
func (c *Conn) fail(err error) error {
	if errors.Is(err, io.EOF) {
		err = errors.New("the switch closed the connection")
	}
	if c.failure.CompareAndSwap(nil, &err) {
		_ = c.socket.Close() // the first reason is the one that matters
	}
	return c.err()
}

func (c *Conn) err() error { return *c.failure.Load() }

// Close closes the connection. The bridge keeps its flows.
func (c *Conn) Close() {
	_ = c.fail(net.ErrClosed)
	c.goroutines.Wait()
}

func (c *Conn) read(in *bufio.Reader) {
	defer close(c.done)
	defer close(c.echoes)
	for {
		m, err := readMessage(in)
		if err == nil {
			err = c.dispatch(m)
		}
		if err != nil {
			_ = c.fail(err)
			return
		}
	}
}

func (c *Conn) dispatch(m message) error {
	if m.version != version {
		return fmt.Errorf("the switch sent a message of OpenFlow wire version %d, not %d", m.version, version)
	}
	if m.kind == msgEchoRequest {
		select {
		case c.echoes <- writer{}.u8(version).u8(msgEchoReply).u16(uint16(headerLen + len(m.body))).u32(m.xid).bytes(m.body):
		default: // the reply that is waiting shows as well that we are alive
		}
		return nil
	}
	e := c.current.Load()
	if _, isPacket := m.nicira(nxPacketIn2); e == nil || isPacket {
		return c.unsolicited(m)
	}
	if m.kind != msgBarrierReply {
		return e.receive(m)
	}
	c.current.Store(nil)
	close(e.finished)
	return nil
}

func (c *Conn) answerEchoes() {
	for reply := range c.echoes {
		if _, err := c.socket.Write(reply); err != nil {
			_ = c.fail(err)
		}
	}
}

// exchange sends what send encodes, and returns when the switch has dealt with all of it: one round trip. Replies go
// to receive, which runs concurrently with send but never after exchange returns. Any error ends the connection.
func (c *Conn) exchange(ctx context.Context, send func(*batch), receive func(message) error) error {
	c.exchanging.Lock()
	defer c.exchanging.Unlock()
	defer c.closeWith(ctx)()
	e := &exchange{receive, make(chan struct{})}
	c.current.Store(e)
	send(&c.requests)
	c.requests.barrier()
	if err := c.requests.flush(); err != nil {
		_ = c.fail(err)
	}
	select {
	case <-e.finished:
		return nil
	case <-c.done:
		return c.err()
	}
}

// query is an exchange in which no request may be refused.
func (c *Conn) query(ctx context.Context, send func(*batch), receive func(message) error) error {
	return c.exchange(ctx, send, func(m message) error {
		if m.kind == msgError {
			return decodeError(m.body)
		}
		return receive(m)
	})
}

// modify is an exchange that returns the refusals, by transaction ID.
func (c *Conn) modify(ctx context.Context, send func(*batch)) (map[uint32]Error, error) {
	refusals := map[uint32]Error{}
	err := c.exchange(ctx, send, func(m message) error {
		if m.kind == msgError {
			refusals[m.xid] = decodeError(m.body)
		}
		return nil
	})
	return refusals, err
}
