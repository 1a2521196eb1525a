package packet

import (
	"sync"
	"time"

	"ovngo/internal/agenda"
)

// A Service speaks one protocol, with settings, state and timers of its own.
// Its methods and handlers all run on the goroutine of [Handlers.Run].
type Service interface {
	// attach is called once, to register handlers and keep h for sending.
	attach(h *Handlers)
	// tick takes in the service's feeds and does what is due. It returns when it
	// next has work, or the zero time. It is called around every packet, so it
	// must cost next to nothing when there is nothing to do.
	tick(now time.Time) (next time.Time)
}

// tick gives every service its turn, and returns the earliest deadline.
func (h *Handlers) tick() (next time.Time) {
	defer h.survive("a service's timer")
	now := h.now()
	for _, s := range h.config.Services {
		next = agenda.Earlier(next, s.tick(now))
	}
	return next
}

// A Feed carries the changes of a map from one goroutine to another: settings
// from the rules to a service, or findings back. Changes to one key merge, so
// a Feed never holds more than the keys that have changed.
type Feed[K comparable, V any] struct {
	wake    chan<- struct{}
	mu      sync.Mutex
	changes map[K]*V
}

// NewFeed returns a feed that offers a token to wake after each change. A nil channel gets none.
func NewFeed[K comparable, V any](wake chan<- struct{}) *Feed[K, V] { return &Feed[K, V]{wake: wake} }

// Set gives k a value, which neither side may alter afterwards.
func (f *Feed[K, V]) Set(k K, v V) { f.change(k, &v) }

// Delete removes k.
func (f *Feed[K, V]) Delete(k K) { f.change(k, nil) }

func (f *Feed[K, V]) change(k K, v *V) {
	f.mu.Lock()
	if f.changes == nil {
		f.changes = map[K]*V{}
	}
	f.changes[k] = v
	f.mu.Unlock()
	select {
	case f.wake <- struct{}{}:
	default:
	}
}

// Take returns the changes since the last call. A nil value is a key that has gone.
func (f *Feed[K, V]) Take() map[K]*V {
	f.mu.Lock()
	defer f.mu.Unlock()
	changes := f.changes
	f.changes = nil
	return changes
}

// TakeInto applies the changes since the last call to a map.
func (f *Feed[K, V]) TakeInto(m map[K]V) {
	for k, v := range f.Take() {
		if v == nil {
			delete(m, k)
		} else {
			m[k] = *v
		}
	}
}
