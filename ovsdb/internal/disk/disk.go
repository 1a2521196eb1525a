// Package disk keeps the rows of databases in Pebble. It is read when a database
// is opened and only written after that. docs/storage.md describes the format.
package disk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strconv"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

// FormatVersion is the version of the keys and records that this package writes.
const FormatVersion = 1

// ErrInUse means that the directory is already open.
var ErrInUse = errors.New("the store is in use by another process")

// A Disk is one Pebble directory. After its first error it writes nothing more.
type Disk struct {
	dir  string
	log  *slog.Logger
	db   *pebble.DB
	lock io.Closer

	writing  sync.RWMutex // shared by changes to files, so that Close can wait for them
	failOnce sync.Once
	failed   chan struct{}
	err      error // set before failed is closed
}

// Open opens the directory, or creates it for its owner alone.
func Open(fs vfs.FS, dir string, log *slog.Logger) (*Disk, error) {
	d := &Disk{dir: dir, log: log, failed: make(chan struct{})}
	err := makeDirectory(fs, dir)
	if err == nil {
		d.lock, err = fs.Lock(fs.PathJoin(dir, "LOCK"))
	}
	if isLocked(err) {
		err = ErrInUse
	} else if err == nil {
		if err = d.await(func() error { return d.open(fs) }); err != nil {
			_ = d.Close() // the first error is the one to report
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open store %s: %w", dir, err)
	}
	return d, nil
}

func (d *Disk) open(fs vfs.FS) (err error) {
	if err := checkInventory(fs, d.dir); err != nil {
		return err
	}
	opts := &pebble.Options{
		FS: haltingFS{fs, d},
		// Named, so that a newer Pebble does not move the files beyond the reach of an older ovngo.
		FormatMajorVersion: pebble.FormatValueSeparation,
		// Reads are served from memory, so Pebble needs little.
		CacheSize:                   1 << 20,
		MemTableSize:                1 << 20,
		MemTableStopWritesThreshold: 8,
		L0CompactionThreshold:       16,
		L0StopWritesThreshold:       1000,
		DisableTableStats:           true,
		Logger:                      pebbleLogger{d},
		EventListener: &pebble.EventListener{
			BackgroundError: d.fail,
			DataCorruption:  func(info pebble.DataCorruptionInfo) { d.fail(info.Details) },
		},
	}
	if d.db, err = pebble.Open(d.dir, opts); err != nil {
		return err
	}
	return d.checkFormat()
}

// isLocked knows fcntl's refusal, and Pebble's own for a second open within one process.
func isLocked(err error) bool {
	return errors.Is(err, syscall.EAGAIN) || err != nil && err.Error() == "lock held by current process"
}

func (d *Disk) checkFormat() error {
	value, err := d.get([]byte(formatKey))
	if err != nil {
		return err
	}
	if value == nil {
		return d.initialise()
	}
	switch version, err := strconv.Atoi(string(value)); {
	case err != nil || version < 1:
		return fmt.Errorf("its format version, %q, is damaged", value)
	case version > FormatVersion:
		return fmt.Errorf("it has format version %d, and this program reads up to version %d; use a newer ovngo", version, FormatVersion)
	}
	return nil
}

func (d *Disk) initialise() error {
	err := d.scan(nil, nil, func(_, _ []byte) error { return errors.New("it holds another program's data") })
	if err != nil {
		return err
	}
	b := NewBatch()
	b.set([]byte(formatKey), []byte(strconv.Itoa(FormatVersion)))
	return d.Write(b)
}

// get returns a copy of a value, or nil.
func (d *Disk) get(key []byte) ([]byte, error) {
	value, closer, err := d.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return append([]byte{}, value...), closer.Close()
}

func (d *Disk) scan(from, to []byte, yield func(key, value []byte) error) error {
	it, err := d.db.NewIter(&pebble.IterOptions{LowerBound: from, UpperBound: to})
	if err != nil {
		return err
	}
	for ok := it.First(); ok && err == nil; ok = it.Next() {
		var value []byte
		if value, err = it.ValueAndErr(); err == nil {
			err = yield(it.Key(), value)
		}
	}
	return errors.Join(err, it.Close())
}

// Write makes batches durable, in order, with one fsync. It consumes them. If
// the disk fails, it may never return.
func (d *Disk) Write(batches ...*Batch) error { return d.writeAll(batches, pebble.Sync) }

func (d *Disk) writeAll(batches []*Batch, opts *pebble.WriteOptions) error {
	for len(batches) > 0 && d.Err() == nil {
		var err error
		if batches, err = d.writeSome(batches, opts); err != nil {
			d.fail(err)
		}
	}
	return d.Err()
}

// writeSome writes as many batches as one Pebble batch safely holds, and returns the rest.
func (d *Disk) writeSome(batches []*Batch, opts *pebble.WriteOptions) ([]*Batch, error) {
	all := d.db.NewBatch()
	for ; len(batches) > 0 && all.Len() < MaxBatchBytes; batches = batches[1:] {
		if err := batches[0].moveTo(all); err != nil {
			return nil, err
		}
	}
	if !all.Empty() {
		if err := all.Commit(opts); err != nil {
			return nil, err
		}
	}
	return batches, all.Close()
}

// Compact gives back the space of overwritten and deleted rows.
func (d *Disk) Compact() error {
	return d.await(func() error { return d.db.Compact(context.Background(), []byte{0}, []byte{0xff}, false) })
}

// Close releases the directory. It returns the disk's failure, if there was one.
func (d *Disk) Close() error {
	err := d.Err()
	if err == nil && d.db != nil {
		err = d.await(d.db.Close)
	}
	d.writing.Lock()
	defer d.writing.Unlock()
	return errors.Join(err, d.lock.Close())
}
