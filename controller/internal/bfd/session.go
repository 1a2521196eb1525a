package bfd

import (
	"math/rand/v2"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/internal/agenda"
)

// slowInterval is the least between packets while a session is not up (RFC 5880, 6.8.3).
const slowInterval = time.Second

// Config is what the operator chooses.
type Config struct {
	Enabled       bool
	Discriminator uint32
	MinTx, MinRx  time.Duration // MinRx is zero to ask for no packets
	DetectMult    uint8
}

type timers struct{ tx, rx time.Duration }

// Session has the variables of RFC 5880, 6.8.1.
type Session struct {
	config     Config
	state      State
	diagnostic layers.BFDDiagnostic

	// advertised is what packets say. While the peer has yet to acknowledge that,
	// agreed differs, and the more cautious of the two applies (6.8.3).
	advertised, agreed timers
	polling            bool

	remote            Control // the last packet, or zero once the peer is silent
	remoteMinRx       time.Duration
	lastHeard         time.Time
	lastSent          time.Time
	jitter            float64
	owesFinal, urgent bool
}

// NewSession returns a session whose first packet is due at once.
func NewSession(c Config) *Session {
	s := &Session{state: Down, remoteMinRx: time.Microsecond}
	s.Configure(c)
	return s
}

// State returns the session's state.
func (s *Session) State() State { return s.state }

// Configure changes the settings of a running session.
func (s *Session) Configure(c Config) {
	s.config = c
	switch {
	case !c.Enabled:
		s.enter(AdminDown, layers.BFDDiagnosticAdminDown)
	case s.state == AdminDown:
		s.enter(Down, layers.BFDDiagnosticNone)
	}
	s.advertise()
}

func (s *Session) enter(state State, why layers.BFDDiagnostic) {
	if state != s.state {
		s.state, s.diagnostic, s.urgent = state, why, true
		s.advertise()
	}
}

// advertise starts a poll sequence (6.5) if the timers should change. A change
// waits for the end of the one before, whose Final would otherwise pass for its own.
func (s *Session) advertise() {
	wanted := timers{s.config.MinTx, s.config.MinRx}
	switch {
	case s.state != Up:
		wanted.tx = max(wanted.tx, slowInterval)
		s.advertised, s.agreed, s.polling = wanted, wanted, false
	case !s.polling && wanted != s.advertised:
		s.advertised, s.polling = wanted, true
	}
}

// Receive takes in a packet that has passed Parse (6.8.6). It reports false if that is of another session.
func (s *Session) Receive(c Control, now time.Time) bool {
	if c.YourDiscriminator != 0 && uint32(c.YourDiscriminator) != s.config.Discriminator {
		return false
	}
	c.BaseLayer = layers.BaseLayer{} // or the session would keep the whole frame
	s.remote, s.remoteMinRx, s.lastHeard = c, duration(c.RequiredMinRxInterval), now
	if c.Final && s.polling {
		s.agreed, s.polling = s.advertised, false
		s.advertise()
	}
	switch {
	case s.state == AdminDown:
		return true
	case c.State == AdminDown, c.State == Down && s.state == Up:
		s.enter(Down, layers.BFDDiagnosticNeighborSignalDown)
	case c.State == Down:
		s.enter(Init, s.diagnostic)
	case c.State == Init, s.state == Init:
		s.enter(Up, layers.BFDDiagnosticNone)
	}
	s.owesFinal = s.owesFinal || c.Poll
	return true
}

// expiry is the end of the detection time (6.8.4), or zero if nothing is awaited.
func (s *Session) expiry() time.Time {
	rx := max(s.advertised.rx, s.agreed.rx)
	if s.remote.MyDiscriminator == 0 || s.advertised.rx == 0 {
		return time.Time{}
	}
	return s.lastHeard.Add(time.Duration(s.remote.DetectMultiplier) * max(rx, duration(s.remote.DesiredMinTxInterval)))
}

// nextSend is when the next periodic packet is due (6.8.7), or zero if the peer wants none.
func (s *Session) nextSend() time.Time {
	onDemand := s.remote.Demand && s.state == Up && s.remote.State == Up && !s.polling
	if s.remoteMinRx == 0 || onDemand {
		return time.Time{}
	}
	period := max(min(s.advertised.tx, s.agreed.tx), s.remoteMinRx)
	return s.lastSent.Add(time.Duration(float64(period) * s.jitter))
}

// Advance brings the session to the present. It returns the packet to send, if
// any, and when to call again, unless Receive or Configure is called before.
func (s *Session) Advance(now time.Time) (send *Control, next time.Time) {
	if at := s.expiry(); !at.IsZero() && !now.Before(at) {
		s.remote, s.remoteMinRx = Control{}, time.Microsecond // a peer that returns must hear of this end
		if s.state == Init || s.state == Up {
			s.enter(Down, layers.BFDDiagnosticTimeExpired)
		}
	}
	at := s.nextSend()
	if s.owesFinal || s.urgent || s.lastSent.IsZero() || !at.IsZero() && !now.Before(at) {
		send = s.control()
		s.lastSent, s.jitter, s.owesFinal, s.urgent = now, s.drawJitter(), false, false
	}
	return send, agenda.Earlier(s.expiry(), s.nextSend())
}

func (s *Session) drawJitter() float64 {
	if s.config.DetectMult == 1 {
		return 0.75 + 0.15*rand.Float64()
	}
	return 0.75 + 0.25*rand.Float64()
}

// control never sets both Poll and Final (6.5).
func (s *Session) control() *Control {
	return &Control{
		Version: version, Diagnostic: s.diagnostic, State: s.state, Poll: s.polling && !s.owesFinal, Final: s.owesFinal,
		DetectMultiplier: layers.BFDDetectMultiplier(s.config.DetectMult),
		MyDiscriminator:  layers.BFDDiscriminator(s.config.Discriminator), YourDiscriminator: s.remote.MyDiscriminator,
		DesiredMinTxInterval: interval(s.advertised.tx), RequiredMinRxInterval: interval(s.advertised.rx),
	}
}
