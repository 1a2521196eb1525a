package core

import (
	"slices"

	"ovngo/ovsdb/internal/data"
)

// A Selection is the part of one table that a watcher follows.
type Selection struct {
	Table *data.Table
	// Columns are those whose changes are reported; nil is all. Rows always come whole.
	Columns []*data.Column
	// Where is ORed. Nil selects all rows; empty but not nil selects none.
	Where []data.Clause
}

// WatchOptions describe a watcher.
type WatchOptions struct {
	// Tables names each table at most once.
	Tables []Selection
	// Since is the id of a commit up to which the caller has the selected rows, or zero.
	Since data.UUID
	// Notify is called when changes have come since the last Take, and perhaps
	// once more after Close. It runs on the commit path: it must not block, nor
	// call the database.
	Notify func()
	// Ahead reports commits before they are durable.
	Ahead bool
}

// A Batch is what a watcher has not yet been told.
type Batch struct {
	// Changes has at most one entry a row, in no order. It belongs to the caller.
	Changes []data.Change
	// ID is the transaction id of the last commit included.
	ID data.UUID
	// Resumed marks a first batch that has only the changes since WatchOptions.Since.
	Resumed bool
}

// A Watcher collects changes until they are taken. They merge, so one that is
// never read holds at most two versions of each row.
type Watcher struct {
	feed   *feed
	notify func()
	since  data.UUID

	// Under feed.mu.
	views    []*view
	started  bool // the first batch is taken, and the views are filed
	notified bool
	pending  changeSet
	onlyFrom uint64 // the commit that all of pending is from, if there is one
}

// nothing is the filter of a view that is not filed.
var nothing = &filter{}

// Watch starts to follow the database. The first Take has the present rows.
func (db *Database) Watch(opts WatchOptions) *Watcher {
	w := &Watcher{feed: &db.durable, notify: opts.Notify, since: opts.Since}
	if opts.Ahead {
		w.feed = &db.ahead
	}
	if w.notify == nil {
		w.notify = func() {}
	}
	for _, s := range opts.Tables {
		if s.Table.Schema() != db.schema {
			panic(foreignTable(db.schema, s.Table))
		}
		if w.view(s.Table) != nil {
			panic("ovsdb: table " + s.Table.Name() + " is subscribed twice")
		}
		w.views = append(w.views, &view{watcher: w, table: s.Table, columns: s.Columns, filter: newFilter(s.Where)})
		if slices.Contains(s.Columns, data.VersionColumn(s.Table)) {
			w.since = data.UUID{} // versions do not outlive the process, though the history does
		}
	}
	return w
}

func (w *Watcher) view(t *data.Table) *view {
	for _, v := range w.views {
		if v.table == t {
			return v
		}
	}
	return nil
}

// queue adds a change of the commit being published, and reports whether the owner needs waking.
func (w *Watcher) queue(change data.Change) bool {
	if len(w.pending.changes) == 0 {
		w.onlyFrom = w.feed.commits
	}
	if w.onlyFrom == w.feed.commits {
		w.pending.add(change)
	} else {
		w.pending.merge(change)
	}
	wake := !w.notified
	w.notified = true
	return wake
}

// Take returns what has changed since the last call. It does not wait for changes.
func (w *Watcher) Take() Batch {
	f := w.feed
	f.mu.Lock()
	latest := f.latest.Load()
	batch := Batch{ID: latest.id}
	var whole []*data.Table
	if !w.started {
		whole, batch.Resumed = w.start()
	}
	batch.Changes, w.notified = w.pending.take(), false
	f.mu.Unlock()

	// Whole tables can be large, and need no lock.
	total := 0
	for _, t := range whole {
		total += latest.Count(t)
	}
	batch.Changes = slices.Grow(batch.Changes, total)
	for _, t := range whole {
		for row := range latest.Rows(t) {
			batch.Changes = append(batch.Changes, data.Change{New: row})
		}
	}
	return batch
}

// start files the views and queues the first batch, except for the tables that it returns.
func (w *Watcher) start() (whole []*data.Table, resumed bool) {
	w.started = true
	missed, resumed := w.feed.history.since(w.since)
	for _, v := range w.views {
		w.feed.tables[v.table.Index()].refile(v, nothing, v.filter)
		if !resumed && v.filter.all {
			whole = append(whole, v.table)
		} else if !resumed {
			w.feed.crossings(v.table, nothing, v.filter, w.pending.add)
		}
	}
	if !resumed {
		return whole, false
	}
	for _, record := range missed {
		for _, change := range record.Changes {
			if v := w.view(data.Latest(change).Table()); v != nil {
				if seen, ok := v.see(change); ok {
					w.pending.merge(seen)
				}
			}
		}
	}
	return nil, true
}

// SetConditions replaces the Where of some watched tables. The rows that enter
// and leave are in the next Take. It does not call Notify.
func (w *Watcher) SetConditions(selections ...Selection) {
	filters := make([]*filter, len(selections))
	for i, s := range selections {
		filters[i] = newFilter(s.Where)
	}
	f := w.feed
	f.mu.Lock()
	defer f.mu.Unlock()
	for i, s := range selections {
		v := w.view(s.Table)
		if v == nil {
			continue
		}
		if w.started {
			f.crossings(v.table, v.filter, filters[i], w.pending.merge)
			f.tables[v.table.Index()].refile(v, v.filter, filters[i])
		}
		v.filter, w.onlyFrom = filters[i], 0
	}
}

// Close stops the watcher. Later batches are empty.
func (w *Watcher) Close() {
	w.feed.mu.Lock()
	defer w.feed.mu.Unlock()
	if w.started {
		for _, v := range w.views {
			w.feed.tables[v.table.Index()].refile(v, v.filter, nothing)
		}
	}
	w.views, w.started, w.pending = nil, true, changeSet{}
}
