package packet

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
	"ovngo/openflow"
)

// A router that starts to advertise, or has news, sends its first few
// advertisements sooner than the rest (RFC 4861, 6.2.4 and 10).
const (
	initialAdvertisements = 3
	maxInitialInterval    = 16 * time.Second
)

// A Periodic is what a router port advertises unasked, and how often.
type Periodic struct {
	MAC                      [6]byte
	Source                   netip.Addr
	Message                  string // ICMPv6, without its checksum
	MinInterval, MaxInterval time.Duration
	// LocalOnly is for a port that is on every chassis, each of which serves its own guests.
	LocalOnly bool
}

// Advertiser sends router advertisements, solicited and periodic.
type Advertiser struct {
	h        *Handlers
	settings *Feed[SwitchPort, Periodic]
	ports    map[SwitchPort]*advertising
	due      agenda.Agenda[SwitchPort]
}

type advertising struct {
	Periodic
	sent int
}

// NewAdvertiser takes the periodic advertisements, by the switch port that their router is behind.
func NewAdvertiser(settings *Feed[SwitchPort, Periodic]) *Advertiser {
	return &Advertiser{settings: settings, ports: map[SwitchPort]*advertising{}}
}

func (a *Advertiser) attach(h *Handlers) {
	a.h, h.handlers[layout.OpcodePutRA] = h, h.answer(answerSolicitation)
}

// answerSolicitation takes the advertisement from the flow.
func answerSolicitation(r request, f frame) ([]byte, error) {
	switch {
	case !f.src.Is6() || f.protocol != layers.IPProtocolICMPv6 || f.laterFragment:
		return nil, errProtocol
	case len(f.transport) < icmpHeader:
		return nil, errTruncated
	case f.transport[0] != layers.ICMPv6TypeRouterSolicitation:
		return nil, errProtocol
	}
	return f.withICMP6(r.arguments)
}

func (a *Advertiser) tick(now time.Time) time.Time {
	for port, settings := range a.settings.Take() {
		switch old := a.ports[port]; {
		case settings == nil:
			delete(a.ports, port)
			a.due.Cancel(port)
		case old == nil || old.Periodic != *settings:
			a.ports[port] = &advertising{Periodic: *settings}
			a.due.Set(port, now)
		}
	}
	for port := range a.due.Due(now) {
		p := a.ports[port]
		a.advertise(port, p.Periodic)
		wait := p.MinInterval + rand.N(p.MaxInterval-p.MinInterval+1)
		if p.sent++; p.sent < initialAdvertisements {
			wait = min(wait, maxInitialInterval)
		}
		a.due.Set(port, now.Add(wait))
	}
	return a.due.Next()
}

func (a *Advertiser) advertise(port SwitchPort, p Periodic) {
	packet, err := frame{ethSrc: p.MAC, src: p.Source}.toGroup(netip.IPv6LinkLocalAllNodes()).withICMP6([]byte(p.Message))
	if err != nil {
		a.h.fault(err)
		return
	}
	actions := port.enter()
	if p.LocalOnly {
		actions = actions.Then(openflow.Load(layout.FlagLocalOnly, openflow.Uint(1)))
	}
	a.h.send(packet, actions.Then(openflow.Resubmit(layout.TableIngress)))
}
