package cluster

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
)

// locks keeps the roster's claims of this member in line with what its sessions
// want. That also clears those of an earlier run, and queues again after a revocation.
type locks struct {
	n       *Node
	changed chan struct{}

	mu     sync.Mutex
	wanted map[ovsdb.UUID]*claim
	owners lockOwners
}

type claim struct {
	id         ovsdb.UUID
	holder     *holder
	name, lock string
	thief      bool
	asking     bool  // its session is waiting for the first answer
	held       bool  // as its session was told
	thefts     int64 // likewise
}

// A holder is one session's stake. Its claims are under locks.mu.
type holder struct {
	locks    *locks
	database string
	notify   core.LockNotifier
	claims   map[string]*claim
}

func (l *locks) init(n *Node) {
	l.n, l.changed, l.wanted = n, make(chan struct{}, 1), map[ovsdb.UUID]*claim{}
}

func (l *locks) keep() error {
	wake := func() { signal(l.changed) }
	watcher := l.n.roster().Watch(core.WatchOptions{Tables: []core.Selection{{Table: claimTable}}, Notify: wake})
	defer watcher.Close()
	defer l.review() // a member that has stopped holds nothing
	defer l.n.standing.observe(wake)()
	for more := true; more; more = await(l.n.ctx, l.changed) {
		watcher.Take()
		l.review()
		l.repair(l.n.ctx)
	}
	return nil
}

func (l *locks) owns(c *claim) (held bool, thefts int64) {
	roster := l.n.roster().Snapshot()
	return l.n.standing.get().Connected && l.owners.holds(roster, c.lock, c.id), claimRow{roster.Row(claimTable, c.id)}.thefts()
}

func (c *claim) tell(held bool) {
	if held != c.held && !c.asking {
		c.held = held
		c.holder.notify(c.name, held)
	}
}

// review tells the sessions what they have gained and lost.
func (l *locks) review() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, c := range l.wanted {
		held, thefts := l.owns(c)
		if thefts != c.thefts {
			c.tell(false)
		}
		c.thefts = thefts
		c.tell(held)
	}
}

// repair waits for its requests. One that fails is tried again when the member is back in touch, or the claims change.
func (l *locks) repair(ctx context.Context) {
	if !l.n.standing.get().Connected {
		return
	}
	var unwanted ovsdb.Transaction
	var requests [][]byte
	l.mu.Lock()
	roster := l.n.roster().Snapshot()
	for row := range roster.Rows(claimTable) {
		if (claimRow{row}).member() == l.n.identity.Member && l.wanted[row.UUID()] == nil {
			unwanted.Delete(claimTable, row.UUID())
		}
	}
	if unwanted.Len() > 0 {
		requests = append(requests, encodeRequest(l.n.roster(), core.Request{Transaction: &unwanted}))
	}
	for id, c := range l.wanted {
		// A session is told of a revocation before it queues again, or it might never know that another had the lock.
		if !c.asking && !c.held && !c.thief && roster.Row(claimTable, id) == nil {
			requests = append(requests, encodeClaim(c, l.n.identity.Member))
		}
	}
	l.mu.Unlock()
	for _, request := range requests {
		if err := l.n.forwarder.transact(ctx, request); errors.Is(err, ovsdb.ErrDisconnected) {
			signal(l.changed)
			pause(ctx, tick)
			return
		}
	}
}

func (h *holder) want(name string, thief, asking bool) (*claim, *data.Error) {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	if err := core.CheckLockRequest(name, h.claims[name] != nil, len(h.claims)); err != nil {
		return nil, err
	}
	c := &claim{id: ovsdb.NewUUID(), holder: h, name: name, lock: lockKey(h.database, name), thief: thief, asking: asking}
	h.claims[name], h.locks.wanted[c.id] = c, c
	return c, nil
}

func (h *holder) Queue(name string) *data.Error {
	_, err := h.want(name, false, false)
	signal(h.locks.changed)
	return err
}

func (h *holder) Lock(name string) (bool, *data.Error) { return h.ask(name, false) }

func (h *holder) Steal(name string) *data.Error {
	_, err := h.ask(name, true)
	return err
}

func (h *holder) ask(name string, thief bool) (held bool, refusal *data.Error) {
	l := h.locks
	c, refusal := h.want(name, thief, true)
	if refusal != nil {
		return false, refusal
	}
	err := l.n.forwarder.transact(l.n.ctx, encodeClaim(c, l.n.identity.Member))
	defer signal(l.changed)
	l.mu.Lock()
	defer l.mu.Unlock()
	if refusal, _ = errors.AsType[*data.Error](err); refusal == nil && err != nil && thief {
		refusal = data.Errorf(data.TagNotAllowed, "lock %s cannot be stolen while this member is out of touch with its cluster", name)
	}
	if refusal != nil {
		h.forget(c)
		return false, refusal
	}
	held, c.thefts = l.owns(c)
	c.asking, c.held = false, thief || held
	return c.held, nil
}

func (h *holder) forget(c *claim) {
	delete(h.claims, c.name)
	delete(h.locks.wanted, c.id)
}

// Unlock waits for the log, so that whoever asks next finds the lock free.
func (h *holder) Unlock(name string) *data.Error {
	l := h.locks
	l.mu.Lock()
	c := h.claims[name]
	if c != nil {
		h.forget(c)
	}
	l.mu.Unlock()
	if c == nil {
		return core.NotRequested(name)
	}
	var txn ovsdb.Transaction
	txn.Delete(claimTable, c.id)
	if l.n.changeRoster(l.n.ctx, &txn) != nil {
		signal(l.changed)
	}
	return nil
}

func (h *holder) Holds(name string) bool {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	return h.claims[name] != nil && h.claims[name].held
}

func (h *holder) Status() (held, waiting, stolen []string) {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(h.claims)) {
		switch c := h.claims[name]; {
		case c.held:
			held = append(held, name)
		case c.thief:
			stolen = append(stolen, name)
		default:
			waiting = append(waiting, name)
		}
	}
	return held, waiting, stolen
}

func (h *holder) Close() {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	for _, c := range h.claims {
		h.forget(c)
		signal(h.locks.changed)
	}
}
