package cluster

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"
	"go.etcd.io/raft/v3/tracker"
)

// consensus is the Raft state machine. Any goroutine steps it, under mu, and
// hands what it asks for to queues, so no disk or peer can hold up a heartbeat.
type consensus struct {
	n     *Node
	reign atomic.Pointer[reign]

	mu       sync.Mutex
	raft     *raft.RawNode
	now      uint64            // in ticks
	heard    map[uint64]uint64 // when, from each member
	reported uint64            // when a leader last said that it hears this member
	absent   []uint64          // as of that report
	previous uint64            // the last other member known to lead
	held     []*pb.Entry       // of this reign, not yet taken by Raft
	arriving []received        // the rows of the snapshot being stepped
	restored uint64            // the index of the last snapshot taken in
	ticking  bool
	reads    reads
}

// A reign is a term, and its leader if that is known.
type reign struct{ term, leader uint64 }

func (c *consensus) init(n *Node) (err error) {
	// Starting late lets "never" be zero.
	c.n, c.heard, c.now = n, map[uint64]uint64{}, cutOffTicks
	c.reign.Store(&reign{})
	c.raft, err = raft.NewRawNode(&raft.Config{
		ID: n.id, ElectionTick: electionTicks, HeartbeatTick: heartbeatTicks,
		Storage: n.storage, Applied: n.storage.start.applied.index, AsyncStorageWrites: true,
		MaxSizePerMsg: 1 << 20, MaxCommittedSizePerReady: 4 << 20, MaxInflightMsgs: 512, MaxInflightBytes: 32 << 20,
		CheckQuorum: true, PreVote: true, DisableProposalForwarding: true, StepDownOnRemoval: true,
		Logger: raftLogger{&raft.DefaultLogger{Logger: slog.NewLogLogger(n.log.With("module", "raft").Handler(), slog.LevelDebug)}},
	})
	return err
}

// raftLogger keeps Raft's narration at the debug level, and makes a fatal error a panic with its trace.
type raftLogger struct{ *raft.DefaultLogger }

func (raftLogger) Fatal(v ...any)                 { panic(fmt.Sprint(v...)) }
func (raftLogger) Fatalf(format string, v ...any) { panic(fmt.Sprintf(format, v...)) }

// do runs f on the state machine, and then passes on all that follows from it.
func (c *consensus) do(f func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f()
	for c.noteReign(); c.raft.HasReady(); c.noteReign() {
		ready := c.raft.Ready()
		for _, m := range ready.Messages {
			c.route(m)
		}
		for _, state := range ready.ReadStates {
			c.finishRead(state)
		}
	}
	c.arriving, c.n.storage.offered, c.ticking = nil, nil, false
}

func (c *consensus) route(m *pb.Message) {
	switch {
	case m.GetTo() == raft.LocalAppendThread:
		if snapshot := m.GetSnapshot(); snapshot != nil {
			c.restored = snapshot.GetMetadata().GetIndex()
		}
		c.n.storage.appends.push(appending{m, c.arriving})
	case m.GetTo() == raft.LocalApplyThread:
		c.n.machine.work.push(applying{Message: m})
	case m.GetTo() == c.n.id:
		_ = c.raft.Step(m) // Raft refuses only what has become stale
	case m.GetType() == pb.MsgSnap:
		c.n.sendSnapshot(m, c.n.storage.offered)
	case m.GetType() == pb.MsgHeartbeat && !c.ticking && !c.n.machine.view.Load().votes(m.GetTo()):
		// Raft confirms each read with all members, but counts only the voters.
	default:
		c.n.transport.sendRaft(m)
	}
}

// deliver sends the messages that waited for a write.
func (c *consensus) deliver(responses []*pb.Message) {
	if len(responses) > 0 {
		c.do(func() {
			for _, m := range responses {
				c.route(m)
			}
		})
	}
}

// receive steps a peer's message. Rows are those of a snapshot.
func (c *consensus) receive(m *pb.Message, rows []received) {
	c.do(func() {
		// One that only asks for votes cannot hear its leader, so it can make no use of its locks.
		if m.GetType() != pb.MsgPreVote && m.GetType() != pb.MsgVote {
			c.heard[m.GetFrom()] = c.now
		}
		c.arriving = rows
		_ = c.raft.Step(m) // likewise
	})
}

func (c *consensus) noteReign() {
	status, old := c.raft.BasicStatus(), *c.reign.Load()
	next := reign{status.GetTerm(), status.Lead}
	if next == old {
		return
	}
	c.reign.Store(new(next))
	c.held = nil
	if next.leader == c.n.id {
		// Followers do not hear each other, so only the old leader's silence is known.
		for _, id := range c.n.machine.view.Load().all() {
			if id != c.previous {
				c.heard[id] = c.now
			}
		}
	} else if next.leader != raft.None {
		c.previous = next.leader
	}
	if next.leader != raft.None {
		c.n.log.Info("the cluster has a leader", "term", next.term, "leader", c.n.nameOf(next.leader))
		c.restartRead()
	}
	signal(c.n.forwarder.wake)
}

func (c *consensus) leads(term uint64) bool { return *c.reign.Load() == reign{term, c.n.id} }

// propose appends to the log, unless the term is over. Each entry builds on
// those before it, so any that Raft declines during a handover wait in order.
func (c *consensus) propose(term uint64, entries []*pb.Entry) {
	c.do(func() {
		if c.leads(term) {
			c.held = append(c.held, entries...)
			c.proposeHeld()
		}
	})
}

func (c *consensus) proposeHeld() {
	if len(c.held) > 0 && c.raft.Step(&pb.Message{Type: pb.MsgProp.Enum(), From: &c.n.id, Entries: c.held}) == nil {
		c.held = nil
	}
}

// reconfigure tells Raft of an applied change, unless a snapshot has overtaken it.
func (c *consensus) reconfigure(index uint64, change *pb.ConfChange) {
	c.do(func() {
		if index > c.restored {
			c.raft.ApplyConfChange(change)
		}
	})
}

func (c *consensus) keepTime() error {
	if v := c.n.machine.view.Load(); len(v.voters) == 1 && v.votes(c.n.id) {
		c.do(func() { _ = c.raft.Campaign() }) // nobody to wait for; at worst the timer starts it
	}
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for await(c.n.ctx, ticker.C) {
		c.do(func() {
			c.now, c.ticking = c.now+1, true
			c.raft.Tick()
			c.noteReign()
			c.proposeHeld()
			if c.now%upkeepTicks == 0 || c.silence(c.reported) > absentTicks {
				c.report()
			}
			c.retryRead()
			c.n.standing.noteSilence(c.silence(c.reported), c.now-cutOffTicks)
		})
	}
	return nil
}

func (c *consensus) silence(since uint64) uint64 { return c.now - since }

func (c *consensus) silenceOf(id uint64) uint64 {
	if id == c.n.id {
		return 0
	}
	return c.silence(c.heard[id])
}

// report is how a leader tells each member that it hears it, and whom it does not hear.
func (c *consensus) report() {
	if c.reign.Load().leader != c.n.id {
		return
	}
	var present []uint64
	c.reported, c.absent = c.now, nil
	for _, id := range c.n.machine.view.Load().all() {
		if c.silenceOf(id) > absentTicks {
			c.absent = append(c.absent, id)
		} else if id != c.n.id {
			present = append(present, id)
		}
	}
	body := appendNumbers(nil, c.absent...)
	for _, id := range present {
		c.n.transport.send(id, controlLane, frame{kind: reportFrame, head: body})
	}
}

func (c *consensus) takeReport(from uint64, absent []uint64) {
	c.do(func() {
		if from == c.reign.Load().leader {
			c.reported, c.absent = c.now, absent
		}
	})
}

// slowest returns the last entry that all members have who are present. Only a leader knows of any.
func (c *consensus) slowest() uint64 {
	least := uint64(math.MaxUint64)
	c.do(func() {
		c.raft.WithProgress(func(id uint64, _ raft.ProgressType, p tracker.Progress) {
			if c.reign.Load().leader == c.n.id && c.silenceOf(id) < leaseTicks {
				least = min(least, p.Match)
			}
		})
	})
	return least
}

// resign hands the leadership to the voter that is furthest on, and waits for that.
func (c *consensus) resign(ctx context.Context) {
	for c.reign.Load().leader == c.n.id && c.handOver(func(uint64) bool { return true }) && pause(ctx, tick/5) {
	}
}

func (c *consensus) handOver(eligible func(id uint64) bool) bool {
	var heir, furthest uint64
	c.do(func() {
		c.raft.WithProgress(func(id uint64, _ raft.ProgressType, p tracker.Progress) {
			if id != c.n.id && !p.IsLearner && c.silenceOf(id) <= absentTicks && eligible(id) && p.Match > furthest {
				heir, furthest = id, p.Match
			}
		})
		if status := c.raft.BasicStatus(); heir != 0 && status.RaftState == raft.StateLeader && status.LeadTransferee == 0 {
			c.raft.TransferLeader(heir)
		}
	})
	return heir != 0
}
