// Package reconcile makes a database match what rules want.
//
// A Plan declares which rows and columns a program owns. Rules say what these
// should hold. A Reconciler looks only where the wanted or the stored state
// has changed, and writes the difference, so it repairs what others delete or
// spoil by the same path by which it makes its own changes.
package reconcile

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Plan is what a program owns in one database.
type Plan struct {
	program *engine.Program
	parts   []part
}

// NewPlan returns a plan that owns nothing.
func NewPlan(p *engine.Program) *Plan { return &Plan{program: p} }

// part is one declaration of a plan.
type part interface {
	table() *ovsdb.Table
	start(*engine.Engine) checker
}

// checker remembers where a part may differ from the database.
type checker interface {
	note(id ovsdb.UUID, change ovsdb.Change)
	write(*ovsdb.Transaction)
	clear()
}

func (p *Plan) add(part part) {
	p.program.Follow(part.table())
	p.parts = append(p.parts, part)
}

// Reconciler carries out a Plan for one engine.
type Reconciler struct {
	checkers []checker
	byTable  map[*ovsdb.Table][]checker
}

// Start follows an engine that has not yet settled.
func (p *Plan) Start(e *engine.Engine) *Reconciler {
	r := &Reconciler{byTable: map[*ovsdb.Table][]checker{}}
	for _, part := range p.parts {
		c := part.start(e)
		r.checkers = append(r.checkers, c)
		r.byTable[part.table()] = append(r.byTable[part.table()], c)
	}
	return r
}

// Note takes in the changes that were applied to the engine.
func (r *Reconciler) Note(changes []ovsdb.Change) {
	for _, change := range changes {
		row := change.New
		if row == nil {
			row = change.Old
		}
		for _, c := range r.byTable[row.Table()] {
			c.note(row.UUID(), change)
		}
	}
}

// Transaction returns what would make the database match a settled engine. Until
// Committed is called, later transactions cover the same ground again.
func (r *Reconciler) Transaction() *ovsdb.Transaction {
	t := &ovsdb.Transaction{}
	for _, c := range r.checkers {
		c.write(t)
	}
	return t
}

// Backlog counts, table by table, the operations that Transaction would return.
func (r *Reconciler) Backlog() map[*ovsdb.Table]int {
	counts := map[*ovsdb.Table]int{}
	for table, checkers := range r.byTable {
		var t ovsdb.Transaction
		for _, c := range checkers {
			c.write(&t)
		}
		if t.Len() > 0 {
			counts[table] = t.Len()
		}
	}
	return counts
}

// Committed says that the last Transaction was empty or has been committed. It
// must come before the next Note or Settle. A write that the database took
// without effect, as to a column that its schema lacks, is not tried again.
func (r *Reconciler) Committed() {
	for _, c := range r.checkers {
		c.clear()
	}
}

// marks is a set that lists its members in the order in which they came.
type marks[K comparable] struct {
	list []K
	has  map[K]struct{}
}

func (m *marks[K]) add(k K) {
	if _, ok := m.has[k]; ok {
		return
	}
	if m.has == nil {
		m.has = map[K]struct{}{}
	}
	m.has[k] = struct{}{}
	m.list = append(m.list, k)
}

// keptMarks is the largest set whose memory is kept for the next change.
const keptMarks = 128

func (m *marks[K]) clear() {
	switch {
	case len(m.list) > keptMarks:
		*m = marks[K]{}
	case len(m.list) > 0:
		clear(m.has)
		m.list = m.list[:0]
	}
}
