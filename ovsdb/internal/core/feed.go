package core

import (
	"slices"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// A feed passes commits, in order, to the watchers that they concern.
type feed struct {
	latest atomic.Pointer[Snapshot] // written under mu

	mu      sync.Mutex
	tables  []audience
	history *history // nil ahead of the disk
	commits uint64   // counts commits
	offers  uint64   // counts changes
	visits  uint64   // counts the views that changes were tried on
}

// An audience is the views of one table.
type audience struct {
	broad   []*view               // tried on every change
	byKey   map[clauseKey][]*view // tried on the rows that have the key
	columns map[*data.Column]int  // how many views have keys in each column
	search  searchIndexes         // over feed.latest
}

// A view is what one watcher wants of one table.
type view struct {
	watcher *Watcher
	table   *data.Table
	columns []*data.Column // nil for all
	filter  *filter
	offered uint64 // feed.offers when last tried, since several keys may lead here
}

func (f *feed) reset(s *Snapshot) {
	f.latest.Store(s)
	f.tables = make([]audience, len(s.tables))
}

func (f *feed) publish(c *commit) {
	f.mu.Lock()
	f.latest.Store(c.snapshot)
	f.commits++
	if f.history != nil {
		f.history.add(disk.Record{ID: c.snapshot.id, Changes: c.changes, Size: c.size})
	}
	woken := make([]*Watcher, 0, 16)
	for _, change := range c.changes {
		woken = f.route(change, woken)
	}
	f.mu.Unlock()
	for _, w := range woken {
		w.notify()
	}
}

func (f *feed) route(change data.Change, woken []*Watcher) []*Watcher {
	a := &f.tables[data.Latest(change).Table().Index()]
	a.search.update(change)
	f.offers++
	woken = f.offer(change, a.broad, woken)
	if len(a.columns) == 0 {
		return woken
	}
	for column := range a.columns {
		old, new := change.Old.Get(column), change.New.Get(column)
		if data.Identical(old, new) {
			old = data.Datum{}
		}
		for _, d := range [...]data.Datum{old, new} {
			for key, value := range d.All() {
				woken = f.offer(change, a.byKey[makeClauseKey(column, hashElement(key, value))], woken)
			}
		}
	}
	return woken
}

func (f *feed) offer(change data.Change, views []*view, woken []*Watcher) []*Watcher {
	for _, v := range views {
		if v.offered == f.offers {
			continue
		}
		v.offered = f.offers
		f.visits++
		if seen, ok := v.see(change); ok && v.watcher.queue(seen) {
			woken = append(woken, v.watcher)
		}
	}
	return woken
}

// see returns a change as it looks through the view, if it shows at all.
func (v *view) see(change data.Change) (data.Change, bool) {
	seen := data.Change{Old: v.filter.pass(change.Old), New: v.filter.pass(change.New)}
	return seen, seen.Old != seen.New && (v.columns == nil || changesAny(seen, v.columns))
}

// refile moves a view from the lists of one filter to those of another.
func (a *audience) refile(v *view, from, to *filter) {
	if a.byKey == nil {
		a.byKey, a.columns = map[clauseKey][]*view{}, map[*data.Column]int{}
	}
	if to.isBroad() && !from.isBroad() {
		a.broad = append(a.broad, v)
	} else if from.isBroad() && !to.isBroad() {
		a.broad = without(a.broad, v)
	}
	from.eachKeyNotIn(to, func(key clauseKey) {
		if a.byKey[key] = without(a.byKey[key], v); len(a.byKey[key]) == 0 {
			delete(a.byKey, key)
		}
	})
	to.eachKeyNotIn(from, func(key clauseKey) { a.byKey[key] = append(a.byKey[key], v) })
	for _, c := range to.columns {
		a.columns[c]++
	}
	for _, c := range from.columns {
		if a.columns[c]--; a.columns[c] == 0 {
			delete(a.columns, c)
		}
	}
}

func (f *filter) eachKeyNotIn(other *filter, yield func(clauseKey)) {
	for i, c := range f.keyed {
		if (i == 0 || f.keyed[i-1].key != c.key) && len(other.withKey(c.key)) == 0 {
			yield(c.key)
		}
	}
}

func without(views []*view, v *view) []*view {
	i := slices.Index(views, v)
	return slices.Delete(views, i, i+1)
}

// crossings yields the rows that enter or leave a view whose filter changes.
func (f *feed) crossings(t *data.Table, from, to *filter, yield func(data.Change)) {
	rows, indexed := f.candidates(t, to.appendMissing(from.appendMissing(nil, to), from))
	each := slices.Values(rows)
	if !indexed {
		each = f.latest.Load().Rows(t)
	}
	for row := range each {
		f.visits++
		if change := (data.Change{Old: from.pass(row), New: to.pass(row)}); change.Old != change.New {
			yield(change)
		}
	}
}

// candidates returns, once each, rows among which are all that pass any of the
// clauses. It reports false if only a scan can find them.
func (f *feed) candidates(t *data.Table, clauses []data.Clause) (rows []*data.Row, ok bool) {
	latest := f.latest.Load()
	for _, c := range clauses {
		if rows, ok = f.tables[t.Index()].search.candidates(rows, latest, c); !ok || len(rows) > latest.Count(t) {
			return nil, false
		}
	}
	slices.SortFunc(rows, func(a, b *data.Row) int { return a.UUID().Compare(b.UUID()) })
	return slices.Compact(rows), true
}
