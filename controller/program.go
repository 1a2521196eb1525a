package controller

import (
	"encoding/binary"
	"fmt"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/internal/problem"
	"ovngo/ovsdb"
)

// The rules of the controller, a file for each feature, lead from the Open vSwitch
// database (local.go) and the Southbound rows to four results:
//
//	conditions   the rows to ask the Southbound database for     monitor.go
//	candidates   the flows for the integration bridge            flow.go
//	sbWrites     what the Southbound database lacks
//	localEdits   what the Open vSwitch database lacks
//
// A write is a result like any other. It lasts until its effect comes back as
// an input, so one that fails is simply still there.
var (
	program  = engine.NewProgram()
	problems = problem.NewSet(program)

	sbWrites   = engine.NewSet[sbWrite](program, "Southbound writes")
	localEdits = engine.NewSet[vswitch.Edit](program, "local edits")

	thisHost = newSingle[host]("host")

	// started is set once both databases have been seen whole. Until then the
	// absence of a row proves nothing, and nothing may be removed on account of it.
	started = newSingle[bool]("started")
)

// An sbWrite is one change to the Southbound database. Writes compare with ==.
type sbWrite interface {
	addTo(t *ovsdb.Transaction, nowMillis int64)
}

// only is the key of a collection that has one entry or one group.
type only struct{}

// A single is an input with one value.
type single[V comparable] struct{ input engine.Input[only, V] }

func newSingle[V comparable](name string) single[V] {
	return single[V]{engine.NewInput[only, V](program, name)}
}

func (s single[V]) set(e *engine.Engine, value V) { s.input.Set(e, only{}, value) }

// get returns the value, or zero until it is set.
func (s single[V]) get(r *engine.Run) V {
	value, _ := s.input.Get(r, only{})
	return value
}

// each declares a rule that runs once the value is set.
func (s single[V]) each(rule func(*engine.Run, only)) { s.input.Each(rule) }

// reportLocal raises a problem on a row of the Open vSwitch database.
func reportLocal(r *engine.Run, table, column, row, format string, args ...any) {
	id, _ := ovsdb.ParseUUID(row) // a row that does not exist shows as zeros
	cause := fmt.Sprintf("%.*s", problem.MaxCause, fmt.Sprintf(format, args...))
	problems.Add(r, problem.Problem{Table: table, Column: column, Row: id, Cause: cause})
}

// cookie is the first 32 bits of a row's UUID, by which ovn-detrace finds the row.
func cookie(row ovsdb.UUID) uint64 { return uint64(binary.BigEndian.Uint32(row[:])) }
