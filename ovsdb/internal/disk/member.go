package disk

import (
	"encoding/binary"

	"github.com/cockroachdb/pebble/v2"
)

// IdentityRecord is the record that makes a store a cluster's member.
const IdentityRecord = "identity"

func recordKey(name string) []byte { return append([]byte{recordPrefix}, name...) }

func entryKey(index uint64) []byte { return binary.BigEndian.AppendUint64([]byte{logPrefix}, index) }

// Record returns one record of a member's state, or nil.
func (d *Disk) Record(name string) ([]byte, error) { return d.get(recordKey(name)) }

// Entries yields the entries of the Raft log, in order. A value is valid until yield returns.
func (d *Disk) Entries(yield func(value []byte) error) error {
	return d.scan([]byte{logPrefix}, []byte{logPrefix + 1}, func(_, value []byte) error { return yield(value) })
}

// SetRecord stores one record of a member's state.
func (b *Batch) SetRecord(name string, value []byte) { b.set(recordKey(name), value) }

// SetEntry stores one entry of the Raft log.
func (b *Batch) SetEntry(index uint64, value []byte) { b.set(entryKey(index), value) }

// DeleteEntries removes the entries from one index up to, but not including, another.
func (b *Batch) DeleteEntries(from, to uint64) {
	_ = b.writes.DeleteRange(entryKey(from), entryKey(to), nil)
}

// Commit is a Write that returns even if the disk fails. Unless durable is set, a
// crash may lose the batches, but then it also loses all that are written after them.
func (d *Disk) Commit(durable bool, batches ...*Batch) error {
	return d.await(func() error { return d.writeAll(batches, &pebble.WriteOptions{Sync: durable}) })
}
