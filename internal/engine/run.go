package engine

import (
	"fmt"
	"runtime/debug"

	"ovngo/ovsdb"
)

// Run is one run of a rule or memo for one key. It is an ovsdb.Reader. It is
// valid only until the function that received it returns.
type Run struct {
	engine *Engine
	node   *node // nil when peeking
	id     int32

	// The row read last, since a rule tends to read several of its columns.
	table *tableState
	row   ovsdb.UUID
	rowID int32
}

// instance is what the engine remembers of a run.
type instance struct {
	reads   int32
	outputs int32
	stale   bool
}

// read ties a run to a cell. It is in two lists, and holds no pointer for the
// garbage collector to follow:
//
//	cell.readers   ──▶ read ◀─prev/next─▶ read
//	instance.reads ──▶ read ──sibling───▶ read
type read struct {
	prev, next, sibling int32
	cell, run           int32
	parts               uint32
	source, reader      uint16
}

// output is one addition by a run to a cell.
type output struct {
	cell, sibling int32
	target        uint16
}

// depend records that the run used the given parts of a cell.
func (r *Run) depend(source *node, id int32, parts uint32) {
	if r.node == nil {
		return
	}
	e, c := r.engine, source.cells.at(id)
	if c.readers != 0 {
		if head := e.reads.at(c.readers); head.run == r.id && head.reader == r.node.id {
			head.parts |= parts
			return
		}
	}
	source.precede(r.node)
	at, run := e.reads.take(), r.node.runs.at(r.id)
	*e.reads.at(at) = read{
		next: c.readers, sibling: run.reads, cell: id, run: r.id,
		parts: parts, source: source.id, reader: r.node.id,
	}
	if c.readers != 0 {
		e.reads.at(c.readers).prev = at
	}
	c.readers, run.reads = at, at
}

// produce makes the run one of a cell's producers.
func (r *Run) produce(target *node, id int32) *cell {
	if r.node == nil {
		panic("engine: only a rule can add to " + target.name)
	}
	r.node.precede(target)
	e := r.engine
	at, run := e.outputs.take(), r.node.runs.at(r.id)
	*e.outputs.at(at) = output{cell: id, sibling: run.outputs, target: target.id}
	run.outputs = at
	c := target.touch(id)
	c.producers++
	return c
}

// forget withdraws a run's reads and outputs.
func (n *node) forget(id int32) {
	e, run := n.engine, n.runs.at(id)
	for at := run.reads; at != 0; {
		old := *e.reads.at(at)
		source := e.nodes[old.source]
		if old.next != 0 {
			e.reads.at(old.next).prev = old.prev
		}
		if old.prev != 0 {
			e.reads.at(old.prev).next = old.next
		} else {
			source.cells.at(old.cell).readers = old.next
			e.suspect(source, old.cell)
		}
		e.reads.give(at)
		at = old.sibling
	}
	n.withdraw(run)
	*run = instance{}
}

func (n *node) withdraw(run *instance) {
	e := n.engine
	for run.outputs != 0 {
		old := *e.outputs.at(run.outputs)
		e.nodes[old.target].touch(old.cell).producers--
		e.outputs.give(run.outputs)
		run.outputs = old.sibling
	}
}

// begin starts a run afresh. The caller defers end.
func (n *node) begin(id int32) *Run {
	n.forget(id)
	n.count++
	e := n.engine
	if e.depth == len(e.frames) {
		e.frames = append(e.frames, new(Run))
	}
	r := e.frames[e.depth]
	e.depth++
	*r = Run{engine: e, node: n, id: id}
	return r
}

// end closes a run. One that panicked keeps its reads, so that it is tried
// again when they change.
func (r *Run) end() {
	r.engine.depth--
	if cause := recover(); cause != nil {
		r.node.withdraw(r.node.runs.at(r.id))
		r.engine.fault(fmt.Errorf("rule %s failed: %v\n%s", r.node.name, cause, debug.Stack()))
	}
}
