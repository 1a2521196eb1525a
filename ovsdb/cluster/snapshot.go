package cluster

import (
	"errors"
	"fmt"
	"time"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/disk"
)

// A snapshot has a connection of its own:
//
//	raftFrame, then for each database a databaseFrame and any rowsFrames, then endFrame; back comes a verdictFrame

// maxSnapshotsSent is how many a leader streams at once. Other members wait.
const maxSnapshotsSent = 2

// received is one database of a snapshot.
type received struct {
	id   ovsdb.UUID
	rows []*ovsdb.Row
}

func (n *Node) sendSnapshot(m *pb.Message, v *view) {
	n.transport.spawn(func() {
		status := raft.SnapshotFinish
		if err := n.streamSnapshot(m, v); err != nil && n.ctx.Err() == nil {
			n.log.Warn("cannot send a snapshot", "member", n.nameOf(m.GetTo()), "error", err)
			status = raft.SnapshotFailure
			pause(n.ctx, absentTicks*tick)
		}
		n.consensus.do(func() { n.consensus.raft.ReportSnapshot(m.GetTo(), status) })
	})
}

func (n *Node) streamSnapshot(m *pb.Message, v *view) error {
	select {
	case n.transport.streaming <- struct{}{}:
		defer func() { <-n.transport.streaming }()
	case <-n.ctx.Done():
		return n.ctx.Err()
	}
	if !n.consensus.leads(m.GetTerm()) {
		return errors.New("this member no longer leads")
	} else if v.index != m.GetSnapshot().GetMetadata().GetIndex() {
		return errors.New("a later one has replaced it")
	}
	l, hangUp, err := n.dial(n.ctx, m.GetTo(), snapshotLane)
	if err != nil {
		return err
	}
	defer hangUp()
	send := func(f frame) {
		if err == nil {
			err = l.writeNow(f)
		}
	}
	send(frame{kind: raftFrame, message: m})
	var chunk []byte
	for _, snapshot := range v.snapshots {
		id := snapshot.ID()
		send(frame{kind: databaseFrame, head: id[:]})
		for _, t := range snapshot.Schema().Tables() {
			for row := range snapshot.Rows(t) {
				if chunk = disk.AppendRow(chunk, row); len(chunk) >= bufferBytes {
					if send(frame{kind: rowsFrame, body: chunk}); err != nil {
						return err
					}
					chunk = chunk[:0]
				}
			}
		}
		send(frame{kind: rowsFrame, body: chunk})
		chunk = chunk[:0]
	}
	if send(frame{kind: endFrame}); err != nil {
		return err
	}
	return readVerdict(l)
}

func (n *Node) receiveSnapshot(l *link, from uint64) error {
	content, err := l.expect(raftFrame, maxFrameBytes)
	if err != nil {
		return err
	}
	m, err := readMessage(content, from)
	if err != nil {
		return err
	}
	var all []received
	for {
		_ = l.SetDeadline(time.Now().Add(stallLimit)) // fails only on a closed connection
		switch kind, content, err := l.read(maxFrameBytes); {
		case err != nil:
			return err
		case kind == databaseFrame && len(all) < len(n.databases):
			all = append(all, received{id: content.UUID()})
		case kind == rowsFrame && len(all) > 0:
			last, schema := &all[len(all)-1], n.databases[len(all)-1].Schema()
			for content.More() {
				last.rows = append(last.rows, content.Row(schema))
			}
			if content.Err() != nil {
				return fmt.Errorf("the snapshot of %s: %w", schema.Name(), content.Err())
			}
		case kind == endFrame && len(all) == len(n.databases) && m.GetType() == pb.MsgSnap:
			n.consensus.receive(m, all)
			return l.writeNow(verdictOn(nil))
		default:
			return errors.New("a snapshot is malformed")
		}
	}
}
