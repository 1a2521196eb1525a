package cluster

import (
	"context"

	"go.etcd.io/raft/v3"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/disk"
)

// reads asks the leader how far the log is committed. One question is out at a
// time, and all who come meanwhile share the next.
type reads struct {
	asked, next *read
	tries       uint64
	askedAt     uint64
}

type read struct {
	firstTry uint64
	answered chan struct{}
	// needed must be applied. Its term is there because a lone voter answers before it has committed anything in it.
	needed position
}

func (c *consensus) startRead() (r *read) {
	c.do(func() {
		if c.reads.next == nil {
			c.reads.next = &read{answered: make(chan struct{})}
		}
		if r = c.reads.next; c.reads.asked == nil {
			c.askNext()
		}
	})
	return r
}

func (c *consensus) askNext() {
	if c.reads.asked, c.reads.next = c.reads.next, nil; c.reads.asked != nil {
		c.reads.asked.firstTry = c.reads.tries + 1
		c.restartRead()
	}
}

func (c *consensus) restartRead() {
	if c.reads.asked != nil {
		c.reads.tries++
		c.reads.askedAt = c.now
		c.raft.ReadIndex(appendNumbers(nil, c.n.boot, c.reads.tries))
	}
}

func (c *consensus) retryRead() {
	if c.silence(c.reads.askedAt) >= upkeepTicks {
		c.restartRead()
	}
}

func (c *consensus) finishRead(state raft.ReadState) {
	in, r := disk.NewReader(state.RequestCtx), c.reads.asked
	if r != nil && in.Number() == c.n.boot && in.Number() >= r.firstTry {
		r.needed = position{state.Index, c.reign.Load().term}
		close(r.answered)
		c.askNext()
	}
}

// CatchUp waits until the databases here have every write that any member has acknowledged.
func (n *Node) CatchUp(ctx context.Context) error {
	ctx, stop := n.standing.whileInTouch(ctx)
	defer stop()
	r := n.consensus.startRead()
	if !await(ctx, r.answered) || !n.machine.reach(ctx, r.needed) {
		return ovsdb.ErrDisconnected
	}
	return nil
}
