package core

import (
	"context"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb/internal/data"
)

// A Database is the rows of one schema. It has one writer at a time, and any number of readers.
type Database struct {
	store   *Store
	schema  *data.Schema
	locks   *Locks
	permits atomic.Pointer[func(role, identity string) Permit]

	ahead   feed // commits as they are applied
	durable feed // commits as they reach the disk

	writer   sync.Mutex
	state    *state
	head     *Snapshot     // of state, between transactions
	pending  *group        // completes when head is durable; nil if it always was
	changed  chan struct{} // closed at the next commit; nil unless a transaction is blocked
	proposed []*proposal   // in a cluster's leader, the commits in head that are not yet agreed
	sessions int           // in this process, which hold pointers into schema
	ended    error         // why no transaction can run any more
}

func newDatabase(store *Store, s *state) *Database {
	db := &Database{store: store, schema: s.rows.schema, locks: new(Locks), state: s, head: s.snapshot(nil, nil)}
	if s.shared = store.member; s.shared {
		db.locks.shared = func(notify LockNotifier) Locker { return store.newLocker(db, notify) }
		for _, t := range db.schema.Tables() {
			for row := range db.head.Rows(t) {
				data.VersionByContent(row)
			}
		}
	}
	db.ahead.reset(db.head)
	db.durable.reset(db.head)
	db.durable.history = &history{start: db.head.id}
	return db
}

// Schema returns the database's schema.
func (db *Database) Schema() *data.Schema { return db.schema }

// Snapshot returns the database as of its last durable commit.
func (db *Database) Snapshot() *Snapshot { return db.durable.latest.Load() }

// Locks returns the database's locks, which outlive a conversion. They are not the store's, because clients expect
// a server for each of OVN's databases: Octavia holds a lock of one name on both.
func (db *Database) Locks() *Locks { return db.locks }

// Pin keeps Convert from replacing the schema, until the result is called.
func (db *Database) Pin() (release func()) {
	add := func(n int) {
		db.writer.Lock()
		defer db.writer.Unlock()
		db.sessions += n
	}
	add(1)
	return sync.OnceFunc(func() { add(-1) })
}

// Flush waits until every commit so far is durable, or the disk has failed.
func (db *Database) Flush(ctx context.Context) error {
	db.writer.Lock()
	pending := db.pending
	db.writer.Unlock()
	return pending.wait(ctx)
}

// begin starts a transaction. Once the disk has failed, what it never got is
// forgotten, so that reads go on and show only what was acknowledged.
func (db *Database) begin() txn {
	if db.pending != nil && db.store.Err() != nil {
		db.head, db.pending = db.Snapshot(), nil
		var rows []*data.Row
		for _, t := range db.schema.Tables() {
			rows = slices.AppendSeq(rows, db.head.Rows(t))
		}
		db.state = loadState(db.schema, rows)
	}
	return txn{state: db.state}
}

// commit checks a transaction and hands it to the journal, or else rolls it back.
func (db *Database) commit(t *txn, linger bool) *data.Error {
	changes, err := t.finish()
	switch {
	case err != nil || len(changes) == 0:
	case t.proposal != nil:
		err = db.propose(t.proposal, changes)
	case db.store.member:
		err = errMember
	default:
		err = db.append(changes, linger)
	}
	if err != nil {
		t.rollback()
	}
	return err
}

func (db *Database) append(changes []data.Change, linger bool) *data.Error {
	c := &commit{db: db, changes: changes, snapshot: db.state.snapshot(db.head, changes)}
	if journal := db.store.journal; journal == nil {
		db.durable.publish(c)
	} else {
		pending, err := journal.append(c, linger)
		if err != nil {
			return err
		}
		db.pending = pending
	}
	db.head = c.snapshot
	db.ahead.publish(c)
	db.wakeBlocked()
	return nil
}

func (db *Database) nextChange() <-chan struct{} {
	if db.changed == nil {
		db.changed = make(chan struct{})
	}
	return db.changed
}

func (db *Database) wakeBlocked() {
	if db.changed != nil {
		close(db.changed)
		db.changed = nil
	}
}

// end refuses all later transactions. The writer lock is held.
func (db *Database) end(reason error) {
	db.ended = reason
	db.wakeBlocked()
}

func (db *Database) logComments(client string, comments []string) {
	if log := db.store.log; len(comments) > 0 && log.Enabled(context.Background(), slog.LevelDebug) {
		log.Debug("transaction", "database", db.schema.Name(), "client", client, "comment", strings.Join(comments, "\n"))
	}
}
