package core

import (
	"fmt"
	"slices"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// MaxEffectBytes is the most that one commit may put in a cluster's log.
const MaxEffectBytes = 128 << 20

// A proposal is a commit that a leader has made in its writer's state, so that
// the next can build on it, but that no watcher sees until the cluster agrees.
type proposal struct {
	commit
	effect  []byte // the transaction id, then the changes
	batch   *disk.Batch
	settled chan struct{}
	agreed  bool // set before settled is closed
}

// Lead runs a request on the leader. The effect, if any, is for Apply on every member.
func (db *Database) Lead(r Request) (effect []byte, answer Answer) {
	p := new(proposal)
	if r.Transaction != nil {
		_, refusal, err := db.transact(r.Transaction, TransactOptions{Name: r.Caller.Name, Lock: r.Lock, Holder: r.Caller.Locks}, p)
		if err != nil {
			refusal = data.Errorf(data.TagCanceled, "%v", err)
		}
		if refusal != nil {
			answer.Reply = data.AppendError(nil, refusal)
		}
		return p.effect, answer
	}
	if permits := db.permits.Load(); r.Caller.Role != "" && permits != nil {
		r.Caller.Permit = (*permits)(r.Caller.Role, r.Caller.Identity)
	} else if r.Caller.Role != "" {
		r.Caller.ReadOnly = true
	}
	out := db.execute(nil, r.Params, &r.Caller, r.Waited, p)
	if out.canceled != nil {
		out.reply = appendNulls(data.AppendError([]byte("["), out.canceled), r.Params.Len()-2)
	}
	return p.effect, Answer{Reply: out.reply, Blocked: out.Retry != nil, Remaining: out.Remaining}
}

func (db *Database) propose(p *proposal, changes []data.Change) *data.Error {
	snapshot := db.state.snapshot(db.head, changes)
	effect := slices.Clone(snapshot.id[:])
	for _, change := range changes {
		if effect = disk.AppendChange(effect, change); len(effect) > MaxEffectBytes {
			return data.Errorf(data.TagResources, "a commit in a cluster may change at most %d bytes", MaxEffectBytes)
		}
	}
	// What no member could write must not reach the log, where it would stop them all.
	batch, err := disk.EncodeReplicated(changes)
	if err != nil {
		return data.Errorf(data.TagResources, "%v", err)
	}
	*p = proposal{commit: commit{db: db, changes: changes, snapshot: snapshot, size: batch.Size()}, effect: effect, batch: batch, settled: make(chan struct{})}
	db.head, db.proposed = snapshot, append(db.proposed, p)
	return nil
}

// Head returns the database with the commits that this member, as leader, has proposed.
func (db *Database) Head() *Snapshot {
	db.writer.Lock()
	defer db.writer.Unlock()
	return db.head
}

// Retract undoes the proposals that are not yet agreed.
func (db *Database) Retract() {
	db.writer.Lock()
	defer db.writer.Unlock()
	db.retract()
}

func (db *Database) retract() {
	if len(db.proposed) == 0 {
		return
	}
	for _, p := range slices.Backward(db.proposed) {
		for _, change := range p.changes {
			db.state.apply(data.Change{Old: change.New, New: change.Old})
		}
		close(p.settled)
	}
	db.head, db.proposed, db.state.orphans = db.Snapshot(), nil, nil
	db.wakeBlocked()
}

// Apply publishes an effect that the cluster has agreed on, and returns its writes.
func (db *Database) Apply(effect []byte) (*disk.Batch, error) {
	db.writer.Lock()
	defer db.writer.Unlock()
	in := disk.NewReader(effect)
	id := in.UUID()
	if len(db.proposed) > 0 && db.proposed[0].snapshot.id == id {
		p := db.proposed[0]
		db.proposed[0], db.proposed = nil, db.proposed[1:]
		db.publishAgreed(&p.commit)
		p.agreed = true
		close(p.settled)
		return p.batch, nil
	}
	db.retract()
	var changes []data.Change
	for in.More() {
		changes = append(changes, in.Change(db.schema, db.head.Row))
	}
	if err := in.Err(); err != nil {
		return nil, fmt.Errorf("commit %s does not fit this copy of %s: %w", id, db.schema.Name(), err)
	}
	return db.adopt(id, changes)
}

// Install makes the database hold these rows, sorted by table and UUID, as one
// commit, so that its watchers see only the difference.
func (db *Database) Install(id data.UUID, rows []*data.Row) (*disk.Batch, error) {
	db.writer.Lock()
	defer db.writer.Unlock()
	db.retract()
	var changes []data.Change
	take := func(t *data.Table, before *data.Row) {
		for len(rows) > 0 && rows[0].Table() == t && (before == nil || rows[0].UUID().Compare(before.UUID()) < 0) {
			changes, rows = append(changes, data.Change{New: rows[0]}), rows[1:]
		}
	}
	for _, t := range db.schema.Tables() {
		for old := range db.head.Rows(t) {
			if take(t, old); len(rows) == 0 || keyOfRow(rows[0]) != keyOfRow(old) {
				changes = append(changes, data.Change{Old: old})
				continue
			}
			if data.Differ(old, rows[0], t.Columns()) {
				changes = append(changes, data.Change{Old: old, New: rows[0]})
			}
			rows = rows[1:]
		}
		take(t, nil)
	}
	if len(rows) > 0 {
		return nil, fmt.Errorf("the rows of %s are out of order", db.schema.Name())
	}
	return db.adopt(id, changes)
}

func (db *Database) adopt(id data.UUID, changes []data.Change) (*disk.Batch, error) {
	batch, err := disk.EncodeReplicated(changes)
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		db.state.apply(change)
	}
	db.head, db.state.orphans = db.state.snapshot(db.head, changes), nil
	db.head.id = id
	db.publishAgreed(&commit{db: db, changes: changes, snapshot: db.head, size: batch.Size()})
	return batch, nil
}

func (db *Database) publishAgreed(c *commit) {
	db.ahead.publish(c)
	db.durable.publish(c)
	db.wakeBlocked()
}
