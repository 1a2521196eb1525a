package remote

import (
	"context"
	"sync"

	"ovngo/ovsdb/remote/internal/jsonrpc"
)

// An inbox is read no further while it holds this much. The rest waits in the client's socket.
const (
	inboxMessages = 1024
	inboxBytes    = 1 << 20
)

// An inbox passes requests from a session's reader to its worker. Reading ahead lets the reader see an echo behind
// requests that the database is slow to serve.
type inbox struct {
	mu       sync.Mutex
	requests []*request
	bytes    int
	drained  chan struct{}
}

type request struct {
	*jsonrpc.Message
	// claim, if set, reports whether the request is still unanswered, and stops anyone else from answering it.
	claim func() bool
}

func (in *inbox) push(r *request) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.requests, in.bytes = append(in.requests, r), in.bytes+r.Size()
}

// pop returns nil if the inbox is empty.
func (in *inbox) pop() *request {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.requests) == 0 {
		return nil
	}
	r := in.requests[0]
	in.requests[0], in.bytes = nil, in.bytes-r.Size()
	if len(in.requests) == 1 {
		in.requests = in.requests[:0]
	} else {
		in.requests = in.requests[1:]
	}
	signal(in.drained)
	return r
}

func (in *inbox) full() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(in.requests) >= inboxMessages || in.bytes >= inboxBytes
}

func (in *inbox) waitForRoom(ctx context.Context) {
	for in.full() && ctx.Err() == nil {
		select {
		case <-in.drained:
		case <-ctx.Done():
		}
	}
}
