package remote

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
	"ovngo/ovsdb/remote/internal/replica"
	"ovngo/ovsdb/remote/internal/stream"
)

// maxServerMessage bounds one message from a server. The initial rows come in one.
const maxServerMessage = math.MaxInt32

// The ids of a link's two monitors.
const (
	statusMonitor = `"status"`
	rowsMonitor   = `"rows"`
)

// A link is one connection of a clientSession.
type link struct {
	session           *clientSession
	target            stream.Target
	cluster           ovsdb.UUID // the one insisted on, or zero
	conn              *jsonrpc.Conn
	conditionsChanged chan struct{}
	echoes            chan *jsonrpc.Message
	finished          chan struct{} // closed when nothing more will be read

	status  *ovsdb.Row // the database's row in _Server
	dialect *replica.Dialect
	since   time.Time // of the initial rows

	mu       sync.Mutex
	lastCall int64
	calls    map[int64]replyHandler
}

// A replyHandler runs on the reading goroutine, in order with updates. An error that it returns ends the link.
type replyHandler func(result rawjson.Value, err error) error

// connect runs one link to its end. It returns for how long the link served, and why it ended.
func (s *clientSession) connect(ctx context.Context, target stream.Target, cluster ovsdb.UUID) (time.Duration, error) {
	socket, err := s.client.dial(ctx, target)
	if err != nil {
		return 0, err
	}
	l := &link{
		session: s, target: target, cluster: cluster, conn: jsonrpc.NewConn(ctx, socket, maxServerMessage, nil),
		conditionsChanged: make(chan struct{}, 1), echoes: make(chan *jsonrpc.Message, 4),
		finished: make(chan struct{}), calls: map[int64]replyHandler{},
	}
	s.client.mu.Lock()
	s.mu.Lock()
	s.link = l
	l.conn.SetProbe(probeInterval(s.client.probe, target.Unix))
	s.mu.Unlock()
	s.client.mu.Unlock()

	var writer sync.WaitGroup
	writer.Go(l.write)
	l.watchStatus()
	l.conn.Close(l.read())
	_ = socket.Close() // now, so that the lock is on its way back when Close returns
	writer.Wait()
	s.change(func() {
		if s.changing {
			s.lastID = ovsdb.UUID{} // the replica may be under either set of conditions
		}
		s.link, s.live, s.locked, s.changing = nil, false, false, false
	})
	close(l.finished)
	if err = context.Cause(l.conn.Context()); l.since.IsZero() {
		return 0, err
	}
	return time.Since(l.since), err
}

func (l *link) call(method string, params []byte, handle replyHandler) {
	l.mu.Lock()
	l.lastCall++
	id := l.lastCall
	l.calls[id] = handle
	l.mu.Unlock()
	l.conn.Send(func(o *jsonrpc.Output) { o.Request(method, strconv.AppendInt(nil, id, 10), params) })
}

// write sends what the reader must not wait to send: a server does not read while its own output is stuck.
func (l *link) write() {
	for {
		select {
		case echo := <-l.echoes:
			l.conn.Send(func(o *jsonrpc.Output) { o.Reply(echo.ID, echo.Params) })
		case <-l.conditionsChanged:
			l.changeConditions()
		case <-l.conn.Context().Done():
			return
		}
	}
}

func (l *link) read() error {
	for {
		m, err := l.conn.Read()
		if err == nil {
			err = l.handle(m)
		}
		if err != nil {
			return err
		}
	}
}

func (l *link) handle(m *jsonrpc.Message) error {
	switch m.Method {
	case "":
		return l.handleReply(m)
	case "echo":
		if m.ID != nil && len(l.echoes) < cap(l.echoes) {
			l.echoes <- m
		}
	case "update2":
		var id, updates rawjson.Value
		m.Params.Unpack(&id, &updates)
		return l.applyStatus(updates)
	case "update3":
		var id, commit, updates rawjson.Value
		if !m.Params.Unpack(&id, &commit, &updates) || l.since.IsZero() {
			return errors.New("the server sent a malformed update")
		}
		return l.applyRows(commit, updates, false)
	case "locked", "stolen":
		l.session.change(func() { l.session.locked = m.Method == "locked" })
	case "monitor_canceled":
		return errors.New("the server canceled the monitor")
	}
	return nil
}

func (l *link) handleReply(m *jsonrpc.Message) error {
	id, _ := m.ID.Integer()
	l.mu.Lock()
	handle := l.calls[id]
	delete(l.calls, id)
	l.mu.Unlock()
	if handle == nil {
		return nil // the answer to a probe
	}
	if m.Error == nil {
		return handle(m.Result, nil)
	}
	if refusal := data.ParseError(m.Error); refusal != nil {
		return handle(nil, refusal)
	}
	return handle(nil, fmt.Errorf("the server answered %.200s", m.Error))
}
