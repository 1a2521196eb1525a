package jsonrpc

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// spillSize is how much output is gathered before it is written.
const spillSize = 128 << 10

// A Conn is one JSON-RPC connection. One goroutine reads; any may send. There is no output queue: a sender waits for
// the socket, so a peer that does not read costs one buffer.
type Conn struct {
	*Reader
	socket net.Conn
	opened time.Time
	ctx    context.Context
	cancel context.CancelCauseFunc

	sending sync.Mutex

	waiting  atomic.Int32 // reads and writes that wait for the peer
	activity atomic.Int64 // when the peer last showed life, as time since opened

	probeMu  sync.Mutex
	interval time.Duration
	timer    *time.Timer
	probed   time.Duration // when the last probe was sent
}

// NewConn takes over socket. The connection closes when ctx ends.
func NewConn(ctx context.Context, socket net.Conn, maxSize int, budget *Budget) *Conn {
	c := &Conn{socket: socket, opened: time.Now()}
	c.Reader = NewReader(watchedSocket{c}, maxSize, budget)
	c.ctx, c.cancel = context.WithCancelCause(ctx)
	c.noteActivity()
	context.AfterFunc(c.ctx, func() {
		c.SetProbe(0)
		if secure, ok := socket.(*tls.Conn); ok {
			// A peer that does not read must not hold up the closing alert.
			defer time.AfterFunc(100*time.Millisecond, func() { _ = secure.NetConn().Close() }).Stop()
		}
		_ = socket.Close()
	})
	return c
}

// Context ends when the connection closes. Its cause is the first one given to Close.
func (c *Conn) Context() context.Context { return c.ctx }

// Close ends the connection, and any read or send under way.
func (c *Conn) Close(cause error) { c.cancel(cause) }

func (c *Conn) noteActivity() { c.activity.Store(int64(time.Since(c.opened))) }

type watchedSocket struct{ *Conn }

func (s watchedSocket) Read(p []byte) (int, error) {
	// Idle time counts from here: what we spent on the last message is not the peer's fault.
	s.noteActivity()
	s.waiting.Add(1)
	defer s.waiting.Add(-1)
	return s.socket.Read(p)
}

// SetProbe makes the connection send an echo request after interval of silence, and close after as long again.
// Zero turns probes off.
func (c *Conn) SetProbe(interval time.Duration) {
	c.probeMu.Lock()
	defer c.probeMu.Unlock()
	if c.timer != nil {
		c.timer.Stop()
	}
	if c.interval = interval; interval > 0 && c.ctx.Err() == nil {
		c.timer = time.AfterFunc(interval, c.probe)
	}
}

// Idle reports whether a probe is unanswered.
func (c *Conn) Idle() bool {
	c.probeMu.Lock()
	defer c.probeMu.Unlock()
	return c.probed > time.Duration(c.activity.Load())
}

func (c *Conn) probe() {
	c.probeMu.Lock()
	defer c.probeMu.Unlock()
	if c.interval <= 0 {
		return
	}
	if c.waiting.Load() == 0 {
		c.noteActivity()
	}
	now, last := time.Since(c.opened), time.Duration(c.activity.Load())
	switch {
	case now-last < c.interval:
		c.timer.Reset(c.interval - (now - last))
	case c.probed > last:
		c.Close(fmt.Errorf("no response to inactivity probe after %v", c.interval))
	default:
		c.probed = now
		c.timer.Reset(c.interval)
		go c.Send(func(o *Output) { o.Request("echo", []byte(`"echo"`), []byte("[]")) })
	}
}

// Output gathers messages. A long one is appended to Bytes piece by piece, with calls of Spill between.
type Output struct {
	Bytes   []byte
	conn    *Conn
	spilled bool
}

var outputs = sync.Pool{New: func() any { return new(Output) }}

// Send calls write, which has the connection to itself, and sends what it gathers. A failure closes the connection.
func (c *Conn) Send(write func(*Output)) {
	o := outputs.Get().(*Output)
	o.conn, o.spilled = c, false
	c.sending.Lock()
	write(o)
	o.flush()
	c.sending.Unlock()
	if o.conn = nil; cap(o.Bytes) <= 4*spillSize {
		outputs.Put(o)
	}
}

// Spill writes out the bytes if there are many. It reports whether the connection is still open.
func (o *Output) Spill() bool {
	if len(o.Bytes) < spillSize {
		return true
	}
	o.flush()
	return o.conn.ctx.Err() == nil
}

func (o *Output) flush() {
	o.write(o.Bytes)
	o.Bytes = o.Bytes[:0]
}

func (o *Output) write(rest []byte) {
	c := o.conn
	c.waiting.Add(1)
	for len(rest) > 0 {
		n, err := c.socket.Write(rest[:min(len(rest), 2*spillSize)])
		if err != nil {
			c.Close(err)
			break
		}
		// A short message fits the kernel's buffer whether or not the peer lives. A long one moves only if it reads.
		if o.spilled {
			c.noteActivity()
		}
		rest, o.spilled = rest[n:], true
	}
	c.waiting.Add(-1)
}

// Add appends literal JSON.
func (o *Output) Add(text string) { o.Bytes = append(o.Bytes, text...) }

// AddBytes appends literal JSON.
func (o *Output) AddBytes(text []byte) {
	if len(text) < spillSize {
		o.Bytes = append(o.Bytes, text...)
		return
	}
	o.flush()
	o.write(text)
}

// BeginRequest starts a request, or a notification if id is nil. The params and End follow.
func (o *Output) BeginRequest(method string, id []byte) {
	o.Add(`{"id":`)
	if id == nil {
		o.Add("null")
	}
	o.AddBytes(id)
	o.Add(`,"method":"`)
	o.Add(method)
	o.Add(`","params":`)
}

// BeginReply starts a successful reply. The result and End follow.
func (o *Output) BeginReply(id []byte) {
	o.Add(`{"id":`)
	o.AddBytes(id)
	o.Add(`,"error":null,"result":`)
}

// End finishes a message.
func (o *Output) End() { o.Add("}") }

// Request appends a request, or a notification if id is nil.
func (o *Output) Request(method string, id, params []byte) {
	o.BeginRequest(method, id)
	o.AddBytes(params)
	o.End()
}

// Reply appends a successful reply.
func (o *Output) Reply(id, result []byte) {
	o.BeginReply(id)
	o.AddBytes(result)
	o.End()
}

// Fail appends an error reply.
func (o *Output) Fail(id, failure []byte) {
	o.Add(`{"id":`)
	o.AddBytes(id)
	o.Add(`,"result":null,"error":`)
	o.AddBytes(failure)
	o.End()
}
