// Package cluster keeps the databases of a store alike on several machines, with Raft.
//
// Every member serves reads, writes and locks. A write takes this path:
//
//	any member:    forwarder ---- request ----> leader: executor, on top of its own proposals
//	leader:        an entry with the row changes and the reply -> Raft -> the disks of a quorum
//	every member:  applier -> watchers, and where the request came from, its reply
//
// The caller brings the connections, and vouches for who is at their other end.
//
// Locks are taken in the order machine.mu, a database's writer; consensus.mu
// and forwarder.mu are held only for work that cannot block.
package cluster

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"sync"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// Config describes one member.
type Config struct {
	// Name is unique in the cluster. Address is where Dial reaches this member; it may change between runs.
	Name, Address string
	// Schemas are those of the databases to share. All members must have the same.
	Schemas []*ovsdb.Schema
	// Voters, unless it is zero, sets how many members vote. A new cluster has 3.
	Voters int
	// Dial connects to a member, which must pass the connection to Serve.
	Dial func(ctx context.Context, member ovsdb.UUID, address string) (net.Conn, error)
	// Logger, if nil, discards.
	Logger *slog.Logger

	tuning tuning
}

// ErrRemoved is why a member stops when its cluster has removed it.
var ErrRemoved = errors.New("this member has been removed from its cluster")

// A Node is a running member. Its methods may be called from any goroutine.
type Node struct {
	config   Config
	log      *slog.Logger
	store    *core.Store
	identity Identity
	id       uint64 // in Raft
	boot     uint64 // tells this run's requests from all others

	databases []*core.Database // the roster first
	digest    []byte           // of their schemas

	storage   *storage
	consensus consensus
	machine   machine
	forwarder forwarder
	transport transport
	standing  standing
	locks     locks

	ctx     context.Context
	stop    context.CancelCauseFunc
	running sync.WaitGroup
}

// Open prepares a store that Found or Join has made a member. It opens the
// databases of the schemas, whose writes from then on wait for Start.
func Open(store *ovsdb.Store, config Config) (*Node, error) {
	identity, err := IdentityOf(store)
	switch {
	case err != nil:
		return nil, err
	case identity.Cluster.IsZero():
		return nil, errors.New("the store is not a member of a cluster")
	case identity.Removed:
		return nil, ErrRemoved
	case config.Voters < 0 || config.Voters > maxVoters:
		return nil, fmt.Errorf("a cluster has from 1 to %d voters, not %d", maxVoters, config.Voters)
	}
	config.tuning = config.tuning.withDefaults()
	n := &Node{config: config, log: config.Logger, store: (*core.Store)(store), identity: identity, id: raftID(identity.Member), boot: rand.Uint64() | 1}
	if n.log == nil {
		n.log = slog.New(slog.DiscardHandler)
	}
	digest := sha256.New()
	for _, schema := range append([]*ovsdb.Schema{rosterSchema}, config.Schemas...) {
		db, err := n.store.Database(schema)
		if err != nil {
			return nil, err
		}
		n.databases = append(n.databases, db)
		digest.Write(schema.JSON())
	}
	n.digest = digest.Sum(nil)
	if n.storage, err = openStorage(n); err != nil {
		return nil, fmt.Errorf("the Raft log: %w", err)
	}
	n.machine.init(n)
	if err := n.consensus.init(n); err != nil {
		return nil, err
	}
	n.ctx, n.stop = context.WithCancelCause(context.Background())
	n.forwarder.init(n)
	n.transport.init(n)
	n.standing.init(n)
	n.locks.init(n)
	n.store.Attach(replication{n})
	return n, nil
}

// Start makes the member take part.
func (n *Node) Start() {
	for _, work := range []func() error{
		n.storage.appendEntries, n.machine.applyEntries, n.machine.executeRequests, n.forwarder.pump,
		n.consensus.keepTime, n.standing.keep, n.locks.keep, n.govern,
	} {
		n.running.Go(func() {
			if err := work(); err != nil {
				n.stop(err)
			}
		})
	}
}

// Done is closed when the member has stopped, by Close or because of Err.
func (n *Node) Done() <-chan struct{} { return n.ctx.Done() }

// Err returns why the member has stopped by itself, or nil.
func (n *Node) Err() error {
	if err := context.Cause(n.ctx); !errors.Is(err, ovsdb.ErrClosed) {
		return err
	}
	return nil
}

// farewellLimit is how long a member that stops tries to spare the others a wait for its locks and its leadership.
const farewellLimit = time.Second

// Close stops the member, which stays in its cluster. The store stays open, for reading.
func (n *Node) Close() error {
	if n.standing.get().Connected {
		ctx, cancel := context.WithTimeout(n.ctx, farewellLimit)
		n.locks.repair(ctx)
		n.consensus.resign(ctx)
		cancel()
	}
	n.stop(ovsdb.ErrClosed)
	n.transport.close()
	n.running.Wait()
	if identity := n.identity; errors.Is(n.Err(), ErrRemoved) {
		identity.Removed = true
		return n.store.Disk().Commit(true, identity.batch())
	}
	return nil
}

func (n *Node) roster() *core.Database { return n.databases[0] }

func (n *Node) database(name string) *core.Database {
	for _, db := range n.databases {
		if db.Schema().Name() == name {
			return db
		}
	}
	return nil
}

// replication is the face that a Node shows its store.
type replication struct{ n *Node }

func (r replication) Submit(db *core.Database, request core.Request) func(context.Context) (core.Answer, error) {
	if r.n.database(db.Schema().Name()) != db {
		return refuse(notShared(db))
	}
	return r.n.forwarder.submit(encodeRequest(db, request))
}

func (r replication) CatchUp(ctx context.Context) error { return r.n.CatchUp(ctx) }
func (r replication) Standing() core.Standing           { return r.n.standing.get() }
func (r replication) Observe(notify func()) func()      { return r.n.standing.observe(notify) }

func (r replication) NewLocker(db *core.Database, notify core.LockNotifier) core.Locker {
	return &holder{locks: &r.n.locks, database: db.Schema().Name(), notify: notify, claims: map[string]*claim{}}
}
