package engine

import (
	"slices"
	"sync"

	"ovngo/ovsdb"
)

// Engine is one state of a Program.
type Engine struct {
	program *Program
	fault   func(error)
	nodes   []*node
	tables  map[*ovsdb.Table]*tableState

	reads   pool[read]
	outputs pool[output]
	cells   int

	ready     []*node
	reordered bool
	late      []func() // work that waits until nothing else is left
	reseeds   []func() // one for each allocator
	garbage   []cellID // cells that may have lost their last use

	frames []*Run // one for each level of nested memos
	depth  int
	peek   Run
}

type cellID struct {
	node uint16
	id   int32
}

var starting sync.Mutex

// New returns an engine with empty inputs. A run that panics loses its outputs
// and is reported to fault; the other runs go on.
func New(p *Program, fault func(error)) *Engine {
	starting.Lock()
	p.started = true
	starting.Unlock()

	e := &Engine{program: p, fault: fault, tables: map[*ovsdb.Table]*tableState{}}
	e.peek.engine = e
	for id, b := range p.builders {
		n := &node{engine: e, id: uint16(id), name: b.name}
		e.nodes = append(e.nodes, n)
		n.state = b.build(n)
	}
	return e
}

// Settle runs rules until every result follows from the present inputs.
func (e *Engine) Settle() {
	for {
		switch {
		case len(e.ready) > 0:
			e.next().step()
		case len(e.late) > 0:
			work := e.late[0]
			e.late = slices.Delete(e.late, 0, 1)
			work()
		case len(e.garbage) > 0:
			e.collect()
		default:
			return
		}
	}
}

// next takes the lowest node that has work.
func (e *Engine) next() *node {
	best := 0
	for i, n := range e.ready {
		if b := e.ready[best]; n.height < b.height || n.height == b.height && n.id < b.id {
			best = i
		}
	}
	n, last := e.ready[best], len(e.ready)-1
	e.ready[best] = e.ready[last]
	e.ready = e.ready[:last]
	n.queued, e.reordered = false, false
	return n
}

// suspect notes a cell that may be unused. It keeps its number until the
// engine is at rest, because the runs that it drove still go by that number.
func (e *Engine) suspect(n *node, id int32) {
	if c := n.cells.at(id); !c.suspect && c.readers == 0 && !c.present {
		c.suspect = true
		e.garbage = append(e.garbage, cellID{n.id, id})
	}
}

func (e *Engine) collect() {
	for len(e.garbage) > 0 {
		last := len(e.garbage) - 1
		n, id := e.nodes[e.garbage[last].node], e.garbage[last].id
		e.garbage = e.garbage[:last]
		c := n.cells.at(id)
		c.suspect = false
		if c.readers == 0 && c.producers == 0 && !c.present && !c.touched {
			n.release(id)
			*c = cell{}
			e.cells--
		}
	}
	e.garbage = emptied(e.garbage)
}

// Peek returns a Run for looking at a settled engine from outside the rules.
// It records nothing and can add nothing.
func (e *Engine) Peek() *Run { return &e.peek }

// Stats counts an engine's work and what it holds.
type Stats struct {
	Runs    int // of rules and memos, since the start
	Cells   int // keys in all collections
	Reads   int // recorded dependencies
	Outputs int // recorded additions
}

// Stats returns the present counts.
func (e *Engine) Stats() Stats {
	s := Stats{Cells: e.cells, Reads: e.reads.len(), Outputs: e.outputs.len()}
	for _, n := range e.nodes {
		s.Runs += n.count
	}
	return s
}

// RunsByRule counts the runs of each rule and memo since the start, by the
// name of its function.
func (e *Engine) RunsByRule() map[string]int {
	runs := map[string]int{}
	for _, n := range e.nodes {
		if n.count > 0 {
			runs[n.name] += n.count
		}
	}
	return runs
}
