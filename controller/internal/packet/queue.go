package packet

import (
	"container/list"
	"sync"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

const (
	// MaxQueuedPerPort is how many packets of one port wait for one handler.
	MaxQueuedPerPort = 256
	// MaxQueued and MaxQueuedBytes bound all that waits. Beyond them, the
	// longest line loses its newest packet.
	MaxQueued      = 8192
	MaxQueuedBytes = 16 << 20
)

// A source is one port's traffic for one handler. The physical port tells apart
// the guests that reach a router through the same logical one.
type source struct {
	opcode                       layout.Opcode
	datapath, port, physicalPort uint32
}

type line struct {
	source   source
	requests []request
}

// A fairQueue serves its sources in turn, so a flood delays any other source's
// packet by at most one of its own.
type fairQueue struct {
	ready chan struct{} // holds a token whenever the queue is not empty; never closed

	mu           sync.Mutex
	turns        list.List // of *line, none empty
	lines        map[source]*list.Element
	count, bytes int
}

func newFairQueue() *fairQueue {
	return &fairQueue{ready: make(chan struct{}, 1), lines: map[source]*list.Element{}}
}

func (q *fairQueue) push(r request) (dropped uint64) {
	s := source{r.opcode, r.datapath(), r.key(layout.InPort), r.key(openflow.InPort)}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.lines[s] == nil {
		q.lines[s] = q.turns.PushBack(&line{source: s})
	}
	l := q.lines[s].Value.(*line)
	if len(l.requests) == MaxQueuedPerPort {
		return 1
	}
	l.requests = append(l.requests, r)
	q.count, q.bytes = q.count+1, q.bytes+r.size()
	for ; q.count > MaxQueued || q.bytes > MaxQueuedBytes; dropped++ {
		q.shed()
	}
	q.signal()
	return dropped
}

func (q *fairQueue) pop() (request, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	turn := q.turns.Front()
	if turn == nil {
		return request{}, false
	}
	q.turns.MoveToBack(turn)
	l := turn.Value.(*line)
	r := q.remove(l, 0, l.requests[1:])
	if q.count > 0 {
		q.signal()
	}
	return r, true
}

func (q *fairQueue) shed() {
	var longest *line
	for turn := q.turns.Front(); turn != nil; turn = turn.Next() {
		if l := turn.Value.(*line); longest == nil || len(l.requests) >= len(longest.requests) {
			longest = l
		}
	}
	last := len(longest.requests) - 1
	q.remove(longest, last, longest.requests[:last])
}

// remove takes request i, at one end of l, and leaves the rest.
func (q *fairQueue) remove(l *line, i int, rest []request) request {
	r := l.requests[i]
	l.requests[i] = request{}
	q.count, q.bytes = q.count-1, q.bytes-r.size()
	if l.requests = rest; len(rest) == 0 {
		q.turns.Remove(q.lines[l.source])
		delete(q.lines, l.source)
	}
	return r
}

func (q *fairQueue) signal() {
	select {
	case q.ready <- struct{}{}:
	default:
	}
}
