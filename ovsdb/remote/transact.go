package remote

import (
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

// Transactions that a client sends back to back share an fsync, up to these limits.
const (
	pipelineDepth = 256
	pipelineBytes = 1 << 20
)

// A transaction is a transact request that has no reply yet.
type transaction struct {
	*jsonrpc.Message
	db      *database
	outcome core.Outcome
	result  []byte
	failure error

	// While a "wait" blocks it:
	since    time.Time
	key      string // of its id
	due      atomic.Bool
	canceled chan struct{}
}

func (s *session) transact(m *jsonrpc.Message) {
	t := &transaction{Message: m}
	if t.db, t.failure = s.databaseOf(m); len(s.blocked) > 0 && s.findBlocked(m.ID) >= 0 {
		t.failure = data.SyntaxErrorf(m.Params, "transact: duplicate request ID")
	}
	s.attempt(t)
}

// attempt runs t, which then is either blocked or committing.
func (s *session) attempt(t *transaction) {
	if t.failure == nil && t.db.isGone() {
		t.failure = canceled
	}
	if t.failure == nil {
		var waited time.Duration
		if !t.since.IsZero() {
			waited = time.Since(t.since)
		}
		options := s.endpoint.currentOptions()
		caller := core.Caller{Name: s.endpoint.target.String(), ReadOnly: options.readOnly, Locks: s.holder}
		if options.role != "" {
			caller.Role, caller.Identity = options.role, s.peerName
			caller.Permit = s.server.permit(t.db.Schema(), options.role, s.peerName)
		}
		t.outcome = t.db.core().Execute(nil, t.Params, &caller, waited)
	}
	if s.blocks(t) {
		return
	}
	s.committing, s.replyBytes = append(s.committing, t), s.replyBytes+t.Size()+t.outcome.Size()
	if len(s.committing) >= pipelineDepth || s.replyBytes >= pipelineBytes || t.outcome.Local {
		s.settle()
	}
}

// blocks puts t aside if its outcome is to wait, and otherwise counts its reply against the limits.
func (s *session) blocks(t *transaction) bool {
	if t.failure == nil && t.outcome.Retry != nil {
		if len(s.blocked) < s.server.limits.Waits {
			s.block(t)
			return true
		}
		t.failure = data.Errorf(data.TagResources, "a session may have at most %d blocked transactions", s.server.limits.Waits)
	}
	if !t.Charge(t.outcome.Size()) {
		s.conn.Close(fmt.Errorf("a reply of %d bytes takes the large messages of all connections past the limit of %d",
			t.outcome.Size(), s.server.limits.BufferBytes))
	}
	return false
}

// settle waits for the disk, and sends the replies of the committing transactions after their updates.
func (s *session) settle() {
	if len(s.committing) == 0 {
		return
	}
	s.committing = slices.DeleteFunc(s.committing, s.awaitCluster)
	for _, t := range s.committing {
		if t.failure == nil {
			var refusal *data.Error
			if t.result, refusal = t.outcome.Wait(); refusal != nil {
				t.failure = refusal
			}
		}
	}
	s.send(func(o *jsonrpc.Output) {
		for _, t := range s.committing {
			if t.failure != nil {
				fail(o, t.ID, t.failure)
			} else {
				o.Reply(t.ID, t.result)
			}
			t.Release()
		}
	})
	s.committing, s.replyBytes = slices.Delete(s.committing, 0, len(s.committing)), 0
}

// block puts t aside until a commit, its timeout or its database's removal makes it due.
func (s *session) block(t *transaction) {
	if t.since.IsZero() {
		t.since, t.key, t.canceled = time.Now(), jsonrpc.Key(t.ID), make(chan struct{})
	}
	s.blocked = append(s.blocked, t)
	retry, remaining := t.outcome.Retry, t.outcome.Remaining
	s.server.running.Go(func() {
		var timeout <-chan time.Time
		if remaining >= 0 {
			timeout = time.After(remaining)
		}
		select {
		case <-retry:
		case <-timeout:
		case <-t.db.gone:
		case <-t.canceled:
		case <-s.conn.Context().Done():
		}
		t.due.Store(true)
		signal(s.wake)
	})
}

func (s *session) retryBlocked() {
	var due []*transaction
	s.blocked = slices.DeleteFunc(s.blocked, func(t *transaction) bool {
		isDue := t.due.Swap(false)
		if isDue {
			due = append(due, t)
		}
		return isDue
	})
	for _, t := range due {
		s.attempt(t)
	}
}

func (s *session) findBlocked(id rawjson.Value) int {
	key := jsonrpc.Key(id)
	return slices.IndexFunc(s.blocked, func(t *transaction) bool { return t.key == key })
}

// cancelTransaction is RFC 7047, section 4.1.4.
func (s *session) cancelTransaction(params rawjson.Value) {
	var id rawjson.Value
	if !params.Unpack(&id) {
		return
	}
	if i := s.findBlocked(id); i >= 0 {
		t := s.blocked[i]
		s.blocked, t.failure = slices.Delete(s.blocked, i, i+1), canceled
		close(t.canceled)
		s.attempt(t)
	}
}
