package site

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
)

// This file decides who gets a certificate.

func (m *Member) memberNamed(name string) (cluster.Member, bool) {
	all := m.node.Status().Members
	if i := slices.IndexFunc(all, func(member cluster.Member) bool { return member.Name == name && !member.Leaving }); i >= 0 {
		return all[i], true
	}
	return cluster.Member{}, false
}

// admit serves a newcomer whose token is good. Asking again with the same key changes nothing.
func (m *Member) admit(ctx context.Context, c call) (reply, error) {
	s := trust.Subject{ID: trust.IDOf(c.PublicKey), Name: c.Name, Role: c.Role}
	err := errors.Join(trust.CheckName(c.Name), trust.CheckPublicKey(c.PublicKey))
	switch {
	case err != nil:
	case m.isRemoved(s):
		err = errors.New("the key is that of a removed node")
	case c.Role == trust.Member:
		err = m.admitMember(ctx, s, c)
	default:
		err = m.admitChassis(ctx, s, m.registry.roleOf(c.Token) == trust.Member)
	}
	if err != nil {
		return reply{}, err
	}
	m.log.Info("admitted a node", "name", s.Name, "role", string(s.Role))
	return m.sign(c, s, m.lifetime)
}

func (m *Member) admitMember(ctx context.Context, s trust.Subject, c call) error {
	if _, err := ParseAddress(c.Address.String()); err != nil {
		return err
	}
	former, taken := m.registry.holderNamed(s.Name)
	if taken && former.Role != trust.Chassis {
		return fmt.Errorf("the name %s belongs to a client: choose another, or remove that one", s.Name)
	}
	if known, ok := m.memberNamed(s.Name); !ok || known.ID != s.ID {
		if err := m.node.Add(ctx, s.ID, s.Name, c.Address.String()); err != nil {
			return err
		}
	}
	if taken { // a chassis that becomes a member
		return m.registry.change(ctx, func(txn *ovsdb.Transaction) { retire(txn, former.ID) })
	}
	return nil
}

// admitChassis lets only the bearer of a member's token take a name that is in
// use, as a wiped host does. With the name would come another chassis's rows.
func (m *Member) admitChassis(ctx context.Context, s trust.Subject, trusted bool) error {
	former, taken := m.registry.holderNamed(s.Name)
	_, isMember := m.memberNamed(s.Name)
	switch {
	case former == s:
		return nil
	case isMember || taken && former.Role != trust.Chassis:
		return fmt.Errorf("the name %s belongs to a member or a client: choose another, or remove that one", s.Name)
	case !trusted && (taken || len(m.chassisRows(s)) > 0):
		return fmt.Errorf(`the cluster has a chassis named %s, whose place a chassis's token cannot take: use a member's token, or first run "ovngo cluster remove %[1]s"`, s.Name)
	}
	return m.registry.enrol(ctx, s, former, true)
}

// issue serves "cluster cert". A name keeps its ID, so that its old certificate works until the new one is in place.
func (m *Member) issue(ctx context.Context, c call) (reply, error) {
	lifetime := time.Duration(c.Lifetime) * time.Second
	s, known := m.registry.holderNamed(c.Name)
	_, isMember := m.memberNamed(c.Name)
	err := errors.Join(trust.CheckName(c.Name), trust.CheckPublicKey(c.PublicKey))
	switch {
	case err != nil:
	case c.Role != trust.Chassis && c.Role != trust.Client:
		err = fmt.Errorf("a certificate is for a chassis or a client, not %.20q", c.Role)
	case c.Lifetime <= 0 || c.Lifetime > int64(maxLifetime.Seconds()):
		err = fmt.Errorf("a certificate is valid for at least a second and at most %v", maxLifetime)
	case isMember || known && s.Role != c.Role:
		err = fmt.Errorf("the name %s belongs to a node with another role: choose another, or remove that one", c.Name)
	case !known:
		s = trust.Subject{ID: ovsdb.NewUUID(), Name: c.Name, Role: c.Role}
		err = m.registry.enrol(ctx, s, trust.Subject{}, false)
	}
	if err != nil {
		return reply{}, err
	}
	return m.sign(c, s, lifetime)
}

// maxLifetime bounds that of tokens, and of certificates issued by hand.
const maxLifetime = 10 * trust.NodeLifetime
