package ovsdb

import (
	"context"
	"slices"
	"sync/atomic"

	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
)

// A localSession follows a database in the same process. It is handed the
// database's own rows, whole, whichever columns it asked for.
type localSession struct {
	db        *core.Database
	tables    []*Table
	watcher   *core.Watcher
	holder    core.Locker
	options   core.TransactOptions
	ready     chan struct{}
	unpin     func()
	unobserve func()
	closed    atomic.Bool
}

// Open starts a session. It panics if the subscription has a table twice or from
// another Schema, or a lock whose name is not an identifier.
func (db *Database) Open(sub Subscription) Session {
	s := &localSession{db: db.core(), ready: make(chan struct{}, 1)}
	watch := core.WatchOptions{Notify: s.signal, Ahead: sub.Ahead}
	for _, t := range sub.Tables {
		s.tables = append(s.tables, t.Table)
		watch.Tables = append(watch.Tables, core.Selection{Table: t.Table, Where: data.ClausesOf(t.Table, t.Where)})
	}
	s.watcher = s.db.Watch(watch)
	s.holder = s.db.Locks().NewLocker(func(string, bool) { s.signal() })
	if sub.Lock != "" {
		if err := s.holder.Queue(sub.Lock); err != nil {
			panic("ovsdb: " + err.Details())
		}
	}
	s.options = core.TransactOptions{Name: sub.Name, Lock: sub.Lock, Holder: s.holder, Ahead: sub.Ahead}
	s.unpin, s.unobserve = s.db.Pin(), s.db.Observe(s.signal)
	s.signal()
	return s
}

func (s *localSession) signal() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

func (s *localSession) Ready() <-chan struct{} { return s.ready }

func (s *localSession) Take() Update {
	// The lock comes first, so that whoever sees it held also sees all that its last holder wrote.
	locked, connected := s.holder.Holds(s.options.Lock), s.db.Standing().Connected
	return Update{Changes: s.watcher.Take().Changes, Synced: connected && !s.closed.Load(), Locked: locked}
}

func (s *localSession) SetConditions(t *Table, where []Condition) {
	if !slices.Contains(s.tables, t) {
		panic("ovsdb: table " + t.Name() + " is not in the subscription")
	}
	s.watcher.SetConditions(core.Selection{Table: t, Where: data.ClausesOf(t, where)})
	s.signal()
}

func (s *localSession) Transact(ctx context.Context, t *Transaction) error {
	if s.closed.Load() {
		return ErrClosed
	}
	return s.db.Transact(ctx, t, s.options)
}

func (s *localSession) Close() {
	if s.closed.Swap(true) {
		return
	}
	s.watcher.Close()
	if s.options.Ahead {
		_ = s.db.Flush(context.Background()) // for the lock's next holder; Store.Err reports a failure
	}
	s.holder.Close()
	s.unobserve()
	s.unpin()
}
