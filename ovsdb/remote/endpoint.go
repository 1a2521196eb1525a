package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"syscall"
	"time"

	"ovngo/ovsdb/remote/internal/stream"
)

// endpointOptions are what a row of a Connection table can set.
type endpointOptions struct {
	probe      time.Duration // as ClientOptions.Probe
	maxBackoff time.Duration
	dscp       int
	readOnly   bool
	role       string
	lockless   bool // only Serve sets it
}

// An endpoint is one target on which a server listens, or to which it keeps a connection.
type endpoint struct {
	server   *Server
	target   stream.Target
	listener net.Listener // nil for an active target
	ctx      context.Context
	cancel   context.CancelFunc

	mu           sync.Mutex
	options      endpointOptions
	sockets      int // sessions, and connections still in their handshake
	sessions     map[*session]struct{}
	dialling     bool
	lastError    error
	connected    time.Time
	disconnected time.Time
}

func (s *Server) openEndpoint(text string, options endpointOptions) (*endpoint, error) {
	target, err := stream.Parse(text, s.options.RunDir)
	if err != nil {
		return nil, err
	}
	e := &endpoint{server: s, target: target, options: options, sessions: map[*session]struct{}{}}
	run := e.dial
	if target.Passive {
		if e.listener, err = target.Listen(options.dscp); err != nil {
			return nil, fmt.Errorf("remote %q: %w", text, err)
		}
		s.log.Info("listening", "remote", text, "address", e.listener.Addr().String())
		run = e.accept
	}
	e.ctx, e.cancel = context.WithCancel(s.ctx)
	s.running.Go(run)
	return e, nil
}

// close frees the address at once. The sessions end soon after.
func (e *endpoint) close() {
	e.cancel()
	if e.listener != nil {
		_ = e.listener.Close()
	}
}

func (e *endpoint) currentOptions() endpointOptions {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.options
}

// setOptions applies to sessions that are already open too.
func (e *endpoint) setOptions(options endpointOptions) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if options.probe != e.options.probe {
		for s := range e.sessions {
			s.conn.SetProbe(probeInterval(options.probe, e.target.Unix))
		}
	}
	e.options = options
}

func (e *endpoint) locked(f func()) {
	e.mu.Lock()
	defer e.mu.Unlock()
	f()
}

func (e *endpoint) accept() {
	var pause backoff
	for {
		socket, err := e.listener.Accept()
		if e.ctx.Err() != nil && err != nil {
			return
		}
		if err == nil {
			err = e.admit(socket)
			pause = backoff{}
		} else {
			pause.wait(e.ctx, time.Second) // out of file descriptors, most likely
		}
		if err != nil {
			e.server.warnings.warn("connection refused", "remote", e.target.String(), "error", err)
		}
	}
}

func (e *endpoint) admit(socket net.Conn) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	if limit := e.server.limits.Sessions; e.sockets >= limit {
		_ = socket.Close()
		return fmt.Errorf("the remote has reached its limit of %d sessions", limit)
	}
	e.sockets++
	e.server.running.Go(func() {
		e.report(socket.RemoteAddr(), e.serve(socket))
		e.locked(func() { e.sockets-- })
	})
	return nil
}

func (e *endpoint) dial() {
	var pause backoff
	for e.ctx.Err() == nil {
		e.locked(func() { e.dialling = true })
		ctx, cancel := context.WithTimeout(e.ctx, connectTimeout)
		socket, err := e.target.Dial(ctx, e.currentOptions().dscp)
		cancel()
		if err == nil {
			start := time.Now()
			err = e.serve(socket)
			pause.connectedFor(time.Since(start))
		}
		var previous error
		e.locked(func() { previous, e.lastError, e.dialling = e.lastError, err, false })
		if previous == nil || previous.Error() != err.Error() {
			e.report(nil, err)
		}
		pause.wait(e.ctx, e.currentOptions().maxBackoff)
	}
}

// serve runs a session on socket, and returns why it ended.
func (e *endpoint) serve(socket net.Conn) error {
	var peerName string
	if e.target.TLS {
		var err error
		if socket, peerName, err = e.server.handshake(e.ctx, socket, e.target.Passive); err != nil {
			return err
		}
	}
	return e.runSession(socket, peerName)
}

func (e *endpoint) runSession(socket net.Conn, peerName string) error {
	s := newSession(e, socket, peerName)
	e.locked(func() {
		e.sessions[s], e.connected, e.lastError = struct{}{}, time.Now(), nil
		s.conn.SetProbe(probeInterval(e.options.probe, e.target.Unix))
	})
	defer e.locked(func() {
		delete(e.sessions, s)
		e.disconnected = time.Now()
	})
	return s.run()
}

// report logs the end of a connection, unless it is an ordinary one.
func (e *endpoint) report(peer net.Addr, err error) {
	for _, ordinary := range []error{io.EOF, syscall.EPIPE, syscall.ECONNRESET, context.Canceled, errReconnect} {
		if errors.Is(err, ordinary) {
			return
		}
	}
	attrs := []any{"remote", e.target.String(), "error", err}
	if peer != nil && !e.target.Unix {
		attrs = append(attrs, "peer", peer.String())
	}
	e.server.warnings.warn("connection dropped", attrs...)
}
