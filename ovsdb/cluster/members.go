package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
)

// A Member is one machine of a cluster.
type Member struct {
	ID            ovsdb.UUID
	Name, Address string
	Voter, Leader bool
	// Present is whether the leader hears it. Leaving is set while it is being removed.
	Present, Leaving bool
}

// A Status is a cluster as one member sees it.
type Status struct {
	Cluster, Self ovsdb.UUID
	// Connected is whether this member is in touch with a quorum. If not, the rest may be out of date.
	Connected bool
	Term      uint64
	// The log here goes from FirstIndex to LastIndex, and is in the rows up to Applied.
	FirstIndex, LastIndex, Applied uint64
	// Voters is how many members should vote.
	Voters  int
	Members []Member // the most senior first
}

// Status returns what this member knows now.
func (n *Node) Status() Status {
	v, reign := n.machine.view.Load(), n.consensus.reign.Load()
	s := Status{
		Cluster: n.identity.Cluster, Self: n.identity.Member, Connected: n.standing.get().Connected,
		Term: reign.term, Applied: v.index, Voters: votersWanted(v.snapshots[0]),
	}
	s.FirstIndex, _ = n.storage.FirstIndex() // memory cannot fail
	s.LastIndex, _ = n.storage.LastIndex()
	var absent []uint64
	n.consensus.do(func() { absent = n.consensus.absent })
	for _, row := range memberRows(v.snapshots[0]) {
		if id := row.id(); n.stays(row) || v.has(id) {
			s.Members = append(s.Members, Member{
				ID: row.UUID(), Name: row.name(), Address: row.address(), Voter: v.votes(id), Leader: id == reign.leader,
				Present: s.Connected && v.has(id) && !slices.Contains(absent, id), Leaving: !n.stays(row),
			})
		}
	}
	return s
}

// IsRemoved reports whether a member has been removed. One that is not known here may just have joined.
func (n *Node) IsRemoved(member ovsdb.UUID) bool {
	v := n.machine.view.Load()
	row := v.snapshots[0].Row(memberTable, member)
	return row != nil && n.isGone(v, memberRow{row})
}

// members waits for an account that is up to date. One given out of touch would have everyone absent.
func (n *Node) members(ctx context.Context) ([]Member, error) {
	for {
		if err := n.CatchUp(ctx); err != nil {
			return nil, err
		} else if s := n.Status(); s.Connected {
			return s.Members, nil
		}
		pause(ctx, tick)
	}
}

func (n *Node) changeRoster(ctx context.Context, txn *ovsdb.Transaction) error {
	return n.roster().Transact(ctx, txn, core.TransactOptions{Name: n.config.Name})
}

func (n *Node) newMemberRow(id ovsdb.UUID, name, address string) *ovsdb.Row {
	return ovsdb.NewRow(memberTable, id, value(clusterColumn, ovsdb.Reference(n.identity.Cluster)), value(nameColumn, ovsdb.String(name)),
		value(addressColumn, ovsdb.String(address)), value(joinedColumn, ovsdb.Integer(int64(n.machine.view.Load().index))))
}

// Add admits a new member, which then calls Join. It takes the place of one with the same name that has fallen silent.
func (n *Node) Add(ctx context.Context, id ovsdb.UUID, name, address string) error {
	members, err := n.members(ctx)
	// A machine that was wiped a moment ago still counts as present.
	namesake := func(m Member) bool { return m.Name == name && m.Present && !m.Leaving }
	for try := 0; try < leaseTicks/upkeepTicks && slices.ContainsFunc(members, namesake); try++ {
		pause(ctx, upkeepTicks*tick)
		members, err = n.members(ctx)
	}
	if err != nil {
		return err
	}
	var txn ovsdb.Transaction
	members = slices.DeleteFunc(members, func(m Member) bool { return m.Leaving })
	for _, m := range members {
		switch {
		case namesake(m):
			return fmt.Errorf("the member named %s is running, at %s: choose another name, or remove that one", name, m.Address)
		case m.Name == name:
			markRemoved(&txn, m.ID)
		case m.Address == address:
			return fmt.Errorf("member %s has the address %s: join under that name, or remove it", m.Name, address)
		}
	}
	if len(members)-txn.Len() >= maxMembers {
		return fmt.Errorf("a cluster has at most %d members", maxMembers)
	}
	txn.Insert(n.newMemberRow(id, name, address))
	return n.changeRoster(ctx, &txn)
}

// CheckRemoval returns why Remove would refuse a member now, if it would.
func (n *Node) CheckRemoval(ctx context.Context, id ovsdb.UUID) error {
	members, err := n.members(ctx)
	if err != nil {
		return err
	}
	return checkRemoval(members, id)
}

// Remove takes a member out for good, and waits until that is done. It refuses what would leave the cluster without a quorum.
func (n *Node) Remove(ctx context.Context, id ovsdb.UUID) error {
	err := n.CheckRemoval(ctx, id)
	if err != nil {
		return err
	}
	var txn ovsdb.Transaction
	markRemoved(&txn, id)
	err = n.changeRoster(ctx, &txn)
	if err == nil {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		defer context.AfterFunc(n.ctx, stop)()
		// This member's own removal is done only when it is refused, which stops it.
		if !n.machine.until(ctx, func(v *view) bool { return !v.has(raftID(id)) && id != n.identity.Member }) {
			err = fmt.Errorf("the removal is recorded but not yet done: %w", ctx.Err())
		}
	}
	if id == n.identity.Member && errors.Is(n.Err(), ErrRemoved) {
		return nil
	}
	return err
}

func checkRemoval(members []Member, id ovsdb.UUID) error {
	at := slices.IndexFunc(members, func(m Member) bool { return m.ID == id })
	if at < 0 {
		return fmt.Errorf("the cluster has no member %s", id)
	}
	var others, voters, presentVoters int
	for _, m := range members {
		if m.ID == id || m.Leaving {
			continue
		}
		if m.Present {
			others++
		}
		if m.Voter {
			if voters++; m.Present {
				presentVoters++
			}
		}
	}
	switch name := members[at].Name; {
	case others == 0:
		return fmt.Errorf("member %s is the only one that is running", name)
	case voters > 0 && presentVoters <= voters/2:
		return fmt.Errorf("without %s only %d of %d voters would be running, which is no quorum: first bring back or remove those that are absent", name, presentVoters, voters)
	}
	return nil
}

// introduceSelf makes the roster say what this run was configured with. It is also how a founder gets its row.
func (n *Node) introduceSelf(ctx context.Context) error {
	var txn ovsdb.Transaction
	roster := n.roster().Snapshot()
	if roster.Row(memberTable, n.identity.Member) == nil {
		txn.Insert(n.newMemberRow(n.identity.Member, n.config.Name, n.config.Address))
	}
	for _, row := range memberRows(roster) {
		inherited := row.cluster() != n.identity.Cluster
		switch {
		case row.id() == n.id && inherited:
			txn.Update(memberTable, row.UUID(), value(clusterColumn, ovsdb.Reference(n.identity.Cluster)), value(removalColumn, ovsdb.Reference(ovsdb.UUID{})))
		case inherited && !row.marked():
			markRemoved(&txn, row.UUID())
		}
		if row.id() == n.id && (row.name() != n.config.Name || row.address() != n.config.Address) {
			txn.Update(memberTable, row.UUID(), value(nameColumn, ovsdb.String(n.config.Name)), value(addressColumn, ovsdb.String(n.config.Address)))
		}
	}
	voters := value(votersColumn, ovsdb.Integer(int64(n.config.Voters)))
	if row := settingsRow(roster); row == nil { // only a founder finds none
		txn.Insert(ovsdb.NewRow(settingsTable, ovsdb.NewUUID(), voters))
	} else if n.config.Voters != 0 && n.config.Voters != votersWanted(roster) {
		txn.Update(settingsTable, row.UUID(), voters)
	}
	if txn.Len() == 0 {
		return nil
	}
	return n.changeRoster(ctx, &txn)
}
