package openflow

import (
	"context"
	"fmt"
	"time"
)

const (
	minReconnectDelay = 10 * time.Millisecond
	maxReconnectDelay = 500 * time.Millisecond

	// tlvRetryDelay spaces attempts to drop a mapping. The switch lets go of one some time after the last flow that
	// used it, and does not say when.
	tlvRetryDelay = 500 * time.Millisecond
)

// Run connects, and reconnects, until ctx ends. It leaves the bridge as it is. Only one Run may be active.
func (s *Switch) Run(ctx context.Context) {
	if s.running.Swap(true) {
		panic("openflow: Switch.Run is already running")
	}
	defer s.running.Store(false)
	for delay := minReconnectDelay; ctx.Err() == nil; delay = min(2*delay, maxReconnectDelay) {
		began := time.Now()
		s.reportDown(ctx, s.serve(ctx))
		if time.Since(began) > maxReconnectDelay {
			delay = minReconnectDelay
		}
		s.takeCommitted() // so that removals do not pile up while the switch is away
		select {
		case <-ctx.Done():
		case <-time.After(delay):
		}
	}
}

// reportDown tells of a failure, unless it is the same as the last.
func (s *Switch) reportDown(ctx context.Context, err error) {
	if last := s.Status().Err; last != nil && last.Error() == err.Error() {
		return
	}
	if ctx.Err() == nil {
		s.log.Warn("no OpenFlow connection; retrying", "error", err)
	}
	s.publish(func(st *Status) { st.Connected, st.Err = false, err })
}

// serve runs one pair of connections and returns why it ended.
func (s *Switch) serve(ctx context.Context) error {
	packets, err := s.dialPackets(ctx)
	if err != nil {
		return err
	}
	defer packets.Close()
	flows, err := Dial(ctx, s.target)
	if err != nil {
		return err
	}
	defer flows.Close()
	s.packetConn.Store(packets)
	defer s.packetConn.Store(nil)
	s.counts.connections.Add(1)
	s.log.Info("OpenFlow connection is up")
	s.publish(func(st *Status) { st.Connected, st.Err = true, nil })

	defer func() { s.state.reread = true }()
	for {
		if err := s.reconcile(ctx, flows); err != nil {
			return err
		}
		var retry, idle <-chan time.Time
		interval := time.Duration(s.probe.Load())
		if interval > 0 {
			idle = time.After(interval)
		}
		if s.state.tlvs.unsettled {
			retry = time.After(tlvRetryDelay)
		}
		select {
		case <-s.wake:
		case <-retry:
			s.state.tlvs.due = true
		case <-idle:
			if err := probe(ctx, flows, interval); err != nil {
				return err
			}
		case <-flows.done:
			return flows.err()
		case <-packets.done:
			return packets.err()
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// probe is never used during a change, which may rightly keep the switch busy for longer.
func probe(ctx context.Context, c *Conn, patience time.Duration) error {
	ctx, cancel := context.WithTimeoutCause(ctx, patience, fmt.Errorf("no response to inactivity probe after %v", patience))
	defer cancel()
	return c.query(ctx, func(*batch) {}, func(message) error { return nil })
}

func (s *Switch) reconcile(ctx context.Context, c *Conn) error {
	s.takeCommitted()
	generation := s.state.generation
	if generation == 0 {
		return nil
	}
	if err := s.state.apply(ctx, c); err != nil {
		return err
	}
	if refused, changed := s.state.refusals(); changed || generation != s.Status().Confirmed {
		s.publish(func(st *Status) { st.Confirmed, st.Refused = generation, refused })
	}
	return nil
}
