package site

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb/remote"
)

const (
	maxConnections = 32768 // a chassis has two
	handshakeLimit = 10 * time.Second
	// maxWarnings is how many refusals are logged in a second.
	maxWarnings = 20
	chassisRole = "ovn-controller"
)

// A gate is a member's two ports. It decides from a certificate who may speak what.
type gate struct {
	m           *Member
	main, north net.Listener

	mu       sync.Mutex
	guests   map[*guest]struct{}
	warnings int
	warnedAt time.Time
}

// A guest is one connection. Its subject is zero until the handshake has proved one.
type guest struct {
	subject trust.Subject
	expires time.Time
	expel   context.CancelFunc
}

func (g *gate) listen(m *Member) (err error) {
	g.m, g.guests = m, map[*guest]struct{}{}
	listen := func(address netip.AddrPort) (net.Listener, error) { return net.Listen("tcp", address.String()) }
	if g.main, err = listen(m.address); err == nil {
		if g.north, err = listen(northboundAddress(m.address)); err != nil {
			_ = g.main.Close()
		}
	}
	if err != nil {
		return fmt.Errorf("%w: give --cluster-addr an address of this host, with two free ports in a row", err)
	}
	return nil
}

func (g *gate) open(north, south *remote.Server) {
	g.m.running.Go(func() { g.accept(g.main, south) })
	g.m.running.Go(func() { g.accept(g.north, north) })
}

func (g *gate) close() { _, _ = g.main.Close(), g.north.Close() }

func (g *gate) accept(listener net.Listener, server *remote.Server) {
	for {
		socket, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			g.warn(nil, err)
			pause(g.m.ctx, time.Second) // out of file descriptors, most likely
			continue
		}
		g.m.running.Go(func() {
			if err := g.serve(socket, server, listener == g.north); err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, net.ErrClosed) {
				g.warn(socket.RemoteAddr(), err)
			}
		})
	}
}

func (g *gate) serve(socket net.Conn, server *remote.Server, north bool) error {
	ctx, expel := context.WithCancel(g.m.ctx)
	defer expel()
	defer func() { _ = socket.Close() }()
	who := &guest{expel: expel}
	if !g.admit(who) {
		return fmt.Errorf("this member has reached its limit of %d connections", maxConnections)
	}
	defer g.locked(func() { delete(g.guests, who) })

	var refused error // expel may cut short the handshake that would return it
	config := &tls.Config{
		MinVersion: tls.VersionTLS12, Certificates: []tls.Certificate{g.m.self().TLS()}, SessionTicketsDisabled: true,
		ClientAuth: tls.RequestClientCert, // a newcomer has none; identify does the checking
		VerifyConnection: func(state tls.ConnectionState) error {
			refused = g.identify(who, state, north)
			return refused
		},
	}
	if !north {
		config.NextProtos = []string{raftProtocol, siteProtocol}
	}
	conn := tls.Server(socket, config)
	handshake, cancel := context.WithTimeout(ctx, handshakeLimit)
	defer cancel()
	if err := conn.HandshakeContext(handshake); err != nil {
		return cmp.Or(refused, err)
	}
	switch conn.ConnectionState().NegotiatedProtocol {
	case raftProtocol:
		defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
		return g.m.node.Serve(abruptConn{conn}, who.subject.ID)
	case siteProtocol:
		return g.m.serveCall(ctx, conn, who.subject)
	}
	peer := remote.Peer{Name: who.subject.Name}
	if who.subject.Role == trust.Chassis {
		peer.Role = chassisRole
	}
	server.Serve(ctx, conn, peer)
	return nil
}

// identify lets a removed node through to the two protocols that can tell it so.
func (g *gate) identify(who *guest, state tls.ConnectionState, north bool) error {
	protocol := state.NegotiatedProtocol
	if protocol == siteProtocol && len(state.PeerCertificates) == 0 {
		return nil
	}
	subject, err := trust.Verify(state.PeerCertificates, g.m.self().CA, x509.ExtKeyUsageClientAuth)
	if err != nil {
		return err
	}
	// Before the checks, so that expel finds a node that is removed just after them.
	g.locked(func() { who.subject, who.expires = subject, state.PeerCertificates[0].NotAfter })
	switch {
	case protocol == raftProtocol && subject.Role != trust.Member:
		return fmt.Errorf("%s %s is no member, and cannot take part in Raft", subject.Role, subject.Name)
	case protocol == "" && g.m.isRemoved(subject):
		return fmt.Errorf("%s %s has been removed from the cluster", subject.Role, subject.Name)
	case north && subject.Role == trust.Chassis:
		return fmt.Errorf("chassis %s cannot use the Northbound database", subject.Name)
	}
	return nil
}

func (g *gate) locked(f func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	f()
}

func (g *gate) admit(who *guest) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.guests) >= maxConnections {
		return false
	}
	g.guests[who] = struct{}{}
	return true
}

// expel ends the connections whose certificates have run out and, if asked to look, those of removed nodes.
func (g *gate) expel(removals bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	for who := range g.guests {
		if who.subject.Role != "" && (now.After(who.expires) || (removals || who.subject.Role == trust.Member) && g.m.isRemoved(who.subject)) {
			who.expel()
		}
	}
}

func (g *gate) warn(peer net.Addr, err error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if time.Since(g.warnedAt) > time.Second {
		g.warnings, g.warnedAt = 0, time.Now()
	}
	if g.warnings++; g.warnings <= maxWarnings && g.m.ctx.Err() == nil {
		g.m.log.Warn("refused or lost a connection", "peer", peer, "error", err)
	}
}
