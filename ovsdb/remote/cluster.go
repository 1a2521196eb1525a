package remote

import (
	"context"
	"errors"
	"net"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/remote/internal/stream"
)

// errCutOff ends a session instead of an error reply, which a client would take for proof that nothing was done.
var errCutOff = errors.New("this member has lost touch with its cluster")

// A Peer is a client whose connection the caller has accepted and authenticated.
type Peer struct {
	// Name is its identity for access control, and Role turns that on. A peer with a role gets no locks.
	Name, Role string
}

// Serve runs one session until the client leaves, ctx ends or the server is closed. It closes conn.
func (s *Server) Serve(ctx context.Context, conn net.Conn, peer Peer) {
	target, _ := stream.Parse("ssl:"+conn.RemoteAddr().String(), "") // only a name for the log
	e := &endpoint{server: s, target: target, options: endpointOptions{role: peer.Role, lockless: peer.Role != ""}, sessions: map[*session]struct{}{}}
	e.ctx, e.cancel = context.WithCancel(s.ctx)
	defer e.cancel()
	defer context.AfterFunc(ctx, e.cancel)()
	s.remotes.mu.Lock()
	open := s.ctx.Err() == nil
	if open {
		s.running.Add(1)
		defer s.running.Done()
	}
	s.remotes.mu.Unlock()
	if !open {
		_ = conn.Close()
		return
	}
	e.report(nil, e.runSession(conn, peer.Name))
}

// joinCluster describes a cluster's database in _Server. Every member that is not cut off can do all that
// a leader can, so it says that it is one. It gives no index: a new monitor is never stale.
func (s *Server) joinCluster(db *database, txn *ovsdb.Transaction) {
	if standing := db.core().Standing(); standing.InCluster() {
		db.core().SetPermits(func(role, client string) core.Permit { return s.permit(db.Schema(), role, client) })
		describeStanding(txn, db, standing)
	}
}

func describeStanding(txn *ovsdb.Transaction, db *database, standing core.Standing) {
	table := serverSchema().Table("Database")
	for column, value := range map[string]ovsdb.Atom{
		"model": ovsdb.String("clustered"), "cid": ovsdb.Reference(standing.Cluster), "sid": ovsdb.Reference(standing.Member),
		"connected": ovsdb.Boolean(!standing.CutOff), "leader": ovsdb.Boolean(!standing.CutOff),
	} {
		txn.Update(table, db.statusRow, ovsdb.Value{Column: table.Column(column), Datum: ovsdb.NewSet(value)})
	}
}

// followStanding keeps _Server current while a cluster's database is on offer.
func (s *Server) followStanding(db *database) {
	if !db.core().Standing().InCluster() {
		return
	}
	changed := make(chan struct{}, 1)
	stop := db.core().Observe(func() { signal(changed) })
	s.running.Go(func() {
		defer stop()
		for {
			var txn ovsdb.Transaction
			describeStanding(&txn, db, db.core().Standing())
			_ = s.catalog.status.Transact(s.ctx, &txn) // in memory, and valid
			select {
			case <-changed:
			case <-db.gone:
				return
			case <-s.ctx.Done():
				return
			}
		}
	})
}

// catchUp makes a new monitor start after every acknowledged write. It reports whether the session goes on.
func (s *session) catchUp(db *database) bool {
	err := db.core().CatchUp(s.conn.Context())
	if err != nil {
		s.conn.Close(errCutOff)
	}
	return err == nil
}

// awaitCluster learns what became of a transaction in a cluster. It reports whether there is no reply to send now.
func (s *session) awaitCluster(t *transaction) bool {
	if t.failure != nil || t.outcome.Resolve == nil {
		return false
	}
	var err error
	if t.outcome, err = t.outcome.Resolve(); err != nil {
		s.conn.Close(errCutOff)
		t.Release()
		return true
	}
	return s.blocks(t)
}
