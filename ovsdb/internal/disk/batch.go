package disk

import (
	"encoding/binary"
	"fmt"
	"iter"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"ovngo/ovsdb/internal/data"
)

// MaxBatchBytes is the most that one commit may write.
const MaxBatchBytes = 1 << 30

// A Batch is writes that happen together or not at all.
type Batch struct {
	writes     pebble.Batch // belongs to no pebble.DB, so its methods cannot fail
	key, value []byte
	ephemeral  bool // those columns are stored too
}

var batches = sync.Pool{New: func() any { return new(Batch) }}

// maxPooledBytes keeps the memory of a large commit from staying in the pool.
const maxPooledBytes = 64 << 10

// NewBatch returns a batch with no writes.
func NewBatch() *Batch {
	b := batches.Get().(*Batch)
	b.ephemeral = false
	return b
}

// Size returns the bytes to be written.
func (b *Batch) Size() int {
	if b.writes.Empty() {
		return 0
	}
	return b.writes.Len()
}

func (b *Batch) set(key, value []byte) {
	if b.Size() <= MaxBatchBytes {
		_ = b.writes.Set(key, value, nil)
	}
}

func (b *Batch) delete(key []byte) {
	if b.Size() <= MaxBatchBytes {
		_ = b.writes.Delete(key, nil)
	}
}

func (b *Batch) moveTo(all *pebble.Batch) error {
	err := all.Apply(&b.writes, nil)
	if b.Size() <= maxPooledBytes {
		b.writes.Reset()
		batches.Put(b)
	}
	return err
}

// Encode returns the writes for a commit. It is empty if only ephemeral columns changed.
func Encode(changes []data.Change) (*Batch, error) { return NewBatch().encode(changes) }

// EncodeReplicated stores ephemeral columns too, since one member's restart must not set its copy apart.
func EncodeReplicated(changes []data.Change) (*Batch, error) {
	b := NewBatch()
	b.ephemeral = true
	return b.encode(changes)
}

func (b *Batch) stores(c *data.Column) bool { return b.ephemeral || !c.IsEphemeral() }

func (b *Batch) encode(changes []data.Change) (*Batch, error) {
	for _, change := range changes {
		b.addChange(change)
	}
	return b.finish()
}

// Contents is a whole database.
type Contents interface {
	Schema() *data.Schema
	Rows(*data.Table) iter.Seq[*data.Row]
}

// EncodeDatabases returns the writes that replace whole databases.
func EncodeDatabases(all ...Contents) (*Batch, error) {
	b := NewBatch()
	for _, contents := range all {
		s := contents.Schema()
		_ = b.writes.DeleteRange(appendDataKey(nil, s, 0), appendDataKey(nil, s, 0xff), nil)
		b.set(append([]byte{schemaPrefix}, s.Name()...), s.JSON())
		for _, t := range s.Tables() {
			for row := range contents.Rows(t) {
				b.addChange(data.Change{New: row})
			}
		}
	}
	return b.finish()
}

func (b *Batch) finish() (*Batch, error) {
	if b.Size() > MaxBatchBytes {
		return nil, fmt.Errorf("a commit may write at most %d bytes", MaxBatchBytes)
	}
	return b, nil
}

// split returns a column as its row's record has it, and as it has keys of its
// own. A large column reads as the default in the record.
func split(row *data.Row, c *data.Column) (inline, large data.Datum) {
	d := row.Get(c)
	if d.Len() > maxInline {
		return c.Default(), d
	}
	return d, data.Datum{}
}

func (b *Batch) addChange(change data.Change) {
	row := data.Latest(change)
	b.key = appendRowKey(b.key[:0], row)
	rewrite := change.Old == nil
	for _, c := range row.Table().Columns() {
		if !b.stores(c) {
			continue
		}
		oldInline, oldLarge := split(change.Old, c)
		newInline, newLarge := split(change.New, c)
		rewrite = rewrite || !oldInline.Equal(newInline)
		b.addElements(c, oldLarge, newLarge)
	}
	if change.New == nil {
		b.delete(b.key)
	} else if rewrite {
		b.value = b.value[:0]
		for _, c := range row.Table().Columns() {
			if d, _ := split(row, c); b.stores(c) && !data.Identical(d, c.Default()) {
				b.value = appendColumn(b.value, c, d)
			}
		}
		b.set(b.key, b.value)
	}
}

// addElements writes the difference in a large column of the row at b.key.
func (b *Batch) addElements(c *data.Column, old, new data.Datum) {
	rowKey := len(b.key)
	data.Diff(old, new, func(key, value data.Atom, added bool) {
		b.key = appendAtom(binary.BigEndian.AppendUint16(b.key[:rowKey], uint16(c.Index())), key)
		if added {
			b.value = appendAtom(b.value[:0], value)
			b.set(b.key, b.value)
		} else {
			b.delete(b.key)
		}
	})
	b.key = b.key[:rowKey]
}
