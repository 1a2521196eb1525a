package core

import (
	"context"
	"errors"
	"time"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
	"ovngo/ovsdb/internal/rawjson"
)

// A Cluster orders the writes of a store that is one of its members. This file
// hands requests to it, and replica.go has what it does to a database.
type Cluster interface {
	// Submit has the leader run a request once, after those submitted before. The
	// result waits until its effect is applied here, or fails with data.ErrDisconnected.
	Submit(db *Database, r Request) func(context.Context) (Answer, error)
	// CatchUp waits until every write that any member has acknowledged is applied here.
	CatchUp(ctx context.Context) error
	NewLocker(db *Database, notify LockNotifier) Locker
	Standing() Standing
	// Observe calls notify, which must not block, whenever the Standing has changed.
	Observe(notify func()) (stop func())
}

// A Standing is a database's place in a cluster. One that stands alone is always Connected.
type Standing struct {
	Cluster, Member data.UUID
	// Connected is in touch with a quorum, and up to date. CutOff is taking no requests. In between, requests wait.
	Connected, CutOff bool
}

// InCluster reports whether there are other copies.
func (s Standing) InCluster() bool { return !s.Cluster.IsZero() }

// A Request is a transaction in either form: Params of "transact", or in-process.
type Request struct {
	Caller Caller
	Params rawjson.Value
	Waited time.Duration

	Transaction *data.Transaction
	Lock        string // that it asserts
}

// An Answer is what the leader made of a Request.
type Answer struct {
	// Reply is the array of results for Params. For a Transaction it is a refusal, if anything.
	Reply     []byte
	Blocked   bool
	Remaining time.Duration
}

// Refusal returns why a Transaction was not committed, or nil.
func (a Answer) Refusal() error {
	if len(a.Reply) == 0 {
		return nil
	}
	return data.ParseError(a.Reply)
}

var errMember = data.Errorf(data.TagNotAllowed, "the store belongs to a cluster, and can be changed only through that")

// Disk returns the store's directory, or nil if it lives in memory.
func (s *Store) Disk() *disk.Disk {
	if s.journal == nil {
		return nil
	}
	return s.journal.disk
}

// BecomeMember durably writes a batch that has disk.IdentityRecord.
func (s *Store) BecomeMember(identity *disk.Batch) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.databases) > 0 {
		return errors.New("a store cannot enter a cluster while its databases are open")
	}
	s.member = true
	return s.journal.writeNow(identity)
}

// Attach sends the writes of a member through c. Nobody may be using its databases yet.
func (s *Store) Attach(c Cluster) { s.cluster = c }

func (s *Store) newLocker(db *Database, notify LockNotifier) Locker {
	if s.cluster == nil {
		return db.locks.NewHolder(notify)
	}
	return s.cluster.NewLocker(db, notify)
}

// Standing returns the database's place in its cluster.
func (db *Database) Standing() Standing {
	if db.store.cluster == nil {
		return Standing{Connected: true}
	}
	return db.store.cluster.Standing()
}

// Observe calls notify, which must not block, whenever the Standing has changed.
func (db *Database) Observe(notify func()) (stop func()) {
	if db.store.cluster == nil {
		return func() {}
	}
	return db.store.cluster.Observe(notify)
}

// CatchUp waits until the database has every write that its cluster has acknowledged.
func (db *Database) CatchUp(ctx context.Context) error {
	if db.store.cluster == nil {
		return nil
	}
	return db.store.cluster.CatchUp(ctx)
}

// SetPermits says how to check the requests with a role that other members pass on.
func (db *Database) SetPermits(permits func(role, identity string) Permit) {
	db.permits.Store(&permits)
}

func (db *Database) transactInCluster(ctx context.Context, t *data.Transaction, opts TransactOptions) error {
	for _, op := range data.Operations(t) {
		if op.Table.Schema() != db.schema {
			return data.Errorf(data.TagSyntax, "%s", foreignTable(db.schema, op.Table))
		}
		// A row travels in the shape of its table, so one of another shape would arrive as something else.
		if op.Verb == data.Insert {
			if err := data.CheckRow(op.Row); err != nil {
				return data.Within(err, "row %s", op.ID)
			}
		}
	}
	answer, err := db.store.cluster.Submit(db, Request{Caller: Caller{Name: opts.Name, Locks: opts.Holder}, Transaction: t, Lock: opts.Lock})(ctx)
	if err != nil {
		return err
	}
	return answer.Refusal()
}

func (db *Database) executeInCluster(dst []byte, params rawjson.Value, caller *Caller, waited time.Duration) Outcome {
	if caller.ReadOnly || onlyReads(params) {
		return Outcome{Local: true, Resolve: func() (Outcome, error) { return db.readInCluster(dst, params, caller, waited) }}
	}
	db.writer.Lock()
	changed := db.nextChange()
	db.writer.Unlock()
	await := db.store.cluster.Submit(db, Request{Caller: *caller, Params: params, Waited: waited})
	return Outcome{Resolve: func() (Outcome, error) {
		answer, err := await(context.Background())
		switch refusal, refused := errors.AsType[*data.Error](err); {
		case refused:
			return Outcome{canceled: refusal}, nil
		case answer.Blocked:
			return Outcome{Retry: changed, Remaining: answer.Remaining}, nil
		}
		return Outcome{reply: append(dst, answer.Reply...)}, err
	}}
}

// onlyReads counts "assert" as a write, since it must be checked in the order of the log.
func onlyReads(params rawjson.Value) bool {
	for op := range params.Elements() {
		for name, value := range op.Members() {
			if string(name) == "op" && (value.Is("assert") || operations[string(value.Bytes())].writes) {
				return false
			}
		}
	}
	return true
}

// readInCluster starts again if it has read, on a leader, commits that were then not agreed.
func (db *Database) readInCluster(dst []byte, params rawjson.Value, caller *Caller, waited time.Duration) (Outcome, error) {
	for {
		if err := db.CatchUp(context.Background()); err != nil {
			return Outcome{}, err
		}
		if out := db.execute(dst, params, caller, waited, nil); out.restsOn == nil || db.awaitProposal(out.restsOn) {
			return out, nil
		}
	}
}

func (db *Database) awaitProposal(p *proposal) (agreed bool) {
	changed := make(chan struct{}, 1)
	defer db.Observe(func() {
		select {
		case changed <- struct{}{}:
		default:
		}
	})()
	for db.Standing().Connected {
		select {
		case <-p.settled:
			return p.agreed
		case <-changed:
		}
	}
	return false
}
