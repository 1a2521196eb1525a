package engine

import (
	"math"
	"reflect"
	"runtime"
	"strings"

	"ovngo/ovsdb"
)

// Program is a list of declarations: collections, and the rules between them.
// All are made before the first Engine.
type Program struct {
	builders []func(*Engine) stepper
	tables   []*tableDeclaration
	started  bool
}

// NewProgram returns a program with no declarations.
func NewProgram() *Program { return &Program{} }

// Tables lists the tables of one schema that the program declared with Rows.
func (p *Program) Tables(schema *ovsdb.Schema) []*ovsdb.Table {
	var tables []*ovsdb.Table
	for _, d := range p.tables {
		if d.table.Schema() == schema {
			tables = append(tables, d.table)
		}
	}
	return tables
}

// handle is a declaration whose state, in each Engine, is an S.
type handle[S stepper] struct {
	program *Program
	id      int
}

func declare[S stepper](p *Program, name string, build func(*Engine) S) handle[S] {
	id := len(p.builders)
	if p.started || id > math.MaxUint16 {
		panic("engine: " + name + " is declared after the program started, or is one declaration too many")
	}
	p.builders = append(p.builders, func(e *Engine) stepper {
		state := build(e)
		n := state.base()
		n.engine, n.id, n.name, n.self = e, uint16(id), name, state
		return state
	})
	return handle[S]{p, id}
}

func (h handle[S]) in(e *Engine) S {
	if h.program != e.program {
		panic("engine: a collection of one program is used in another")
	}
	return e.nodes[h.id].self.(S)
}

// nameOf names a rule after its function.
func nameOf[F any](function F) string {
	name := runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name()
	return name[strings.LastIndexByte(name, '/')+1:]
}
