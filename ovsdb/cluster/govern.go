package cluster

import (
	"slices"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"
	"go.etcd.io/raft/v3/tracker"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// A candidate is a member as the leader weighs it.
type candidate struct {
	id       uint64
	stays    bool
	present  bool
	caughtUp bool
}

// govern locks removed members out and, on the leader, brings Raft's configuration into line with the roster.
func (n *Node) govern() error {
	var rows []memberRow
	var gone map[uint64]bool
	seen := &view{snapshots: []*core.Snapshot{nil}}
	for pause(n.ctx, heartbeatTicks*tick) {
		v, reign := n.machine.view.Load(), *n.consensus.reign.Load()
		if v.snapshots[0] != seen.snapshots[0] || !slices.Equal(v.voters, seen.voters) || !slices.Equal(v.learners, seen.learners) {
			rows, gone = nil, map[uint64]bool{}
			for _, row := range memberRows(v.snapshots[0]) {
				if n.isGone(v, row) {
					gone[row.id()] = true
				} else {
					rows = append(rows, row)
				}
			}
		}
		if len(gone) > 0 {
			n.transport.drop(func(id uint64) bool { return gone[id] })
		}
		if gone[n.id] {
			n.transport.knock() // it stops only when it is refused; see apply
		}
		if reign.leader == n.id && reign.term == v.term && seen.index > 0 {
			// A member has caught up when it has all that was applied a moment ago, since under load it never has the very last.
			n.adjustMembers(v, rows, seen.index)
			n.revokeLocks(v)
		}
		seen = v
	}
	return nil
}

func (n *Node) adjustMembers(v *view, rows []memberRow, mustHave uint64) {
	c := &n.consensus
	var all []candidate
	c.do(func() {
		match := map[uint64]uint64{}
		c.raft.WithProgress(func(id uint64, _ raft.ProgressType, p tracker.Progress) { match[id] = p.Match })
		for _, row := range rows {
			id := row.id()
			all = append(all, candidate{id: id, stays: n.stays(row), present: c.silenceOf(id) <= absentTicks, caughtUp: match[id] >= mustHave})
		}
	})
	// A founder has not yet introduced itself.
	if (memberRow{v.snapshots[0].Row(memberTable, n.identity.Member)}).cluster() != n.identity.Cluster {
		return
	}
	switch kind, id := nextChange(v.configuration, all, votersWanted(v.snapshots[0]), n.id); id {
	case 0:
	case n.id:
		c.handOver(func(id uint64) bool {
			return slices.ContainsFunc(all, func(m candidate) bool { return m.id == id && m.stays })
		})
	default:
		c.do(func() {
			// Raft declines a change while another is under way, but cannot know that this one was judged on an older view.
			if status := c.raft.BasicStatus(); status.Applied <= v.index && status.GetTerm() == v.term {
				_ = c.raft.ProposeConfChange(&pb.ConfChange{Type: kind.Enum(), NodeId: &id}) // or at the next round
			}
		})
	}
}

// nextChange returns one step towards the wanted members, or an id of zero. All are in order of seniority.
func nextChange(c configuration, all []candidate, voters int, leader uint64) (pb.ConfChangeType, uint64) {
	first := func(test func(candidate) bool) uint64 {
		if i := slices.IndexFunc(all, test); i >= 0 {
			return all[i].id
		}
		return 0
	}
	staying, live := 0, 0
	for _, m := range all {
		if m.stays && c.votes(m.id) {
			if staying++; m.present {
				live++
			}
		}
	}
	// An absent member goes first, which can only help the quorum.
	if id := first(func(m candidate) bool { return !m.stays && c.has(m.id) && (!m.present || !c.votes(m.id)) }); id != 0 {
		return pb.ConfChangeRemoveNode, id
	}
	if id := first(func(m candidate) bool { return m.stays && !c.has(m.id) }); id != 0 {
		return pb.ConfChangeAddLearnerNode, id
	}
	if id := first(func(m candidate) bool { return m.stays && !c.votes(m.id) && m.present && m.caughtUp }); id != 0 && staying < voters {
		return pb.ConfChangeAddNode, id
	}
	if id := first(func(m candidate) bool { return !m.stays && c.has(m.id) }); id != 0 && live > (len(c.voters)-1)/2 {
		return pb.ConfChangeRemoveNode, id
	}
	if staying <= voters {
		return 0, 0
	}
	if id := first(func(m candidate) bool { return c.votes(m.id) && !m.present }); id != 0 {
		return pb.ConfChangeAddLearnerNode, id
	}
	for _, m := range slices.Backward(all) {
		if c.votes(m.id) && m.id != leader {
			return pb.ConfChangeAddLearnerNode, m.id
		}
	}
	return 0, 0
}

func (n *Node) logChange(change *pb.ConfChange) {
	message := "a member has been removed"
	switch change.GetType() {
	case pb.ConfChangeAddNode:
		message = "a member now votes"
	case pb.ConfChangeAddLearnerNode:
		message = "a member now keeps a copy, without a vote"
	}
	n.log.Info(message, "member", n.nameOf(change.GetNodeId()))
}

// revokeLocks is bound to this term: a later leader judges silence for itself.
func (n *Node) revokeLocks(v *view) {
	leased := map[uint64]bool{}
	n.consensus.do(func() {
		for _, id := range v.all() {
			leased[id] = n.consensus.silenceOf(id) < leaseTicks
		}
	})
	var txn ovsdb.Transaction
	for row := range v.snapshots[0].Rows(claimTable) {
		if !leased[raftID(claimRow{row}.member())] {
			txn.Delete(claimTable, row.UUID())
		}
	}
	if txn.Len() > 0 {
		n.log.Info("revoking the locks of members that have fallen silent", "claims", txn.Len())
		n.machine.enqueue(envelope{term: v.term, body: encodeRequest(n.roster(), core.Request{Transaction: &txn})})
	}
}
