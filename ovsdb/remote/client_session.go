package remote

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/replica"
	"ovngo/ovsdb/remote/internal/stream"
)

// A clientSession outlives its links. One goroutine dials, reads the link and owns the replica; it hands finished
// changes over under mu, so that Take never waits for parsing. A second sends changes of conditions.
type clientSession struct {
	client *Client
	name   string
	lock   string
	log    *slog.Logger
	ctx    context.Context
	cancel context.CancelFunc
	done   chan struct{}
	ready  chan struct{}
	forget atomic.Bool // index is to be reset

	// These belong to the reading goroutine.
	replica *replica.Replica
	lastID  ovsdb.UUID // the last commit in the replica; zero if the replica cannot be resumed
	cluster ovsdb.UUID
	index   int64  // the highest log index seen in cluster
	schema  string // the last server's
	dialect *replica.Dialect

	mu        sync.Mutex
	target    stream.Target
	interrupt context.CancelFunc // ends the attempt on target
	link      *link
	live      bool // link has delivered the initial rows
	locked    bool
	wanted    replica.Conditions
	applied   replica.Conditions // what the replica holds
	changing  bool               // a change of conditions was sent and not answered
	pending   replica.Pending
}

func newClientSession(c *Client, subscription ovsdb.Subscription) *clientSession {
	s := &clientSession{
		client: c, name: subscription.Name, lock: subscription.Lock, log: c.log,
		done: make(chan struct{}), ready: make(chan struct{}, 1),
	}
	s.replica, s.wanted = replica.New(subscription.Tables)
	s.ctx, s.cancel = context.WithCancel(context.Background())
	return s
}

func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

func (s *clientSession) Ready() <-chan struct{} { return s.ready }

func (s *clientSession) Take() ovsdb.Update {
	s.mu.Lock()
	defer s.mu.Unlock()
	return ovsdb.Update{Changes: s.pending.Take(), Synced: s.synced(), Locked: s.locked}
}

func (s *clientSession) synced() bool { return s.live && !s.changing && s.wanted.Equal(s.applied) }

// change runs f under the lock, and tells the user.
func (s *clientSession) change(f func()) {
	s.mu.Lock()
	f()
	s.mu.Unlock()
	signal(s.ready)
}

func (s *clientSession) SetConditions(t *ovsdb.Table, where []ovsdb.Condition) {
	s.mu.Lock()
	defer s.mu.Unlock()
	was := s.synced()
	s.wanted = s.wanted.With(t, where)
	if s.link != nil {
		signal(s.link.conditionsChanged)
	}
	if s.synced() && !was {
		signal(s.ready)
	}
}

func (s *clientSession) Transact(ctx context.Context, t *ovsdb.Transaction) error {
	s.mu.Lock()
	l, live := s.link, s.live
	s.mu.Unlock()
	switch {
	case s.ctx.Err() != nil:
		return ovsdb.ErrClosed
	case ctx.Err() != nil:
		return ctx.Err()
	case !live:
		return ovsdb.ErrDisconnected
	}
	params, err := l.dialect.Transaction(t, s.name, s.lock)
	if err != nil {
		return err
	}
	outcome := make(chan error, 1)
	// Half a message cannot be taken back, so giving up while the server does not read ends the connection.
	sent := context.AfterFunc(ctx, func() { l.conn.Close(errors.New("a transaction was abandoned while being sent")) })
	l.call("transact", params, func(result rawjson.Value, err error) error {
		if err == nil {
			err = replica.Outcome(result)
		}
		outcome <- err
		return nil
	})
	sent()
	select {
	case err := <-outcome:
		return err
	case <-ctx.Done():
		return ctx.Err()
	case <-l.finished:
		if len(outcome) > 0 {
			return <-outcome
		}
		return fmt.Errorf("%w: %w", ovsdb.ErrDisconnected, context.Cause(l.conn.Context()))
	}
}

func (s *clientSession) Close() {
	s.cancel()
	<-s.done
}

func (s *clientSession) currentLink() *link {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.link
}

func (s *clientSession) isLive() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.live
}

func (s *clientSession) beginAttempt(target stream.Target) (ctx context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.interrupt != nil {
		s.interrupt()
	}
	s.target = target
	ctx, s.interrupt = context.WithCancel(s.ctx)
	return ctx
}

func (s *clientSession) interruptUnless(keep func(stream.Target) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.interrupt != nil && !keep(s.target) {
		s.interrupt()
	}
}
