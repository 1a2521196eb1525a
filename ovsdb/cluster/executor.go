package cluster

import (
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
)

// maxExecutedTogether bounds the requests that go into the log as one message.
const maxExecutedTogether = 64

// enqueue waits while the executor is behind, which in turn holds up the sender.
func (m *machine) enqueue(e envelope) {
	select {
	case m.requests <- e:
	case <-m.n.ctx.Done():
	}
}

func (m *machine) executeRequests() error {
	var entries []*pb.Entry
	var term uint64
	for {
		var e envelope
		select {
		case e = <-m.requests:
		case <-m.n.ctx.Done():
			return nil
		}
		// Only once its first entry is applied does a leader have all that came before.
		if m.n.consensus.leads(e.term) && m.reach(m.n.ctx, position{term: e.term}) {
			if e.term != term {
				entries, term = nil, e.term
			}
			if encoded := m.execute(e); encoded != nil {
				entries = append(entries, &pb.Entry{Data: encoded})
			}
		}
		if len(entries) > 0 && (len(entries) >= maxExecutedTogether || len(m.requests) == 0 || m.congested()) {
			m.n.consensus.propose(term, entries)
			entries = nil
			m.awaitRoom(term)
		}
	}
}

// backlogOf counts an entry, and what the leader keeps beside it until it is applied.
func backlogOf(encoded []byte) int64 { return int64(len(encoded)) + 4096 }

func (m *machine) congested() bool { return m.backlog.Load() >= m.n.config.tuning.backlogBytes }

// awaitRoom keeps a leader with a slow disk from falling ever further behind its own quorum. It must
// end with the reign, since the next leader's entries may come on a connection that enqueue holds up.
func (m *machine) awaitRoom(term uint64) {
	for v := m.view.Load(); m.congested() && m.n.consensus.leads(term) && m.n.ctx.Err() == nil; v = m.view.Load() {
		select {
		case <-v.outdated:
		case <-time.After(tick):
		}
	}
}

// execute skips a request that it has run, and one that has overtaken another: its origin will send both again.
func (m *machine) execute(e envelope) []byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	if last := m.executed[e.origin]; e.term != m.term || e.origin != 0 && (e.id <= last || e.after > last) {
		return nil
	}
	m.executed[e.origin] = e.id
	r := result{origin: e.origin, id: e.id}
	db, request, refusal := m.decodeRequest(e.body)
	if refusal != nil {
		r.answer = refusalAnswer(refusal)
	} else {
		r.database = db.Schema().Name()
		r.effect, r.answer = db.Lead(request)
	}
	encoded := r.encode()
	m.backlog.Add(backlogOf(encoded))
	return encoded
}
