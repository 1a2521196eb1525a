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
	queues map[string][]*Holder // the first holds the lock
}

// A Holder is one session's stake in a set of locks.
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

// NewHolder makes a holder. Notify reports each lock that it gains after
// waiting, or has stolen from it. It must not block or use the locks.
func (l *Locks) NewHolder(notify func(name string, held bool)) *Holder {
	return &Holder{locks: l, notify: notify, requests: map[string]request{}}
}

func (h *Holder) request(name string, how request) *data.Error {
	switch {
	case !data.IsIdentifier(name):
		return data.Errorf(data.TagSyntax, "lock name %q is not an identifier", name)
	case h.requests[name] != 0:
		return data.Errorf(data.TagSyntax, "lock %s is already requested; unlock it first", name)
	case len(h.requests) == MaxLocks:
		return data.Errorf(data.TagResources, "a session may request at most %d locks", MaxLocks)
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
		return data.Errorf(data.TagSyntax, "lock %q was not requested", name)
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
