package core

import (
	"maps"
	"slices"
	"sync"

	"ovngo/ovsdb/internal/data"
)

// MaxLocks is the most locks that one holder may hold or wait for.
const MaxLocks = 1000

// Locks are the named locks of RFC 7047, section 4.1.8. The zero value has none.
type Locks struct {
	mu     sync.Mutex
	queues map[string][]*Holder      // the first holds the lock
	shared func(LockNotifier) Locker // in a cluster, which keeps the queues instead
}

// A LockNotifier is told of each lock that is gained after waiting, or lost. It must not block or use the locks.
type LockNotifier = func(name string, held bool)

// An Owner says which locks a transaction may assert.
type Owner interface{ Holds(name string) bool }

// A Locker is one session's stake in a set of locks: a Holder, or a cluster's like of one.
type Locker interface {
	Owner
	Lock(name string) (bool, *data.Error)
	// Queue is Lock for a caller that must not wait for the answer.
	Queue(name string) *data.Error
	Steal(name string) *data.Error
	Unlock(name string) *data.Error
	Status() (held, waiting, stolen []string)
	Close()
}

// NewLocker makes a session's stake.
func (l *Locks) NewLocker(notify LockNotifier) Locker {
	if l.shared != nil {
		return l.shared(notify)
	}
	return l.NewHolder(notify)
}

// CheckLockRequest refuses a bad name, a second request for it, or one request too many.
func CheckLockRequest(name string, requested bool, requests int) *data.Error {
	switch {
	case !data.IsIdentifier(name):
		return data.Errorf(data.TagSyntax, "lock name %q is not an identifier", name)
	case requested:
		return data.Errorf(data.TagSyntax, "lock %s is already requested; unlock it first", name)
	case requests == MaxLocks:
		return data.Errorf(data.TagResources, "a session may request at most %d locks", MaxLocks)
	}
	return nil
}

// NotRequested refuses to unlock what was never asked for.
func NotRequested(name string) *data.Error {
	return data.Errorf(data.TagSyntax, "lock %q was not requested", name)
}

// A Holder is the Locker of a server that stands alone.
type Holder struct {
	locks    *Locks
	notify   func(name string, held bool)
	requests map[string]request // under locks.mu
}

type request uint8

const (
	byLock request = iota + 1
	bySteal
	lost // stolen from a thief, who does not queue
)

// NewHolder makes a holder.
func (l *Locks) NewHolder(notify LockNotifier) *Holder {
	return &Holder{locks: l, notify: notify, requests: map[string]request{}}
}

func (h *Holder) request(name string, how request) *data.Error {
	if err := CheckLockRequest(name, h.requests[name] != 0, len(h.requests)); err != nil {
		return err
	}
	if h.locks.queues == nil {
		h.locks.queues = map[string][]*Holder{}
	}
	h.requests[name] = how
	return nil
}

// Lock joins the queue for a lock, and reports whether it is held at once.
func (h *Holder) Lock(name string) (bool, *data.Error) {
	l := h.locks
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := h.request(name, byLock); err != nil {
		return false, err
	}
	l.queues[name] = append(l.queues[name], h)
	return h.holds(name), nil
}

// Queue joins the queue for a lock.
func (h *Holder) Queue(name string) *data.Error {
	_, err := h.Lock(name)
	return err
}

// Steal takes a lock at once. An owner that had queued for it is next in line.
func (h *Holder) Steal(name string) *data.Error {
	l := h.locks
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := h.request(name, bySteal); err != nil {
		return err
	}
	queue := l.queues[name]
	if len(queue) > 0 {
		victim := queue[0]
		if victim.requests[name] == bySteal {
			victim.requests[name], queue = lost, queue[1:]
		}
		victim.notify(name, false)
	}
	l.queues[name] = append([]*Holder{h}, queue...)
	return nil
}

// Unlock gives up a lock, or the wait for it.
func (h *Holder) Unlock(name string) *data.Error {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	if h.requests[name] == 0 {
		return NotRequested(name)
	}
	h.release(name)
	return nil
}

func (h *Holder) release(name string) {
	held := h.holds(name)
	delete(h.requests, name)
	queue := slices.DeleteFunc(h.locks.queues[name], func(other *Holder) bool { return other == h })
	if h.locks.queues[name] = queue; len(queue) == 0 {
		delete(h.locks.queues, name)
	} else if held {
		queue[0].notify(name, true)
	}
}

// Holds reports whether h holds the lock.
func (h *Holder) Holds(name string) bool {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	return h.holds(name)
}

func (h *Holder) holds(name string) bool {
	queue := h.locks.queues[name]
	return len(queue) > 0 && queue[0] == h
}

// Status lists the requested locks, in order of name.
func (h *Holder) Status() (held, waiting, stolen []string) {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(h.requests)) {
		switch {
		case h.holds(name):
			held = append(held, name)
		case h.requests[name] == lost:
			stolen = append(stolen, name)
		default:
			waiting = append(waiting, name)
		}
	}
	return held, waiting, stolen
}

// Close gives up every lock.
func (h *Holder) Close() {
	h.locks.mu.Lock()
	defer h.locks.mu.Unlock()
	for name := range h.requests {
		h.release(name)
	}
}
