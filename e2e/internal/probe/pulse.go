package probe

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"strings"
	"sync"
	"time"
)

const (
	pulseInterval = 2 * time.Millisecond
	// pulseWindow keeps a stalled switch's queues from overflowing, so that a
	// busy machine delays datagrams and does not lose them.
	pulseWindow = 16
)

// A Pulse is a steady run of datagrams to a server, which answers each. None is
// sent twice, so every loss shows in the counts.
type Pulse struct {
	conn net.Conn

	mu             sync.Mutex
	sent, answered int
	answeredBy     map[string]int
	last           int // the number at which to stop, or zero
}

// StartPulse sends until the station is closed, or the pulse is ended.
func (s *Station) StartPulse(to netip.AddrPort) (*Pulse, error) {
	conn, err := s.dial(context.Background(), Call{Network: "udp", To: to}) // which sends the first
	if err != nil {
		return nil, err
	}
	s.keep(conn)
	p, closed := &Pulse{conn: conn, sent: 1, answeredBy: map[string]int{}}, make(chan struct{})
	go p.receive(closed)
	go p.send(closed)
	return p, nil
}

func (p *Pulse) receive(closed chan<- struct{}) {
	defer close(closed)
	for buffer := make([]byte, 256); ; {
		switch n, err := p.conn.Read(buffer); {
		case errors.Is(err, net.ErrClosed):
			return
		case err == nil:
			server, _, _ := strings.Cut(string(buffer[:n]), " ")
			p.mu.Lock()
			p.answered++
			p.answeredBy[server]++
			p.mu.Unlock()
		}
	}
}

func (p *Pulse) send(closed <-chan struct{}) {
	ticker := time.NewTicker(pulseInterval)
	defer ticker.Stop()
	for {
		select {
		case <-closed:
			return
		case <-ticker.C:
		}
		p.mu.Lock()
		if p.sent-p.answered < pulseWindow && (p.last == 0 || p.sent < p.last) {
			p.sent++
			_, _ = p.conn.Write([]byte("who\n")) // a failure counts as a loss
		}
		p.mu.Unlock()
	}
}

// End lets the pulse send a window's worth more, and returns how many that makes in all.
func (p *Pulse) End() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.last = p.sent + pulseWindow
	return p.last
}

// Counts returns how many datagrams have been sent and answered.
func (p *Pulse) Counts() (sent, answered int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sent, p.answered
}

// AnsweredBy returns how many datagrams one guest has answered, where several have the address.
func (p *Pulse) AnsweredBy(guest string) int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.answeredBy[guest]
}
