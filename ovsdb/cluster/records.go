package cluster

import (
	"encoding/binary"
	"errors"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"ovngo/ovsdb/internal/disk"
)

// The records of a member besides its identity. Each is a list of unsigned varints.
const (
	hardRecord          = "vote"          // term, vote, commit index
	progressRecord      = "progress"      // index and term of the last entry in the rows, and of the last one dropped from the log
	configurationRecord = "configuration" // as of that entry: the number of voters, their ids, and the ids of the others
)

// A position is an entry of the log.
type position struct{ index, term uint64 }

func positionOf(e *pb.Entry) position { return position{e.GetIndex(), e.GetTerm()} }

// A configuration is the members that Raft knows. It is never changed in place.
type configuration struct{ voters, learners []uint64 }

func (c configuration) votes(id uint64) bool { return slices.Contains(c.voters, id) }
func (c configuration) has(id uint64) bool   { return c.votes(id) || slices.Contains(c.learners, id) }
func (c configuration) all() []uint64        { return slices.Concat(c.voters, c.learners) }

func (c configuration) with(change *pb.ConfChange) configuration {
	id := change.GetNodeId()
	without := func(ids []uint64) []uint64 {
		return slices.DeleteFunc(slices.Clone(ids), func(other uint64) bool { return other == id })
	}
	switch c = (configuration{without(c.voters), without(c.learners)}); change.GetType() {
	case pb.ConfChangeAddNode:
		c.voters = append(c.voters, id)
	case pb.ConfChangeAddLearnerNode:
		c.learners = append(c.learners, id)
	}
	return c
}

func snapshotAt(p position, c configuration) *pb.Snapshot {
	state := &pb.ConfState{Voters: c.voters, Learners: c.learners, AutoLeave: new(false)}
	return &pb.Snapshot{Metadata: &pb.SnapshotMetadata{Index: &p.index, Term: &p.term, ConfState: state}}
}

func appendNumbers(dst []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		dst = binary.AppendUvarint(dst, n)
	}
	return dst
}

func appendFlag(dst []byte, flag bool) []byte {
	if flag {
		return append(dst, 1)
	}
	return append(dst, 0)
}

func readNumbers(in *disk.Reader) (numbers []uint64) {
	for in.More() {
		numbers = append(numbers, in.Number())
	}
	return numbers
}

func saveHardState(b *disk.Batch, h *pb.HardState) {
	b.SetRecord(hardRecord, appendNumbers(nil, h.GetTerm(), h.GetVote(), h.GetCommit()))
}

func saveProgress(b *disk.Batch, applied, compacted position) {
	b.SetRecord(progressRecord, appendNumbers(nil, applied.index, applied.term, compacted.index, compacted.term))
}

func saveConfiguration(b *disk.Batch, c configuration) {
	b.SetRecord(configurationRecord, appendNumbers(appendNumbers(nil, uint64(len(c.voters))), c.all()...))
}

// A savedLog is all that a member has on its disk for Raft.
type savedLog struct {
	hard               *pb.HardState
	applied, compacted position
	configuration      configuration
	entries            []*pb.Entry
}

var errDamaged = errors.New("a record is damaged")

// loadRecord reads a record that has at least so many numbers. An absent one reads as zeros.
func loadRecord(d *disk.Disk, name string, least int) ([]uint64, error) {
	record, err := d.Record(name)
	in := disk.NewReader(record)
	if numbers := readNumbers(in); len(numbers) >= least && in.Err() == nil {
		return numbers, nil
	} else if record != nil {
		err = errDamaged
	}
	return make([]uint64, least), err
}

func loadLog(d *disk.Disk) (s savedLog, err error) {
	hard, hardErr := loadRecord(d, hardRecord, 3)
	progress, progressErr := loadRecord(d, progressRecord, 4)
	members, membersErr := loadRecord(d, configurationRecord, 1)
	if err := errors.Join(hardErr, progressErr, membersErr); err != nil {
		return s, err
	} else if members[0] >= uint64(len(members)) {
		return s, errDamaged
	}
	s.applied, s.compacted = position{progress[0], progress[1]}, position{progress[2], progress[3]}
	// The commit index is not worth an fsync of its own, so the rows may be ahead of it.
	s.hard = &pb.HardState{Term: &hard[0], Vote: &hard[1], Commit: new(max(hard[2], s.applied.index))}
	s.configuration = configuration{members[1 : 1+members[0]], members[1+members[0]:]}
	err = d.Entries(func(value []byte) error {
		entry := new(pb.Entry)
		if proto.Unmarshal(value, entry) != nil || entry.GetIndex() != s.compacted.index+uint64(len(s.entries))+1 {
			return errDamaged
		}
		s.entries = append(s.entries, entry)
		return nil
	})
	if err == nil && (s.applied.index < s.compacted.index || s.hard.GetCommit() > s.compacted.index+uint64(len(s.entries))) {
		err = errDamaged
	}
	return s, err
}
