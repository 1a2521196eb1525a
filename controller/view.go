package controller

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A view keeps the engine's Southbound rows in step with a session, and the
// session's conditions in step with the rules. Rows lead to conditions and
// conditions to rows, until a round brings nothing new.
type view struct {
	engine  *engine.Engine
	session ovsdb.Session // nil if there is none
	isNew   bool          // the session has yet to deliver its first rows

	// complete is true while the engine has every row that the rules ask for.
	complete bool

	all     bool                  // ovn-monitor-all, as the session has it
	stale   map[*ovsdb.Table]only // tables whose conditions have changed
	touched map[sb.DatapathBinding]only
}

func newView(e *engine.Engine) *view {
	v := &view{engine: e}
	conditions.Keys().Watch(e, func(table *ovsdb.Table) { put(&v.stale, table, only{}) })
	localDatapaths.Watch(e, func(row sb.DatapathBinding) { put(&v.touched, row, only{}) })
	return v
}

// open starts to follow a source. The rows of the last one stand until the new one's arrive.
func (v *view) open(source ovsdb.Source) {
	v.close()
	v.engine.Settle()
	v.session, v.isNew, v.stale = source.Open(subscription(v.engine.Peek())), true, nil
	v.all = monitorsAll.Has(v.engine.Peek(), only{})
}

func (v *view) close() {
	if v.session != nil {
		v.session.Close()
	}
	v.session, v.complete = nil, false
}

// ready is signalled when take has something to do.
func (v *view) ready() <-chan struct{} {
	if v.session == nil {
		return nil
	}
	return v.session.Ready()
}

func (v *view) take() {
	if v.session == nil {
		return
	}
	u := v.session.Take()
	if v.isNew && (u.Synced || len(u.Changes) > 0) {
		v.isNew = false
		v.dropOtherRows(u.Changes)
	}
	v.engine.Apply(u.Changes)
	v.complete = u.Synced
}

// dropOtherRows removes the rows that an earlier session had and a new one has not.
func (v *view) dropOtherRows(first []ovsdb.Change) {
	type rowID struct {
		table *ovsdb.Table
		id    ovsdb.UUID
	}
	old := map[rowID]*ovsdb.Row{}
	for _, table := range program.Tables(sb.Schema) {
		for id := range engine.Rows(program, ovsdb.TableOf[ovsdb.UUID]{Table: table}).Scan(v.engine) {
			old[rowID{table, id}] = v.engine.Row(table, id)
		}
	}
	for _, c := range first {
		delete(old, rowID{c.New.Table(), c.New.UUID()})
	}
	for _, row := range old {
		v.engine.Apply([]ovsdb.Change{{Old: row}})
	}
}

// advance asks for the rows that a settled engine misses. If it misses none,
// its datapaths are loaded. advance reports whether it changed an input.
func (v *view) advance() (changed bool) {
	r := v.engine.Peek()
	v.updateConditions(r)
	for row := range v.touched {
		switch {
		case !localDatapaths.Has(r, row):
			loaded.Delete(v.engine, row)
		case v.complete:
			loaded.Set(v.engine, row, only{})
		default:
			continue
		}
		drop(&v.touched, row)
		changed = true
	}
	if v.complete && !started.get(r) {
		started.set(v.engine, true)
		changed = true
	}
	return changed
}

func (v *view) updateConditions(r *engine.Run) {
	all := monitorsAll.Has(r, only{})
	if all != v.all {
		for _, table := range conditionalTables {
			put(&v.stale, table, only{})
		}
	}
	for table := range v.stale {
		if v.session != nil && (all != v.all || !isFollowedWhole(r, table)) {
			v.session.SetConditions(table, where(r, table))
			v.complete = false
		}
	}
	v.all, v.stale = all, nil
}
