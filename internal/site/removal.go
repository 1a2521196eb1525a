package site

import (
	"context"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
	"ovngo/schema/sb"
)

// lookUp finds a node by name. A chassis that the cluster has given no certificate has no ID.
func (m *Member) lookUp(name string) (trust.Subject, bool) {
	if member, ok := m.memberNamed(name); ok {
		return trust.Subject{ID: member.ID, Name: name, Role: trust.Member}, true
	} else if holder, ok := m.registry.holderNamed(name); ok {
		return holder, true
	}
	s := trust.Subject{Name: name, Role: trust.Chassis}
	return s, len(m.chassisRows(s)) > 0
}

// remove locks a node out, and revokes all tokens, lest it come back with the one that it has.
func (m *Member) remove(ctx context.Context, s trust.Subject) error {
	if s.Role == trust.Member {
		if err := m.node.CheckRemoval(ctx, s.ID); err != nil {
			return err
		} else if err := m.awaitHeir(ctx, s); err != nil {
			return err
		}
	}
	// The tokens go first: a member may be restarted as soon as it is out, and a removal cannot be repeated.
	err := m.registry.change(ctx, func(txn *ovsdb.Transaction) {
		retire(txn, s.ID)
		m.registry.dropTokens(txn, func(time.Time) bool { return true })
	})
	if err == nil && s.Role == trust.Member {
		err = m.node.Remove(ctx, s.ID)
	}
	if err != nil || s.Role == trust.Client {
		return err
	}
	m.log.Info("removed a node", "name", s.Name, "role", string(s.Role))
	// Its rows would keep tunnels to it, and "--wait=hv" waiting. Until it is expelled everywhere, it can put them back.
	for range 2 {
		var txn ovsdb.Transaction
		for _, row := range m.chassisRows(s) {
			txn.Delete(row.Table(), row.UUID())
		}
		if txn.Len() == 0 {
			break
		} else if err := m.sb.Transact(ctx, &txn); err != nil {
			return fmt.Errorf(`%s is locked out, but its chassis is left for "ovn-sbctl chassis-del": %w`, s.Name, err)
		}
		pause(ctx, 2*reviewInterval)
	}
	return nil
}

// heirPatience is far longer than a new voter takes to fetch the CA's key.
const heirPatience = 10 * time.Second

// awaitHeir keeps a running voter, which erases the CA's key on its way out, until another voter has that key.
func (m *Member) awaitHeir(ctx context.Context, s trust.Subject) error {
	for start := time.Now(); ; {
		status := m.node.Status()
		if !slices.ContainsFunc(status.Members, func(o cluster.Member) bool { return o.ID == s.ID && m.holdsKey(ctx, o) }) ||
			slices.ContainsFunc(status.Members, func(o cluster.Member) bool { return o.ID != s.ID && m.holdsKey(ctx, o) }) {
			return nil
		} else if status.Voters == 1 {
			return fmt.Errorf("%s is the only voter, and the key of the cluster's authority would go with it: first restart a member with --voters 3", s.Name)
		} else if time.Since(start) > heirPatience || !pause(ctx, reviewInterval) {
			return fmt.Errorf("no voter but %s has the key of the cluster's authority yet: try again when another has caught up", s.Name)
		}
	}
}

func (m *Member) holdsKey(ctx context.Context, member cluster.Member) bool {
	address, err := netip.ParseAddrPort(member.Address)
	if err != nil || !member.Voter || !member.Present || member.Leaving {
		return false
	}
	answer, _ := caller{self: m.self()}.call(ctx, address, request{Verb: statusVerb})
	return answer.HoldsKey
}

// chassisRows finds a node in the Southbound database. A member may be named after its host, and not its chassis.
func (m *Member) chassisRows(s trust.Subject) (rows []*ovsdb.Row) {
	snapshot := m.sb.Snapshot()
	text := func(row *ovsdb.Row, column string) string { return row.Get(row.Table().Column(column)).First().Text() }
	var onHost []string
	for row := range snapshot.Rows(sb.ChassisTable.Table) {
		if text(row, "name") == s.Name {
			onHost = nil
			break
		} else if s.Role == trust.Member && text(row, "hostname") == s.Name {
			onHost = append(onHost, text(row, "name"))
		}
	}
	name := s.Name
	if len(onHost) == 1 {
		if _, ownNode := m.registry.holderNamed(onHost[0]); !ownNode {
			name = onHost[0]
		}
	}
	for _, table := range []*ovsdb.Table{sb.ChassisTable.Table, sb.ChassisPrivateTable.Table} {
		for row := range snapshot.Rows(table) {
			if text(row, "name") == name {
				rows = append(rows, row)
			}
		}
	}
	return rows
}
