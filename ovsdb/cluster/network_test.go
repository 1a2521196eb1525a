package cluster

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb"
)

// A network joins members with pipes. Where it is cut, writes and dials hang, as on TCP when packets are dropped.
type network struct {
	written atomic.Int64 // bytes

	mu        sync.Mutex
	listeners map[string]*Node
	cuts      map[[2]string]chan struct{} // by source and destination; closed when it is healed
	wires     map[*wire]struct{}
}

type wire struct {
	net.Conn
	network *network
	path    [2]string
	closed  context.Context // at either end
	close   context.CancelFunc
	stalled *atomic.Bool // both ways, for good
}

func newNetwork() *network {
	return &network{listeners: map[string]*Node{}, cuts: map[[2]string]chan struct{}{}, wires: map[*wire]struct{}{}}
}

func (n *network) listen(address string, node *Node) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.listeners[address] = node
}

// cut stops what goes one way.
func (n *network) cut(from, to *member) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if path := [2]string{from.Address, to.Address}; n.cuts[path] == nil {
		n.cuts[path] = make(chan struct{})
	}
}

func (n *network) heal() {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, healed := range n.cuts {
		close(healed)
	}
	clear(n.cuts)
}

// reset ends a member's connections, and loses what was held up on them.
func (n *network) reset(m *member) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for w := range n.wires {
		if w.path[0] == m.Address || w.path[1] == m.Address {
			w.close()
			_ = w.Conn.Close()
		}
	}
}

// stall makes the connections that a member has dialed carry nothing more.
func (n *network) stall(m *member) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for w := range n.wires {
		if w.path[0] == m.Address {
			w.stalled.Store(true)
		}
	}
}

func (n *network) passes(ctx context.Context, path [2]string) bool {
	n.mu.Lock()
	healed := n.cuts[path]
	n.mu.Unlock()
	return healed == nil || await(ctx, healed)
}

func (n *network) dialer(self ovsdb.UUID, from string) func(context.Context, ovsdb.UUID, string) (net.Conn, error) {
	return func(ctx context.Context, id ovsdb.UUID, to string) (net.Conn, error) {
		if !n.passes(ctx, [2]string{from, to}) {
			return nil, ctx.Err()
		}
		n.mu.Lock()
		defer n.mu.Unlock()
		node := n.listeners[to]
		if node == nil || node.identity.Member != id {
			return nil, errors.New("connection refused")
		}
		closed, cancel := context.WithCancel(context.Background())
		near, far := net.Pipe()
		stalled := new(atomic.Bool)
		out, back := &wire{near, n, [2]string{from, to}, closed, cancel, stalled}, &wire{far, n, [2]string{to, from}, closed, cancel, stalled}
		n.wires[out] = struct{}{}
		go func() { _ = node.Serve(back, self) }()
		return out, nil
	}
}

func (w *wire) Write(p []byte) (int, error) {
	if w.stalled.Load() {
		<-w.closed.Done()
	}
	if !w.network.passes(w.closed, w.path) {
		return 0, net.ErrClosed
	}
	w.network.written.Add(int64(len(p)))
	return w.Conn.Write(p)
}

func (w *wire) Close() error {
	w.network.mu.Lock()
	defer w.network.mu.Unlock()
	delete(w.network.wires, w)
	w.close()
	return w.Conn.Close()
}
