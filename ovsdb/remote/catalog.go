package remote

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
)

// serverSchema is that of ovsdb-server(5).
var serverSchema = sync.OnceValue(func() *ovsdb.Schema {
	schema, err := ovsdb.ParseSchema([]byte(`{"name": "_Server", "version": "1.2.0", "tables": {"Database": {"columns": {
		"name":      {"type": "string"},
		"model":     {"type": {"key": {"type": "string", "enum": ["set", ["clustered", "relay", "standalone"]]}}},
		"schema":    {"type": {"key": "string", "min": 0}},
		"connected": {"type": "boolean"},
		"leader":    {"type": "boolean"},
		"cid":       {"type": {"key": "uuid", "min": 0}},
		"sid":       {"type": {"key": "uuid", "min": 0}},
		"index":     {"type": {"key": "integer", "min": 0}}}}}}`))
	if err != nil {
		panic(err)
	}
	return schema
})

// A catalog is the databases on offer, and _Server, which describes them.
type catalog struct {
	status   *ovsdb.Database
	changing sync.Mutex
	byName   atomic.Pointer[map[string]*database] // replaced whole
}

// A database is one schema's time on offer. Conversion ends it and starts another.
type database struct {
	*ovsdb.Database
	statusRow ovsdb.UUID
	gone      chan struct{}
}

func (db *database) core() *core.Database { return (*core.Database)(db.Database) }

func (db *database) isGone() bool {
	select {
	case <-db.gone:
		return true
	default:
		return false
	}
}

func (s *Server) openCatalog(dbs []*ovsdb.Database) error {
	s.catalog.byName.Store(&map[string]*database{})
	store, err := ovsdb.OpenStore("", ovsdb.StoreOptions{})
	if err != nil {
		return err
	}
	if s.catalog.status, err = store.Database(serverSchema()); err != nil {
		return err
	}
	for _, db := range append([]*ovsdb.Database{s.catalog.status}, dbs...) {
		if err := s.AddDatabase(db); err != nil {
			return err
		}
	}
	return nil
}

func (s *Server) database(name string) *database { return (*s.catalog.byName.Load())[name] }

// Database returns the named database, or nil. After a conversion it is a new one.
func (s *Server) Database(name string) *ovsdb.Database {
	if db := s.database(name); db != nil {
		return db.Database
	}
	return nil
}

// Databases lists the names of the databases, _Server included, sorted.
func (s *Server) Databases() []string { return slices.Sorted(maps.Keys(*s.catalog.byName.Load())) }

// AddDatabase offers one more database. Clients that have not asked for change awareness are disconnected.
func (s *Server) AddDatabase(db *ovsdb.Database) error {
	s.catalog.changing.Lock()
	defer s.catalog.changing.Unlock()
	name := db.Schema().Name()
	if s.database(name) != nil {
		return fmt.Errorf("a database named %s is already served", name)
	}
	return s.replaceDatabase(name, db)
}

// RemoveDatabase withdraws a database, and leaves it open. Clients that have not asked for change awareness are
// disconnected; the others lose their monitors and blocked transactions on it.
func (s *Server) RemoveDatabase(name string) error {
	s.catalog.changing.Lock()
	defer s.catalog.changing.Unlock()
	switch db := s.database(name); {
	case db == nil:
		return fmt.Errorf("there is no database %q", name)
	case db.Database == s.catalog.status:
		return fmt.Errorf("database %s is reserved and cannot be removed", name)
	}
	return s.replaceDatabase(name, nil)
}

func (s *Server) convert(db *database, schema *ovsdb.Schema) *ovsdb.Error {
	s.catalog.changing.Lock()
	defer s.catalog.changing.Unlock()
	if db.isGone() {
		return canceled
	}
	next, refusal := db.core().Convert(schema)
	if refusal != nil {
		return refusal
	}
	s.log.Info("converted database", "database", schema.Name(), "from", db.Schema().Version(), "to", schema.Version())
	if err := s.replaceDatabase(schema.Name(), (*ovsdb.Database)(next)); err != nil {
		return data.Errorf("internal error", "%v", err)
	}
	return nil
}

// replaceDatabase puts next, or nothing, under name. The catalog's lock is held.
func (s *Server) replaceDatabase(name string, next *ovsdb.Database) error {
	byName, table := maps.Clone(*s.catalog.byName.Load()), serverSchema().Table("Database")
	old := byName[name]
	value := func(column string, a ovsdb.Atom) ovsdb.Value {
		return ovsdb.Value{Column: table.Column(column), Datum: ovsdb.NewSet(a)}
	}
	var txn ovsdb.Transaction
	if next == nil {
		txn.Delete(table, old.statusRow)
		delete(byName, name)
	} else {
		db := &database{Database: next, statusRow: ovsdb.NewUUID(), gone: make(chan struct{})}
		if old != nil {
			db.statusRow = old.statusRow
		} else {
			txn.Insert(ovsdb.NewRow(table, db.statusRow, value("name", ovsdb.String(name)), value("model", ovsdb.String("standalone")),
				value("connected", ovsdb.Boolean(true)), value("leader", ovsdb.Boolean(true))))
		}
		txn.Update(table, db.statusRow, value("schema", ovsdb.String(string(next.Schema().JSON()))))
		byName[name] = db
		s.joinCluster(db, &txn)
	}
	s.catalog.byName.Store(&byName)
	err := s.catalog.status.Transact(context.Background(), &txn)
	if next != nil {
		s.followStanding(byName[name])
	}
	if old != nil {
		close(old.gone)
	}
	s.eachSession((*session).noteCatalogChange)
	return err
}
