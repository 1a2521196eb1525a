package engine

import "ovngo/ovsdb"

// Twin returns a new engine that has the rows and Inputs of a settled one and
// has run no rule, and those rows as changes. Once it settles, its results show
// what a fresh start would give.
func (e *Engine) Twin() (twin *Engine, rows []ovsdb.Change) {
	twin = New(e.program, e.fault)
	for _, d := range e.program.tables {
		for id := range (Table[ovsdb.UUID]{d}).Scan(e) {
			rows = append(rows, ovsdb.Change{New: e.Row(d.table, id)})
		}
	}
	twin.Apply(rows)
	for _, copyInput := range e.program.inputs {
		copyInput(e, twin)
	}
	return twin, rows
}
