package engine

import "fmt"

// node is what every declaration has: a place in the order of work, cells
// that runs can read and add to, and runs of its own.
//
// The compiler repeats every method of a generic type, promoted ones included,
// for each set of type arguments, and a program has hundreds. So all that can
// go by the number of a cell is here, and generic types embed nothing.
type node struct {
	engine *Engine
	id     uint16
	name   string
	state  state
	isRule bool // or a memo

	// step does the queued work. It may stop early, having queued the node again.
	step func()
	// release forgets a cell that nothing produces or reads.
	release func(id int32)

	height int      // greater than that of every node known to feed this one
	feeds  []*node  // the nodes known to use this one
	known  []uint64 // the same, as a bit for each id
	queued bool

	followers []func(id int32, present bool) // told when a cell comes or goes
	watchers  []func(id int32)               // also told when its content changes

	ids   hashTable
	cells slab[cell]
	runs  slab[instance]
	work  []int32 // touched cells of a collection, stale runs of a rule or memo
	count int     // runs so far
}

// cell is one key of a collection.
type cell struct {
	readers   int32 // list of reads
	producers int32
	present   bool // as readers last saw it
	touched   bool // in node.work
	changed   bool // its value or members differ, whatever its presence does
	suspect   bool // in Engine.garbage
}

// What a read cares about. The bits below presence are the columns of a row.
const (
	presence   uint32 = 1 << 31
	content    uint32 = presence - 1
	everything        = presence | content
)

func (n *node) enqueue() {
	if !n.queued {
		n.queued = true
		n.engine.ready = append(n.engine.ready, n)
	}
}

// touch queues a cell for its collection's next step.
func (n *node) touch(id int32) *cell {
	c := n.cells.at(id)
	if !c.touched {
		c.touched = true
		n.work = append(n.work, id)
		n.enqueue()
	}
	return c
}

// adjust adds or withdraws a producer that is not a run.
func (n *node) adjust(id int32, add bool) {
	if c := n.touch(id); add {
		c.producers++
	} else {
		c.producers--
	}
}

// publish shows readers what has become of a cell. Additions and withdrawals
// only count; this comes after all producers have run.
func (n *node) publish(id int32) {
	c := n.cells.at(id)
	flipped, changed := c.present != (c.producers > 0), c.changed
	c.present, c.touched, c.changed = c.producers > 0, false, false
	switch {
	case flipped:
		n.notify(id, everything)
		for _, follow := range n.followers {
			follow(id, c.present)
		}
	case changed:
		n.notify(id, content)
	}
	if flipped || changed {
		for _, watch := range n.watchers {
			watch(id)
		}
	}
	n.engine.suspect(n, id)
}

// nextPresent returns the first present cell after id, or zero.
func (n *node) nextPresent(id int32) int32 {
	for id++; id <= n.ids.entries.top; id++ {
		if n.cells.at(id).present {
			return id
		}
	}
	return 0
}

// invalidate queues one of the node's runs.
func (n *node) invalidate(id int32) {
	if run := n.runs.at(id); !run.stale {
		run.stale = true
		n.work = append(n.work, id)
		n.enqueue()
	}
}

// notify queues the runs that read the given parts of a cell.
func (n *node) notify(id int32, parts uint32) {
	e := n.engine
	for at := n.cells.at(id).readers; at != 0; {
		read := e.reads.at(at)
		if read.parts&parts != 0 {
			e.nodes[read.reader].invalidate(read.run)
		}
		at = read.next
	}
}

// drain hands out the queued work until it ends or the order of nodes changes.
func (n *node) drain(do func(id int32)) {
	for len(n.work) > 0 {
		if n.engine.reordered {
			n.enqueue()
			return
		}
		last := len(n.work) - 1
		id := n.work[last]
		n.work = n.work[:last]
		do(id)
	}
	n.work = emptied(n.work)
}

// lead tells a later node whenever one of n's cells comes or goes.
func (n *node) lead(later *node, follow func(id int32, present bool)) {
	n.followers = append(n.followers, follow)
	n.precede(later)
}

// precede learns that n feeds later. Until that is known the two may work in
// the wrong order, which costs a second run but never a wrong result.
func (n *node) precede(later *node) {
	word, bit := int(later.id/64), uint64(1)<<(later.id%64)
	if word < len(n.known) && n.known[word]&bit != 0 {
		return
	}
	if later.leadsTo(n, map[*node]bool{}) {
		panic(fmt.Sprintf("engine: %s depends on its own results, by way of %s", later.name, n.name))
	}
	for word >= len(n.known) {
		n.known = append(n.known, 0)
	}
	n.known[word] |= bit
	n.feeds = append(n.feeds, later)
	later.raise(n.height + 1)
}

func (n *node) leadsTo(goal *node, seen map[*node]bool) bool {
	if n == goal {
		return true
	}
	if seen[n] || n.height >= goal.height {
		return false
	}
	seen[n] = true
	for _, next := range n.feeds {
		if next.leadsTo(goal, seen) {
			return true
		}
	}
	return false
}

func (n *node) raise(height int) {
	if n.height >= height {
		return
	}
	n.height = height
	n.engine.reordered = true
	for _, next := range n.feeds {
		next.raise(height + 1)
	}
}
