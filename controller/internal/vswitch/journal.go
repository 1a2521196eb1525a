package vswitch

import (
	"sync"

	"github.com/ovn-kubernetes/libovsdb/cache"
	"github.com/ovn-kubernetes/libovsdb/model"
	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

// eventBuffer is how many events the library queues. It drops any more, so
// after that many have come, one may be missing and all rows are read again.
const eventBuffer = 65536

type rowID struct{ table, uuid string }

// A rowSet has the UUIDs of rows, by table.
type rowSet map[string]map[string]bool

func (s rowSet) add(table, uuid string) {
	if s[table] == nil {
		s[table] = map[string]bool{}
	}
	s[table][uuid] = true
}

// A reader returns a row as it is now, or nil. The row must not be altered.
type reader func(table, uuid string) model.Model

// A journal notes which rows of the library's cache have changed. Events come
// late and split commits, so they only say where to look.
type journal struct {
	written chan struct{} // holds a token while there is something to take

	mu     sync.Mutex
	rows   rowSet
	events int // since all rows were last read
}

func newJournal() *journal {
	return &journal{written: make(chan struct{}, 1), rows: rowSet{}, events: eventBuffer}
}

func (j *journal) OnAdd(table string, row model.Model)       { j.note(table, row) }
func (j *journal) OnUpdate(table string, _, row model.Model) { j.note(table, row) }
func (j *journal) OnDelete(table string, row model.Model)    { j.note(table, row) }

func (j *journal) note(table string, row model.Model) {
	j.mu.Lock()
	j.rows.add(table, uuidOf(row))
	j.events++
	j.mu.Unlock()
	select {
	case j.written <- struct{}{}:
	default:
	}
}

// take returns the rows in which a replica may differ from the cache, and a way to read them.
func (j *journal) take(tables *cache.TableCache, known *replica) (rowSet, reader) {
	j.mu.Lock()
	rows, whole := j.rows, j.events >= eventBuffer || known.system.UUID == ""
	j.rows, j.events = rowSet{}, j.events%eventBuffer
	j.mu.Unlock()
	if !whole {
		return rows, func(table, uuid string) model.Model { return tables.Table(table).Row(uuid) }
	}
	known.list(rows)
	all := map[string]map[string]model.Model{}
	for table := range models() {
		all[table] = tables.Table(table).RowsShallow()
		for uuid := range all[table] {
			rows.add(table, uuid)
		}
	}
	return rows, func(table, uuid string) model.Model { return all[table][uuid] }
}

// writtenRows lists the rows that a transaction names. They are in the cache
// when its reply comes, but their events may still be on the way.
func writtenRows(operations []ovsdb.Operation, results []ovsdb.OperationResult) (rows []rowID) {
	for n, op := range operations {
		if op.Op == ovsdb.OperationInsert && n < len(results) {
			rows = append(rows, rowID{op.Table, results[n].UUID.GoUUID})
		}
		for _, condition := range op.Where {
			if id, ok := condition.Value.(ovsdb.UUID); ok {
				rows = append(rows, rowID{op.Table, id.GoUUID})
			}
		}
	}
	return rows
}
