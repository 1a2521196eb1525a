package remote

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync/atomic"
	"time"

	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

const (
	// echoPatience is how long an echo waits for its turn before it is answered out of order.
	echoPatience = 100 * time.Millisecond
	maxLateEchos = 4
)

// A session is one client of a server. It has two goroutines:
//
//	reader: socket -> inbox
//	worker: inbox -> database, and replies and notifications -> socket
//
// The worker writes straight to the socket, and puts all pending notifications before each reply. While the client
// does not read, the worker waits, the inbox fills, the reader stops, and the monitors' changes merge in the database.
// Other goroutines only set a flag and signal wake.
type session struct {
	server   *Server
	endpoint *endpoint
	conn     *jsonrpc.Conn
	peerName string // from its certificate
	holder   core.Locker

	inbox          inbox
	wake           chan struct{}
	inputEnded     atomic.Pointer[error]
	lateEchos      atomic.Int32
	catalogChanged atomic.Bool
	lockEvents     lockEvents

	// These belong to the worker.
	changeAware bool
	monitors    []*activeMonitor
	locks       int
	blocked     []*transaction
	committing  []*transaction // executed, in order; their replies wait for the disk
	replyBytes  int            // in committing
}

func newSession(e *endpoint, socket net.Conn, peerName string) *session {
	server := e.server
	s := &session{
		server: server, endpoint: e, peerName: peerName, wake: make(chan struct{}, 1),
		conn: jsonrpc.NewConn(e.ctx, socket, server.limits.MessageBytes, &server.budget),
	}
	s.inbox.drained = make(chan struct{}, 1)
	s.holder = server.locks.NewLocker(func(name string, held bool) {
		s.lockEvents.add(name, held)
		signal(s.wake)
	})
	return s
}

// run serves the session, and returns why it ended.
func (s *session) run() error {
	defer s.server.register(s)()
	readerDone := make(chan struct{})
	go func() {
		defer close(readerDone)
		s.read()
	}()
	ctx := s.conn.Context()
	for ctx.Err() == nil {
		select {
		case <-s.wake:
			s.work(ctx)
		case <-ctx.Done():
		}
	}
	s.holder.Close()
	s.dropMonitors(func(*activeMonitor) bool { return true })
	for _, t := range slices.Concat(s.blocked, s.committing) {
		t.Release()
	}
	<-readerDone
	for r := s.inbox.pop(); r != nil; r = s.inbox.pop() {
		r.Release()
	}
	return context.Cause(ctx)
}

func (s *session) read() {
	defer s.conn.Release()
	for ctx := s.conn.Context(); ctx.Err() == nil; s.inbox.waitForRoom(ctx) {
		m, err := s.conn.Read()
		if err == nil && m.Method == "" {
			m.Release()
			if m.ID.Is("echo") {
				continue
			}
			err = errors.New("the client sent a reply to no request")
		}
		if err != nil {
			s.inputEnded.Store(&err)
			signal(s.wake)
			return
		}
		r := &request{Message: m}
		if m.Method == "echo" && m.ID != nil {
			s.guardEcho(r)
		}
		s.inbox.push(r)
		signal(s.wake)
	}
}

// guardEcho answers r in time if the worker does not, since a client takes silence for a dead server.
func (s *session) guardEcho(r *request) {
	if s.lateEchos.Load() >= maxLateEchos {
		return
	}
	s.lateEchos.Add(1)
	timer := time.AfterFunc(echoPatience, func() {
		s.conn.Send(func(o *jsonrpc.Output) { o.Reply(r.ID, r.Params) })
		s.lateEchos.Add(-1)
	})
	r.claim = func() bool {
		ours := timer.Stop()
		if ours {
			s.lateEchos.Add(-1)
		}
		return ours
	}
}

// work does all there is to do. Requests that came before the end of the input are served.
func (s *session) work(ctx context.Context) {
	ended := s.inputEnded.Load()
	for ctx.Err() == nil {
		if s.server.closing.Load() {
			ended = &errReconnect
			break
		}
		if s.catalogChanged.Load() {
			s.catalogChanged.Store(false)
			s.followCatalog()
			continue
		}
		s.retryBlocked()
		r := s.inbox.pop()
		if r == nil {
			break
		}
		s.serve(r)
	}
	s.settle()
	s.send(func(*jsonrpc.Output) {})
	if ended != nil {
		s.conn.Close(*ended)
	}
}

// send writes pending notifications, and then whatever write adds.
func (s *session) send(write func(*jsonrpc.Output)) {
	s.conn.Send(func(o *jsonrpc.Output) {
		// Lock events are taken first and written last, so that a new owner has seen all that the old one wrote.
		events := s.lockEvents.take()
		s.writeUpdates(o)
		writeLockEvents(o, events)
		write(o)
	})
}

func (s *session) writeUpdates(o *jsonrpc.Output) {
	for _, m := range s.monitors {
		if m.dirty.Load() {
			m.writeUpdate(o)
		}
	}
}

func (s *session) noteCatalogChange() {
	s.catalogChanged.Store(true)
	signal(s.wake)
}

// followCatalog tells the client that a database came, went or was converted (ovsdb-server(7), 4.1.18).
func (s *session) followCatalog() {
	s.settle()
	if !s.changeAware {
		s.conn.Close(errReconnect)
		return
	}
	s.send(func(o *jsonrpc.Output) {
		s.dropMonitors(func(m *activeMonitor) bool {
			gone := m.db.isGone()
			if gone {
				o.Request("monitor_canceled", nil, slices.Concat([]byte("["), m.id, []byte("]")))
			}
			return gone
		})
	})
}
