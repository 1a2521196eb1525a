package cluster

import (
	"context"
	"slices"
	"sync"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
)

// forwarder sends this member's requests to the leader, which may be itself, so that each runs at most once.
//
// A request is good for one term. Within it the leader knows a repeat by its id.
// It is sent in a later term only when this member has applied an entry of that
// term without having met the request's own, which proves that it never ran.
type forwarder struct {
	n    *Node
	wake chan struct{}

	mu          sync.Mutex
	term        uint64 // of the last entry applied
	lastID      uint64
	outstanding []*pending // in order of id
	bytes       int
	sent        int // how many of outstanding
	sentTo      uint64
	room        chan struct{} // closed when one of them ends; nil unless someone waits
}

type pending struct {
	id       uint64
	body     []byte
	everSent bool
	done     chan struct{}
	answer   core.Answer
	err      error
}

func (f *forwarder) init(n *Node) {
	f.n, f.wake, f.term = n, make(chan struct{}, 1), n.storage.start.applied.term
}

func refuse(err error) func(context.Context) (core.Answer, error) {
	return func(context.Context) (core.Answer, error) { return core.Answer{}, err }
}

func (f *forwarder) submit(body []byte) func(context.Context) (core.Answer, error) {
	if len(body) > maxRequestBytes {
		return refuse(data.Errorf(data.TagResources, "a transaction in a cluster may have at most %d bytes", maxRequestBytes))
	}
	touch, p := f.n.standing.touch(), &pending{body: body, done: make(chan struct{})}
	for full := f.add(touch, p); full != nil; full = f.add(touch, p) {
		if !await(touch, full) {
			return refuse(ovsdb.ErrDisconnected)
		}
	}
	return func(ctx context.Context) (core.Answer, error) {
		select {
		case <-p.done:
			return p.answer, p.err
		case <-touch.Done():
			return core.Answer{}, ovsdb.ErrDisconnected
		case <-ctx.Done():
			return core.Answer{}, ctx.Err()
		}
	}
}

// add queues p, or else returns what to wait for.
func (f *forwarder) add(touch context.Context, p *pending) (full <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if touch.Err() != nil {
		return touch.Done()
	}
	if len(f.outstanding) >= maxOutstanding || f.bytes >= maxOutstandingBytes {
		if f.room == nil {
			f.room = make(chan struct{})
		}
		return f.room
	}
	f.lastID++
	p.id, f.outstanding, f.bytes = f.lastID, append(f.outstanding, p), f.bytes+len(p.body)
	signal(f.wake)
	return nil
}

// transact runs an in-process transaction, or one that the leader completes.
func (f *forwarder) transact(ctx context.Context, body []byte) error {
	answer, err := f.submit(body)(ctx)
	if err != nil {
		return err
	}
	return answer.Refusal()
}

func (f *forwarder) pump() error {
	for await(f.n.ctx, f.wake) {
		reign := *f.n.consensus.reign.Load()
		for _, e := range f.takeUnsent(reign) {
			if reign.leader == f.n.id {
				f.n.machine.enqueue(e)
			} else {
				f.n.transport.send(reign.leader, bulkLane, e.frame())
			}
		}
	}
	return nil
}

func (f *forwarder) takeUnsent(r reign) (unsent []envelope) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for ; r.leader != 0 && r.term == f.term && f.sent < len(f.outstanding); f.sent++ {
		p := f.outstanding[f.sent]
		e := envelope{term: r.term, origin: f.n.boot, id: p.id, body: p.body}
		if p.everSent = true; f.sent > 0 {
			e.after = f.outstanding[f.sent-1].id
		}
		unsent, f.sentTo = append(unsent, e), r.leader
	}
	return unsent
}

// resend is for when something on its way to a member may have been lost. That may be
// while no leader is known, and the same one may then turn out to have led all along.
func (f *forwarder) resend(to uint64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if to == f.sentTo {
		f.sent = 0
		signal(f.wake)
	}
}

func (f *forwarder) enterTerm(term uint64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.term, f.sent = term, 0
	for _, p := range f.outstanding {
		p.everSent = false
	}
	signal(f.wake)
}

// answer ends the oldest request, since the log has them in order. Any other id is of one that was abandoned.
func (f *forwarder) answer(id uint64, answer core.Answer) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.outstanding) > 0 && f.outstanding[0].id == id {
		f.end(f.outstanding[0], answer, nil)
		f.outstanding[0], f.outstanding, f.sent = nil, f.outstanding[1:], max(f.sent-1, 0)
	}
}

// abandon gives up all requests, if the outcome of any cannot be known.
func (f *forwarder) abandon(which func(*pending) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if slices.ContainsFunc(f.outstanding, which) {
		for _, p := range f.outstanding {
			f.end(p, core.Answer{}, ovsdb.ErrDisconnected)
		}
		f.outstanding, f.sent = nil, 0
	}
}

func (f *forwarder) end(p *pending, answer core.Answer, err error) {
	f.bytes -= len(p.body)
	p.body, p.answer, p.err = nil, answer, err
	close(p.done)
	if f.room != nil {
		close(f.room)
		f.room = nil
	}
}
