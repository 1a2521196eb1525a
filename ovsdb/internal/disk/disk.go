// Package disk keeps the rows of databases in Pebble. It is read when a database
// is opened and only written after that. docs/storage.md describes the format.
package disk

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"sync"
	"syscall"
	"time"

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
	lock *pebble.Lock

	failOnce sync.Once
	failed   chan struct{}
	err      error // set before failed is closed
}

// Open opens the directory, or creates it for its owner alone.
func Open(fs vfs.FS, dir string, log *slog.Logger) (*Disk, error) {
	d := &Disk{dir: dir, log: log, failed: make(chan struct{})}
	if err := d.open(fs); err != nil {
		if d.db != nil {
			_ = d.Close() // the first error is the one to report
		} else if d.lock != nil {
			_ = d.lock.Close()
		}
		return nil, fmt.Errorf("store %s: %w", dir, err)
	}
	return d, nil
}

func (d *Disk) open(fs vfs.FS) (err error) {
	if err := makeDirectory(fs, d.dir); err != nil {
		return err
	}
	if d.lock, err = pebble.LockDirectory(d.dir, fs); isLocked(err) {
		return ErrInUse
	} else if err != nil {
		return err
	}
	opts := &pebble.Options{
		FS:   d.fence(fs),
		Lock: d.lock,
		// Named, so that a newer Pebble does not move the files beyond the reach of an older ovngo.
		FormatMajorVersion: pebble.FormatValueSeparation,
		// Reads are served from memory, so Pebble needs little.
		CacheSize:                   1 << 20,
		MemTableSize:                2 << 20,
		MemTableStopWritesThreshold: 4,
		L0CompactionThreshold:       8,
		L0StopWritesThreshold:       1000,
		DisableTableStats:           true,
		Logger:                      pebbleLogger{d},
		EventListener: &pebble.EventListener{
			BackgroundError: d.fail,
			DataCorruption:  func(info pebble.DataCorruptionInfo) { d.fail(info.Details) },
		},
	}
	if err := d.guard(func() (err error) { d.db, err = pebble.Open(d.dir, opts); return err }); err != nil {
		return err
	}
	return d.checkFormat()
}

// makeDirectory also syncs the parents that it creates, or a crash could lose the whole store.
func makeDirectory(fs vfs.FS, dir string) error {
	parent := fs.PathDir(dir)
	if _, err := fs.Stat(dir); err == nil || parent == dir {
		return nil
	}
	if err := makeDirectory(fs, parent); err != nil {
		return err
	}
	if err := fs.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	f, err := fs.OpenDir(parent)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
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
	b := newBatch()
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

// Write makes batches durable, in order, with one fsync. It consumes them. One
// goroutine calls it at a time. It may never return once Failed is closed.
func (d *Disk) Write(batches ...*Batch) error {
	if err := d.Err(); err != nil {
		return err
	}
	err := d.guard(func() error {
		for len(batches) > 0 {
			var err error
			if batches, err = d.writeSome(batches); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		d.fail(err)
		return d.Err()
	}
	return nil
}

// writeSome writes as many batches as one Pebble batch safely holds, and returns the rest.
func (d *Disk) writeSome(batches []*Batch) ([]*Batch, error) {
	all := d.db.NewBatch()
	for ; len(batches) > 0 && all.Len() < MaxBatchBytes; batches = batches[1:] {
		if err := batches[0].moveTo(all); err != nil {
			return nil, err
		}
	}
	if all.Empty() {
		return batches, all.Close()
	}
	// Apply treats a failed sync as fatal, whereas SyncWait returns it.
	if err := d.db.ApplyNoSyncWait(all, pebble.Sync); err != nil {
		return nil, err
	}
	if err := all.SyncWait(); err != nil {
		return nil, err
	}
	return batches, errors.Join(all.Close(), d.Err())
}

// Compact gives back the space of overwritten and deleted rows.
func (d *Disk) Compact() error {
	done := make(chan error, 1)
	go func() {
		done <- d.guard(func() error { return d.db.Compact(context.Background(), []byte{0}, []byte{0xff}, false) })
	}()
	select {
	case err := <-done:
		return err
	case <-d.failed:
		return d.err
	}
}

// failedCloseWait bounds the wait for a Pebble that an error may have left stuck.
const failedCloseWait = time.Second

// Close releases the directory. It returns the disk's failure, if there was one.
func (d *Disk) Close() error {
	done := make(chan error, 1)
	go func() { done <- d.guard(d.db.Close) }()
	var err error
	select {
	case err = <-done:
	case <-d.failed:
		select {
		case <-done:
		case <-time.After(failedCloseWait):
		}
	}
	// The fence keeps a stuck Pebble from writing, so the lock can go in any case.
	err = errors.Join(err, d.lock.Close())
	if failure := d.Err(); failure != nil {
		return failure
	}
	return err
}
