package ovsdb

import (
	"context"
	"iter"
	"log/slog"

	"github.com/cockroachdb/pebble/v2/vfs"

	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/disk"
)

// ErrStoreInUse is wrapped by the error of OpenStore when another process has the directory open.
var ErrStoreInUse = disk.ErrInUse

// StoreOptions configure a store.
type StoreOptions struct {
	// Logger, if nil, discards.
	Logger *slog.Logger
}

// A Store is databases that share a directory and one ordered log of commits. Each has its own locks.
type Store core.Store

// OpenStore opens the store in dir, creating it if need be. With no dir it lives in memory.
func OpenStore(dir string, opts StoreOptions) (*Store, error) {
	s, err := core.Open(vfs.Default, dir, opts.Logger)
	return (*Store)(s), err
}

// Database opens the database that has the schema's name, creating it if need
// be. One that was stored under a different schema is converted, unless that
// would lose data or break a constraint: then it is refused and left as it is.
func (s *Store) Database(schema *Schema) (*Database, error) {
	db, err := (*core.Store)(s).Database(schema)
	return (*Database)(db), err
}

// Schemas returns the schemas of the databases in the store, open or not, in order of name.
func (s *Store) Schemas() ([]*Schema, error) { return (*core.Store)(s).Schemas() }

// Contents is a whole database: a Schema and its Rows.
type Contents = core.Contents

// Replace puts databases in the place of any that have their names, all or none
// of them, as if each were one transaction on an empty database. They are then
// open: Database returns them for the same *Schema. A Database that was open
// before cancels all transactions, and one that has a Session is not replaced.
func (s *Store) Replace(all ...Contents) error { return (*core.Store)(s).Replace(all...) }

// Compact gives back the disk space of overwritten and deleted rows now, instead of in time.
func (s *Store) Compact() error { return (*core.Store)(s).Compact() }

// Failed is closed when the disk has failed for good. Reads go on; writes fail with "I/O error".
func (s *Store) Failed() <-chan struct{} { return (*core.Store)(s).Failed() }

// Err returns why the disk has failed, or nil.
func (s *Store) Err() error { return (*core.Store)(s).Err() }

// Close writes what is pending and releases the directory. Later transactions fail with ErrClosed.
func (s *Store) Close() error { return (*core.Store)(s).Close() }

// A Database is the rows of one schema. It is a Source, and safe for concurrent use.
type Database core.Database

func (db *Database) core() *core.Database { return (*core.Database)(db) }

// Schema returns the schema that the database was opened with.
func (db *Database) Schema() *Schema { return db.core().Schema() }

// Transact commits t and returns when it is durable. A refusal is an *Error. If
// ctx ends during the wait for the disk, the commit still goes on.
func (db *Database) Transact(ctx context.Context, t *Transaction) error {
	return db.core().Transact(ctx, t, core.TransactOptions{})
}

// Snapshot returns the database as of its last durable commit. It costs nothing.
func (db *Database) Snapshot() *Snapshot { return (*Snapshot)(db.core().Snapshot()) }

// A Snapshot is a database as of one commit. It never changes, and is a Reader.
type Snapshot core.Snapshot

// Schema returns the schema of the rows.
func (s *Snapshot) Schema() *Schema { return (*core.Snapshot)(s).Schema() }

// Row returns a row, or nil.
func (s *Snapshot) Row(t *Table, id UUID) *Row { return (*core.Snapshot)(s).Row(t, id) }

// Read returns a column of a row. An absent row has only empty columns.
func (s *Snapshot) Read(c *Column, id UUID) Datum { return (*core.Snapshot)(s).Read(c, id) }

// Rows yields the rows of a table in order of UUID.
func (s *Snapshot) Rows(t *Table) iter.Seq[*Row] { return (*core.Snapshot)(s).Rows(t) }

// Count returns the number of rows in a table.
func (s *Snapshot) Count(t *Table) int { return (*core.Snapshot)(s).Count(t) }
