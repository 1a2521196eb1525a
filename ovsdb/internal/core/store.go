package core

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// A Store is databases that share a directory and one ordered log.
type Store struct {
	log     *slog.Logger
	journal *journal // nil in memory

	// These are set before the databases are used.
	member  bool // of a cluster
	cluster Cluster

	mu        sync.Mutex
	databases map[string]*Database
	closed    bool
}

// Open opens or creates the store in dir. With no dir it lives in memory.
func Open(fs vfs.FS, dir string, log *slog.Logger) (*Store, error) {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	s := &Store{log: log, databases: map[string]*Database{}}
	if dir != "" {
		d, err := disk.Open(fs, dir, log)
		if err != nil {
			return nil, err
		}
		identity, err := d.Record(disk.IdentityRecord)
		if err != nil {
			return nil, errors.Join(err, d.Close())
		}
		s.journal, s.member = startJournal(d), identity != nil
	}
	return s, nil
}

// Failed is closed when the disk has failed for good.
func (s *Store) Failed() <-chan struct{} {
	if s.journal == nil {
		return nil
	}
	return s.journal.disk.Failed()
}

// Err returns why the disk has failed, or nil.
func (s *Store) Err() error {
	if s.journal == nil {
		return nil
	}
	return s.journal.disk.Err()
}

// Schemas returns the schemas of the databases in the store, in order of name.
func (s *Store) Schemas() ([]*data.Schema, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, data.ErrClosed
	}
	schemas := map[string]*data.Schema{}
	if s.journal != nil {
		var err error
		if schemas, err = s.journal.disk.Schemas(); err != nil {
			return nil, err
		}
	}
	for name, db := range s.databases {
		schemas[name] = db.schema
	}
	var sorted []*data.Schema
	for _, name := range slices.Sorted(maps.Keys(schemas)) {
		sorted = append(sorted, schemas[name])
	}
	return sorted, nil
}

// Database opens the database that has the schema's name, creating or converting it as needed.
func (s *Store) Database(schema *data.Schema) (*Database, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch db := s.databases[schema.Name()]; {
	case s.closed:
		return nil, data.ErrClosed
	case db != nil && db.schema == schema:
		return db, nil
	case db != nil:
		return nil, fmt.Errorf("database %s is already open with another Schema", schema.Name())
	}
	db, err := s.load(schema)
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", schema.Name(), err)
	}
	s.databases[schema.Name()] = db
	return db, nil
}

func (s *Store) load(schema *data.Schema) (*Database, error) {
	if s.journal == nil {
		return newDatabase(s, newState(schema)), nil
	}
	schemas, err := s.journal.disk.Schemas()
	if err != nil {
		return nil, err
	}
	stored := schemas[schema.Name()]
	if stored == nil {
		return s.create(newState(schema))
	}
	if bytes.Equal(stored.JSON(), schema.JSON()) {
		stored = schema
	} else if s.member {
		return nil, fmt.Errorf("a cluster keeps it under schema version %q, and one member cannot change that to %q", stored.Version(), schema.Version())
	}
	rows, err := s.journal.disk.Load(stored)
	if err != nil {
		return nil, err
	}
	loaded := loadState(stored, rows)
	if stored != schema {
		return s.upgrade(&loaded.rows, schema)
	}
	db := newDatabase(s, loaded)
	return db, db.restoreHistory()
}

func (s *Store) upgrade(old *Snapshot, schema *data.Schema) (*Database, error) {
	converted, refusal := convert(old, schema, true)
	if refusal != nil {
		return nil, fmt.Errorf("the stored data, of schema version %q, does not fit version %q and is left as it is: %w",
			old.schema.Version(), schema.Version(), refusal)
	}
	s.log.Info("converting the stored database", "database", schema.Name(), "from", old.schema.Version(), "to", schema.Version())
	return s.create(converted)
}

func (s *Store) create(fresh *state) (*Database, error) {
	if err := s.overwrite(&fresh.rows); err != nil {
		return nil, err
	}
	return newDatabase(s, fresh), nil
}

// overwrite durably puts databases in the place of any stored under their names.
func (s *Store) overwrite(all ...disk.Contents) *data.Error {
	if s.journal == nil {
		return nil
	}
	batch, err := disk.EncodeDatabases(all...)
	if err != nil {
		return data.Errorf(data.TagResources, "%v", err)
	}
	if s.journal.writeNow(batch) != nil {
		return ioError(s.Err())
	}
	return nil
}

// Compact gives back the disk space of overwritten and deleted rows. Commits go on meanwhile.
func (s *Store) Compact() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return data.ErrClosed
	} else if s.journal == nil {
		return nil
	}
	return s.journal.disk.Compact()
}

// Close writes what is pending and releases the directory. Snapshots stay readable.
func (s *Store) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil
	}
	s.closed = true
	for _, db := range s.databases {
		db.writer.Lock()
		db.end(data.ErrClosed)
		db.writer.Unlock()
	}
	if s.journal == nil {
		return nil
	}
	var errs []error
	for _, db := range s.databases {
		errs = append(errs, db.saveHistory())
	}
	s.journal.close()
	if err := s.journal.disk.Close(); err != nil {
		return err
	}
	return errors.Join(errs...)
}
