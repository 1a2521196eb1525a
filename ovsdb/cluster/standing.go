package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// standing is whether this member is in touch with a quorum. At its start, and when it is back
// but behind, it is neither connected nor cut off: requests wait, and sessions are not synced.
type standing struct {
	n       *Node
	contact chan struct{} // signalled when there is a leader to catch up with

	mu        sync.Mutex
	connected bool
	inTouch   context.Context // ends when the member is cut off
	loseTouch context.CancelFunc
	observers map[*func()]struct{}
}

func (s *standing) init(n *Node) {
	s.n, s.contact, s.observers = n, make(chan struct{}, 1), map[*func()]struct{}{}
	s.inTouch, s.loseTouch = context.WithCancel(n.ctx)
}

func (s *standing) get() core.Standing {
	s.mu.Lock()
	defer s.mu.Unlock()
	cutOff := s.inTouch.Err() != nil
	return core.Standing{Cluster: s.n.identity.Cluster, Member: s.n.identity.Member, Connected: s.connected && !cutOff, CutOff: cutOff}
}

func (s *standing) observe(notify func()) (stop func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.observers[&notify] = struct{}{}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.observers, &notify)
	}
}

func (s *standing) touch() context.Context {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.inTouch
}

// whileInTouch returns a context that also ends when the member is cut off or stops.
func (s *standing) whileInTouch(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(s.touch(), cancel)
	return ctx, func() { stop(); cancel() }
}

// noteSilence is told at each tick for how long no leader has reported, and for how long the member has run.
func (s *standing) noteSilence(silence, uptime uint64) {
	if silence > absentTicks && uptime%upkeepTicks == 0 {
		s.n.transport.knock()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	switch silent, wasCutOff := min(silence, uptime) >= cutOffTicks, s.inTouch.Err() != nil; {
	case silent && !wasCutOff:
		s.n.log.Warn("out of touch with a quorum of the cluster: this member takes no requests until it is back")
		s.loseTouch()
		s.n.forwarder.abandon(func(*pending) bool { return true })
		s.set(false)
	case !silent && wasCutOff:
		s.inTouch, s.loseTouch = context.WithCancel(s.n.ctx)
		s.set(false)
	}
	if !s.connected && silence <= absentTicks {
		signal(s.contact)
	}
}

func (s *standing) set(connected bool) {
	s.connected = connected
	for notify := range s.observers {
		(*notify)()
	}
}

// keep counts the member as connected only once it has caught up, so that nobody acts on its old rows or locks.
func (s *standing) keep() error {
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.set(false)
	}()
	for await(s.n.ctx, s.contact) {
		touch := s.touch()
		if s.get().Connected || s.n.CatchUp(touch) != nil {
			continue
		}
		err := s.n.introduceSelf(touch)
		if refusal, ok := errors.AsType[*ovsdb.Error](err); ok {
			return fmt.Errorf("the cluster cannot take this member as %s: %w", s.n.config.Name, refusal)
		}
		s.mu.Lock()
		if err == nil && touch.Err() == nil {
			s.n.log.Info("in touch with the cluster, and up to date")
			s.set(true)
		}
		s.mu.Unlock()
	}
	return nil
}
