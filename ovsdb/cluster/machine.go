package cluster

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/disk"
)

// machine is the databases as the log's state machine. The applier takes in
// committed entries on every member; the executor makes new ones on the leader.
type machine struct {
	n        *Node
	view     atomic.Pointer[view]
	work     *queue[applying]
	requests chan envelope
	backlog  atomic.Int64 // on the leader, executed in this term and not yet applied

	mu       sync.Mutex
	term     uint64            // of the last entry applied
	executed map[uint64]uint64 // in that term, the last request of each origin
	owners   lockOwners
}

// A view is the whole state as of one entry. It never changes.
type view struct {
	position
	configuration
	snapshots []*core.Snapshot
	outdated  chan struct{} // closed when there is a later one
}

// An applying is committed entries, or else a snapshot.
type applying struct {
	*pb.Message
	installation *installation
}

type installation struct {
	snapshot *pb.Snapshot
	rows     []received
	log      *disk.Batch
	done     chan struct{}
}

func (m *machine) init(n *Node) {
	m.n, m.work, m.requests = n, newQueue[applying](), make(chan envelope, maxOutstanding)
	m.term, m.executed = n.storage.start.applied.term, map[uint64]uint64{}
	m.publish(n.storage.start.applied, n.storage.start.configuration)
}

func (m *machine) publish(p position, c configuration) {
	v := &view{position: p, configuration: c, outdated: make(chan struct{})}
	for _, db := range m.n.databases {
		v.snapshots = append(v.snapshots, db.Snapshot())
	}
	if old := m.view.Swap(v); old != nil {
		close(old.outdated)
	}
}

// until reports whether a view passed the test before ctx ended.
func (m *machine) until(ctx context.Context, test func(*view) bool) bool {
	for v := m.view.Load(); !test(v); v = m.view.Load() {
		if !await(ctx, v.outdated) {
			return false
		}
	}
	return true
}

func (m *machine) reach(ctx context.Context, p position) bool {
	return m.until(ctx, func(v *view) bool { return v.index >= p.index && v.term >= p.term })
}

func (m *machine) applyEntries() error {
	return m.work.serve(m.n.ctx, func(all []applying) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			if job := all[i].installation; job != nil {
				err = m.install(job)
			} else if err = m.apply(all[i].GetEntries()); err == nil {
				m.n.consensus.deliver(all[i].GetResponses())
				err = m.n.storage.forget()
			}
		}
		return err
	})
}

// apply needs no fsync for rows: after a crash, the log brings them up again. But a member
// that is told of its removal stops, so nobody may tell it who could yet forget, and want its vote.
func (m *machine) apply(entries []*pb.Entry) error {
	marks, members := disk.NewBatch(), m.view.Load().configuration
	batches, durable := []*disk.Batch{marks}, false
	for _, entry := range entries {
		m.n.storage.appliedBytes += uint64(len(entry.GetData()))
		m.enterTerm(entry.GetTerm())
		var err error
		if entry.GetType() == pb.EntryConfChange {
			members, err = m.reconfigure(entry, members)
			saveConfiguration(marks, members)
			durable = true
		} else if len(entry.GetData()) > 0 {
			m.backlog.Add(-backlogOf(entry.GetData()))
			batches, err = m.applyResult(batches, entry.GetData())
		}
		if err != nil {
			return fmt.Errorf("entry %d of the Raft log: %w", entry.GetIndex(), err)
		}
	}
	last := positionOf(entries[len(entries)-1])
	if err := m.n.storage.compact(marks, last); err != nil {
		return err
	}
	saveProgress(marks, last, m.n.storage.compacted)
	if err := m.n.storage.disk.Commit(durable, batches...); err != nil {
		return err
	}
	m.publish(last, members)
	return nil
}

// enterTerm acts on the first entry of a term: what is not in the log by then never will be.
func (m *machine) enterTerm(term uint64) {
	if term == m.term { // only the applier writes it
		return
	}
	m.mu.Lock()
	m.term = term
	clear(m.executed)
	m.backlog.Store(0)
	for _, db := range m.n.databases {
		db.Retract()
	}
	m.mu.Unlock()
	m.n.forwarder.enterTerm(term)
}

func (m *machine) reconfigure(entry *pb.Entry, members configuration) (configuration, error) {
	change := new(pb.ConfChange)
	if err := proto.Unmarshal(entry.GetData(), change); err != nil || entry.GetIndex() <= m.n.identity.inherited {
		return members, err
	}
	m.n.consensus.reconfigure(entry.GetIndex(), change)
	m.n.logChange(change)
	return members.with(change), nil
}

func (m *machine) applyResult(batches []*disk.Batch, encoded []byte) ([]*disk.Batch, error) {
	r, err := decodeResult(encoded)
	if err != nil {
		return nil, err
	}
	if len(r.effect) > 0 {
		db := m.n.database(r.database)
		if db == nil {
			return nil, fmt.Errorf("this member has no database %q", r.database)
		}
		batch, err := db.Apply(r.effect)
		if err != nil {
			return nil, err
		}
		batches = append(batches, batch)
	}
	if r.origin == m.n.boot {
		m.n.forwarder.answer(r.id, r.answer)
	}
	return batches, nil
}

func (m *machine) install(job *installation) error {
	about := job.snapshot.GetMetadata()
	at, members := position{about.GetIndex(), about.GetTerm()}, configuration{about.GetConfState().GetVoters(), about.GetConfState().GetLearners()}
	// The snapshot may hide the entries of requests that are under way.
	m.n.forwarder.abandon(func(p *pending) bool { return p.everSent })
	m.enterTerm(at.term)
	batches := []*disk.Batch{job.log}
	for i, db := range m.n.databases {
		batch, err := db.Install(job.rows[i].id, job.rows[i].rows)
		if err != nil {
			return fmt.Errorf("the leader's snapshot: %w", err)
		}
		batches, job.rows[i].rows = append(batches, batch), nil
	}
	s := m.n.storage
	s.compacted, s.appliedBytes = at, 0
	saveProgress(job.log, at, at)
	saveConfiguration(job.log, members)
	if err := s.disk.Commit(true, batches...); err != nil {
		return err
	}
	if err := s.ApplySnapshot(job.snapshot); err != nil {
		return err
	}
	m.publish(at, members)
	m.n.log.Info("took over the leader's snapshot", "index", at.index)
	close(job.done)
	return nil
}
