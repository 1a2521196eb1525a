package packet

import (
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
)

// A Backend is a TCP or UDP service behind a port of this chassis.
type Backend struct {
	Datapath, Port uint32 // tunnel keys
	Address        netip.AddrPort
	Protocol       layers.IPProtocol
}

// A HealthCheck says how to probe a backend.
type HealthCheck struct {
	MAC, SourceMAC [6]byte
	Source         netip.Addr
	// Interval is the pause after each result, and Timeout the wait for an answer.
	Interval, Timeout time.Duration
	// Successes and Failures are how many results in a row decide.
	Successes, Failures int
}

// HealthChecker is the service that probes backends. It gives no verdict on one
// until it has seen enough, so a restart leaves the stored status alone.
type HealthChecker struct {
	checks *Feed[Backend, HealthCheck]
	online *Feed[Backend, bool]

	h        *Handlers
	patients map[Backend]*patient
	due      agenda.Agenda[Backend]
}

type patient struct {
	HealthCheck
	probe   *probe // nil between probes
	healthy bool   // the last result
	streak  int    // how often it has come in a row
	told    *bool  // the last verdict
}

// A probe is told from earlier ones by its source port and TCP sequence number.
type probe struct {
	port     uint16
	sequence uint32
}

// The dynamic ports of RFC 6335, 6.
const firstDynamicPort, dynamicPorts = 49152, 16384

// NewHealthChecker returns a service that reports in online on the backends in checks.
func NewHealthChecker(checks *Feed[Backend, HealthCheck], online *Feed[Backend, bool]) *HealthChecker {
	return &HealthChecker{checks: checks, online: online, patients: map[Backend]*patient{}}
}

func (c *HealthChecker) attach(h *Handlers) {
	c.h, h.handlers[layout.OpcodeServiceCheck] = h, c.handle
}

func (c *HealthChecker) tick(now time.Time) time.Time {
	for b, check := range c.checks.Take() {
		c.configure(b, check, now)
	}
	for b := range c.due.Due(now) {
		if p := c.patients[b]; p.probe == nil {
			c.start(b, p, now)
		} else {
			c.conclude(b, p, b.Protocol == layers.IPProtocolUDP, now) // an open UDP port need not answer
		}
	}
	return c.due.Next()
}

func (c *HealthChecker) configure(b Backend, check *HealthCheck, now time.Time) {
	switch p := c.patients[b]; {
	case check == nil:
		delete(c.patients, b)
		c.due.Cancel(b)
		c.online.Delete(b)
	case p == nil:
		c.patients[b] = &patient{HealthCheck: *check}
		c.due.Set(b, now)
	case p.HealthCheck != *check:
		p.HealthCheck, p.probe = *check, nil
		c.due.Set(b, now)
	}
}

func (c *HealthChecker) start(b Backend, p *patient, now time.Time) {
	p.probe = &probe{uint16(firstDynamicPort + rand.N(dynamicPorts)), rand.Uint32()}
	c.due.Set(b, now.Add(p.Timeout))
	c.send(b, p, false)
}

func (c *HealthChecker) conclude(b Backend, p *patient, healthy bool, now time.Time) {
	if healthy != p.healthy {
		p.healthy, p.streak = healthy, 0
	}
	p.probe, p.streak = nil, p.streak+1
	c.due.Set(b, now.Add(p.Interval))
	enough := p.Failures
	if healthy {
		enough = p.Successes
	}
	if p.streak >= enough && (p.told == nil || *p.told != healthy) {
		p.told = &healthy
		c.online.Set(b, healthy)
	}
}

// handle takes an answer only from the backend's own port, and only to the probe that is under way.
func (c *HealthChecker) handle(r request) error {
	a, err := readProbeAnswer(r.packet)
	if err != nil {
		return err
	}
	b := Backend{r.datapath(), r.key(layout.InPort), a.backend, a.protocol}
	p := c.patients[b]
	if p == nil || p.probe == nil || a.port != p.probe.port || b.Protocol == layers.IPProtocolTCP && a.acknowledged != p.probe.sequence+1 {
		return nil
	}
	if a.open && b.Protocol == layers.IPProtocolTCP {
		c.send(b, p, true)
	}
	c.conclude(b, p, a.open, c.h.now())
	return nil
}
