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
	builders []builder
	tables   []*tableDeclaration
	inputs   []func(from, to *Engine) // each copies an Input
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

// state is what a declaration keeps in one Engine. Only the declaration knows its type.
type state = any

// A builder sets up a declaration's node. Earlier declarations have theirs already.
type builder struct {
	name  string
	build func(*node) state
}

// handle is a declaration.
type handle struct {
	program *Program
	id      int
}

func (p *Program) declare(name string, build func(*node) state) handle {
	id := len(p.builders)
	if p.started || id > math.MaxUint16 {
		panic("engine: " + name + " is declared after the program started, or is one declaration too many")
	}
	p.builders = append(p.builders, builder{name, build})
	return handle{p, id}
}

func (h handle) node(e *Engine) *node {
	if h.program != e.program {
		panic("engine: a collection of one program is used in another")
	}
	return e.nodes[h.id]
}

func (h handle) in(e *Engine) state { return h.node(e).state }

// nameOf names a rule after its function.
func nameOf(function any) string {
	name := runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name()
	return name[strings.LastIndexByte(name, '/')+1:]
}
