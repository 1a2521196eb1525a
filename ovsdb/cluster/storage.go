package cluster

import (
	"errors"
	"math"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"ovngo/ovsdb/internal/disk"
)

// storage is the Raft log: in Pebble beside the rows, with a copy in memory for reading.
type storage struct {
	*raft.MemoryStorage
	n       *Node
	disk    *disk.Disk
	appends *queue[appending]
	start   savedLog // without its entries

	// These belong to the appender.
	hard    *pb.HardState
	encoded []byte

	// These belong to the applier.
	compacted    position
	appliedBytes uint64 // of the entries between compacted and applied

	offered *view // by the last call of Snapshot; under consensus.mu
}

// An appending is Raft's request to write, and the rows of its snapshot if it has one.
type appending struct {
	*pb.Message
	rows []received
}

func openStorage(n *Node) (*storage, error) {
	s := &storage{MemoryStorage: raft.NewMemoryStorage(), n: n, disk: n.store.Disk(), appends: newQueue[appending]()}
	saved, err := loadLog(s.disk)
	if err != nil {
		return nil, err
	}
	if saved.compacted.index > 0 {
		err = s.ApplySnapshot(snapshotAt(saved.compacted, saved.configuration))
	}
	err = errors.Join(err, s.Append(saved.entries), s.SetHardState(saved.hard))
	for _, entry := range saved.entries[:saved.applied.index-saved.compacted.index] {
		s.appliedBytes += uint64(len(entry.GetData()))
	}
	saved.entries = nil
	s.start, s.hard, s.compacted = saved, saved.hard, saved.compacted
	return s, err
}

// Snapshot costs nothing: the rows are streamed later, from the same view.
func (s *storage) Snapshot() (*pb.Snapshot, error) {
	s.offered = s.n.machine.view.Load()
	return snapshotAt(s.offered.position, s.offered.configuration), nil
}

// appendEntries writes whatever has gathered with one fsync.
func (s *storage) appendEntries() error {
	return s.appends.serve(s.n.ctx, func(all []appending) error {
		var group []*pb.Message
		for _, a := range all {
			if a.GetSnapshot() != nil {
				if err := s.write(group); err != nil {
					return err
				}
				if group = nil; !s.install(a) {
					return nil
				}
			}
			group = append(group, a.Message)
		}
		return s.write(group)
	})
}

func (s *storage) noteHardState(m *pb.Message) (voted bool) {
	if m.Term == nil {
		return false
	}
	voted = m.GetTerm() != s.hard.GetTerm() || m.GetVote() != s.hard.GetVote()
	s.hard = &pb.HardState{Term: m.Term, Vote: m.Vote, Commit: m.Commit}
	return voted
}

func (s *storage) write(group []*pb.Message) (err error) {
	b, dirty := disk.NewBatch(), false
	last, _ := s.LastIndex()
	for _, m := range group {
		dirty = s.noteHardState(m) || dirty
		for _, entry := range m.GetEntries() {
			if entry.GetIndex() <= last { // a deposed leader's entries give way
				b.DeleteEntries(entry.GetIndex(), math.MaxUint64)
			}
			if s.encoded, err = (proto.MarshalOptions{}).MarshalAppend(s.encoded[:0], entry); err != nil {
				return err
			}
			b.SetEntry(entry.GetIndex(), s.encoded)
			last, dirty = entry.GetIndex(), true
		}
	}
	if cap(s.encoded) > bufferBytes {
		s.encoded = nil
	}
	if dirty {
		saveHardState(b, s.hard)
		err = s.disk.Commit(true, b)
	}
	var responses []*pb.Message
	for _, m := range group {
		if responses = append(responses, m.GetResponses()...); err == nil {
			err = s.Append(m.GetEntries())
		}
	}
	if err == nil {
		s.n.consensus.deliver(responses)
	}
	return err
}

// install has the applier swap the rows and the log in one write, after the entries that it has in hand.
func (s *storage) install(a appending) bool {
	s.noteHardState(a.Message)
	// The entries that come with the snapshot are written next, so they cannot count as committed yet.
	hard := &pb.HardState{Term: s.hard.Term, Vote: s.hard.Vote, Commit: a.GetSnapshot().GetMetadata().Index}
	log := disk.NewBatch()
	log.DeleteEntries(0, math.MaxUint64)
	saveHardState(log, hard)
	job := &installation{snapshot: a.GetSnapshot(), rows: a.rows, log: log, done: make(chan struct{})}
	s.n.machine.work.push(applying{installation: job})
	return await(s.n.ctx, job.done)
}

// laggingFactor is how many times more of the log a leader keeps for a member that is catching up.
const laggingFactor = 32

// compact drops old entries from the disk when there are twice as many as it keeps.
func (s *storage) compact(b *disk.Batch, applied position) error {
	keep, count, limit := s.n.config.tuning, applied.index-s.compacted.index, applied.index
	fullness := max(count/keep.keptEntries, s.appliedBytes/keep.keptBytes)
	if fullness < 2 {
		return nil
	} else if fullness < laggingFactor {
		if limit = s.n.consensus.slowest(); limit <= s.compacted.index+count/2 {
			return nil
		}
	}
	entries, err := s.Entries(s.compacted.index+1, applied.index+1, math.MaxUint64)
	if err != nil {
		return err
	}
	for ; s.compacted.index < limit && (uint64(len(entries)) > keep.keptEntries || s.appliedBytes > keep.keptBytes); entries = entries[1:] {
		s.compacted = positionOf(entries[0])
		s.appliedBytes -= uint64(len(entries[0].GetData()))
	}
	b.DeleteEntries(0, s.compacted.index+1)
	return nil
}

// forget drops the same from memory. Raft may read an entry until it is told that it has been applied.
func (s *storage) forget() error {
	if err := s.Compact(s.compacted.index); !errors.Is(err, raft.ErrCompacted) {
		return err
	}
	return nil
}
