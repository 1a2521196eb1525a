package remote

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/remote/internal/jsonrpc"
	"ovngo/ovsdb/remote/internal/monitor"
	"ovngo/ovsdb/remote/internal/pki"
)

var errReconnect = errors.New("the server asked its clients to reconnect")

// A Server offers databases over OVSDB. Its methods may be called from any goroutine.
type Server struct {
	options  ServerOptions
	limits   limits
	log      *slog.Logger
	warnings throttle
	id       ovsdb.UUID
	ctx      context.Context
	cancel   context.CancelFunc
	running  sync.WaitGroup
	closing  atomic.Bool

	tls           atomic.Pointer[TLSOptions]
	credentials   pki.Loader
	ignoredSuites atomic.Pointer[string]
	remotes       remotes

	catalog  catalog
	locks    *core.Locks
	budget   jsonrpc.Budget
	updates  monitor.Cache
	monitors atomic.Int64

	mu       sync.Mutex
	sessions map[*session]struct{}
}

// NewServer returns a server of dbs and of _Server, with no remotes yet. Its clients share the locks of the first
// database with the sessions in this process. It panics if two databases have one name.
func NewServer(options ServerOptions, dbs ...*ovsdb.Database) *Server {
	s := &Server{
		options: options, limits: options.limits.withDefaults(), log: loggerOrDiscard(options.Logger),
		id: ovsdb.NewUUID(), locks: new(core.Locks), sessions: map[*session]struct{}{},
		remotes: remotes{asked: map[string]*follower{}, endpoints: map[string]*endpoint{}},
	}
	s.ctx, s.cancel = context.WithCancel(context.Background())
	s.warnings.log, s.budget.Limit = s.log, s.limits.BufferBytes
	s.tls.Store(&options.TLS)
	if len(dbs) > 0 {
		s.locks = (*core.Database)(dbs[0]).Locks()
	}
	if err := s.openCatalog(dbs); err != nil {
		panic("ovsdb/remote: " + err.Error())
	}
	return s
}

// Close removes all remotes and waits for their sessions to end. The databases stay open.
func (s *Server) Close() error {
	s.drain()
	s.remotes.mu.Lock()
	s.cancel()
	s.reconcileLocked()
	s.remotes.mu.Unlock()
	s.running.Wait()
	return nil
}

// drainLimit is how long a closing server waits for clients that do not read.
const drainLimit = time.Second

// drain lets sessions answer the transactions that they have run, so that a client learns whether its last one was
// committed, or why not.
func (s *Server) drain() {
	s.closing.Store(true)
	var ends []<-chan struct{}
	s.eachSession(func(session *session) {
		ends = append(ends, session.conn.Context().Done())
		signal(session.wake)
	})
	deadline := time.After(drainLimit)
	for _, end := range ends {
		select {
		case <-end:
		case <-deadline:
			return
		}
	}
}

// Reconnect ends every session.
func (s *Server) Reconnect() {
	s.eachSession(func(session *session) { session.conn.Close(errReconnect) })
}

// Stats are counts of what a server holds at one moment.
type Stats struct {
	Sessions int
	Monitors int
}

// Stats returns the present counts.
func (s *Server) Stats() Stats {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Stats{Sessions: len(s.sessions), Monitors: int(s.monitors.Load())}
}

func (s *Server) eachSession(f func(*session)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for session := range s.sessions {
		f(session)
	}
}

func (s *Server) register(session *session) (unregister func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sessions[session] = struct{}{}
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.sessions, session)
	}
}
