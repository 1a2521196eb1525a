package cluster

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/disk"
)

// An Identity is which member of which cluster a store is. It is zero for a store that stands alone.
type Identity struct {
	Cluster, Member ovsdb.UUID
	Removed         bool

	// inherited is the last entry of the log that comes from the cluster that this one was recovered from.
	inherited uint64
}

// raftID is never zero, because of the version bits of a UUID.
func raftID(member ovsdb.UUID) uint64 { return binary.BigEndian.Uint64(member[:8]) }

func diskOf(store *ovsdb.Store) (*disk.Disk, error) {
	if d := (*core.Store)(store).Disk(); d != nil {
		return d, nil
	}
	return nil, errors.New("a store in memory cannot be a member of a cluster")
}

// IdentityOf reads a store's identity.
func IdentityOf(store *ovsdb.Store) (Identity, error) {
	d, err := diskOf(store)
	if err != nil {
		return Identity{}, err
	}
	record, err := d.Record(disk.IdentityRecord)
	if record == nil {
		return Identity{}, err
	}
	in := disk.NewReader(record)
	return Identity{Cluster: in.UUID(), Member: in.UUID(), Removed: in.Number() != 0, inherited: in.Number()}, in.Err()
}

func (id Identity) batch() *disk.Batch {
	b := disk.NewBatch()
	b.SetRecord(disk.IdentityRecord, binary.AppendUvarint(appendFlag(append(id.Cluster[:], id.Member[:]...), id.Removed), id.inherited))
	return b
}

// Found makes a store, with whatever it holds, the only member of a new cluster.
// If it was a member before, it keeps every write that it had received, and the
// other members are left out. None of its databases may be open.
func Found(store *ovsdb.Store, cluster, member ovsdb.UUID) error {
	d, err := diskOf(store)
	if err != nil {
		return err
	}
	saved, err := loadLog(d)
	if err != nil {
		return err
	}
	former, err := IdentityOf(store)
	if err != nil {
		return err
	} else if former.Cluster == cluster && !slices.Equal(saved.configuration.all(), []uint64{raftID(member)}) {
		return fmt.Errorf("cluster %s has other members, so a new one needs another UUID", cluster)
	}
	last := saved.applied
	if n := len(saved.entries); n > 0 {
		last = positionOf(saved.entries[n-1])
	}
	// The rows are not in the log, so it starts after a first entry that no newcomer can be sent.
	if last.index == 0 {
		last = position{1, 1}
		saved.applied, saved.compacted = last, last
	}
	b := Identity{Cluster: cluster, Member: member, inherited: last.index}.batch()
	saveProgress(b, saved.applied, saved.compacted)
	saveConfiguration(b, configuration{voters: []uint64{raftID(member)}})
	saveHardState(b, &pb.HardState{Term: new(max(last.term, saved.hard.GetTerm())), Commit: new(last.index)})
	return (*core.Store)(store).BecomeMember(b)
}

// Join makes a store the member that Add has put in a cluster. Once it runs, the
// cluster's rows replace its own. None of its databases may be open.
func Join(store *ovsdb.Store, cluster, member ovsdb.UUID) error {
	if _, err := diskOf(store); err != nil {
		return err
	}
	b := Identity{Cluster: cluster, Member: member}.batch()
	b.DeleteEntries(0, math.MaxUint64)
	saveProgress(b, position{}, position{})
	saveConfiguration(b, configuration{})
	saveHardState(b, &pb.HardState{})
	return (*core.Store)(store).BecomeMember(b)
}
