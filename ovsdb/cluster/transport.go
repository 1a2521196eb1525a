package cluster

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	pb "go.etcd.io/raft/v3/raftpb"

	"ovngo/ovsdb"
)

// A lane is a connection from one member to another. There are several, so that a large entry does not hold up a heartbeat.
type lane uint8

const (
	controlLane lane = iota
	bulkLane
	snapshotLane
)

// maxQueuedFrames is more than Raft and the forwarder have under way together. Past it frames are dropped.
const maxQueuedFrames = 2048

// transport carries frames to the other members. It may lose some, and says so.
type transport struct {
	n *Node

	mu        sync.Mutex
	closed    bool
	senders   map[route]*sender
	inbound   map[*link]uint64
	greeted   map[uint64]greeting
	streaming chan struct{} // a place for each snapshot being sent
}

type route struct {
	to   uint64
	lane lane
}

// A greeting has a member's address as it gave it, which the roster lacks until it can be agreed.
type greeting struct {
	member  ovsdb.UUID
	address string
}

type sender struct {
	route
	frames   *queue[frame]
	overflow atomic.Bool
	stop     context.CancelFunc
}

func (t *transport) init(n *Node) {
	t.n, t.senders, t.inbound, t.greeted = n, map[route]*sender{}, map[*link]uint64{}, map[uint64]greeting{}
	t.streaming = make(chan struct{}, maxSnapshotsSent)
}

func (t *transport) learn(member ovsdb.UUID, address string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.greeted[raftID(member)] = greeting{member, address}
}

func (t *transport) whereIs(id uint64) (member ovsdb.UUID, addresses []string) {
	t.mu.Lock()
	if g, ok := t.greeted[id]; ok {
		member, addresses = g.member, []string{g.address}
	}
	t.mu.Unlock()
	if row, ok := t.n.memberRow(id); ok {
		member, addresses = row.UUID(), append(addresses, row.address())
	}
	return member, slices.Compact(addresses)
}

// spawn runs work that Close waits for, unless that has begun.
func (t *transport) spawn(work func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.closed {
		t.n.running.Go(work)
	}
}

func (t *transport) sendRaft(m *pb.Message) {
	by := controlLane
	if m.GetType() == pb.MsgApp {
		by = bulkLane
	}
	t.send(m.GetTo(), by, frame{kind: raftFrame, message: m})
}

// send never blocks.
func (t *transport) send(to uint64, by lane, f frame) {
	t.mu.Lock()
	defer t.mu.Unlock()
	s := t.senders[route{to, by}]
	if t.closed {
		return
	} else if s == nil {
		ctx, stop := context.WithCancel(t.n.ctx)
		s = &sender{route: route{to, by}, frames: newQueue[frame](), stop: stop}
		t.senders[s.route] = s
		t.n.running.Go(func() { t.keepSending(ctx, s) })
	}
	if s.frames.len() < maxQueuedFrames {
		s.frames.push(f)
	} else {
		s.overflow.Store(true)
		signal(s.frames.ready)
	}
}

// knock makes the voters learn where this member is, or tell it that it has been removed.
func (t *transport) knock() {
	for _, id := range t.n.machine.view.Load().voters {
		if id != t.n.id {
			t.send(id, controlLane, frame{kind: knockFrame})
		}
	}
}

// track notes an inbound connection, so that it ends with this member or with the other.
func (t *transport) track(l *link, from uint64) (release func(), ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return nil, false
	}
	t.inbound[l] = from
	t.n.running.Add(1)
	return func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.inbound, l)
		t.n.running.Done()
	}, true
}

// drop ends all connections with some members.
func (t *transport) drop(which func(id uint64) bool) {
	t.mu.Lock()
	var links []*link
	for r, s := range t.senders {
		if which(r.to) {
			s.stop()
			delete(t.senders, r)
			delete(t.greeted, r.to)
		}
	}
	for l, from := range t.inbound {
		if which(from) {
			links = append(links, l)
		}
	}
	t.mu.Unlock()
	for _, l := range links {
		_ = l.Close()
	}
}

func (t *transport) close() {
	t.mu.Lock()
	t.closed = true
	t.mu.Unlock()
	t.drop(func(uint64) bool { return true })
}
