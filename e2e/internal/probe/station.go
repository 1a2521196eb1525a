// Package probe sends real traffic from guests and says what became of it.
//
// A probe makes one attempt and returns an outcome in the words that scenarios
// use, such as "answered-by b from 10.0.1.10". It returns Silence if its
// context ends first; the caller decides how long to listen and when to retry.
package probe

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"ovngo/e2e/internal/bed"
)

// Silence is the outcome of a probe that nothing answered.
const Silence = ""

// A Station is the software in one guest: its servers and its packet socket.
type Station struct {
	*bed.Guest

	// wire carries one Ethernet frame per Read or Write. Crafted frames need
	// nothing else of a guest, so a dummy port's stream can take its place.
	wire                     io.ReadWriteCloser
	listening, listeningSCTP map[uint16]bool

	mu        sync.Mutex
	sockets   []io.Closer
	watcher   func(frame []byte)
	accepted  map[uint32]net.Conn
	announced map[string]net.HardwareAddr
}

var serials atomic.Uint32

// serial tells a probe's packets from those of every earlier probe.
func serial() uint32 { return serials.Add(1) }

// NewStation equips a guest.
func NewStation(guest *bed.Guest) (*Station, error) {
	wire, err := guest.OpenWire(bed.GuestLink)
	if err != nil {
		return nil, fmt.Errorf("packet socket in %s: %w", guest.Name, err)
	}
	s := &Station{
		Guest: guest, wire: wire, listening: map[uint16]bool{}, listeningSCTP: map[uint16]bool{},
		accepted: map[uint32]net.Conn{}, announced: map[string]net.HardwareAddr{},
	}
	s.keep(s.wire)
	go s.readWire()
	return s, nil
}

// Close closes every socket, which ends the station's goroutines.
func (s *Station) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, socket := range s.sockets {
		_ = socket.Close()
	}
}

func (s *Station) keep(socket io.Closer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sockets = append(s.sockets, socket)
}

// address returns the guest's first address in the family of peer, if any.
func (s *Station) address(peer netip.Addr) netip.Addr {
	for _, a := range s.Addresses {
		if a.Addr().Is4() == peer.Is4() {
			return a.Addr()
		}
	}
	if peer.Is4() {
		return netip.IPv4Unspecified()
	}
	return netip.IPv6Unspecified()
}

// interrupt makes reads fail when ctx ends, until the result is called.
func interrupt(ctx context.Context, socket interface{ SetReadDeadline(time.Time) error }) func() {
	_ = socket.SetReadDeadline(time.Time{})
	fired := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		_ = socket.SetReadDeadline(time.Unix(1, 0))
		close(fired)
	})
	return func() {
		if !stop() {
			<-fired
		}
	}
}

// outcomeOf sorts a socket's error into what the network did and real errors.
func outcomeOf(ctx context.Context, err error) (string, error) {
	switch {
	case errors.Is(err, unix.ECONNREFUSED):
		return "refused", nil
	case errors.Is(err, unix.ECONNRESET):
		return "reset", nil
	case errors.Is(err, unix.EHOSTUNREACH), errors.Is(err, unix.EACCES):
		return "unreachable", nil
	case ctx.Err() != nil:
		return Silence, nil
	}
	return "", err
}
