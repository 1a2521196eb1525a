package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// A Member is a node with a copy of the databases.
type Member struct {
	*home
	log       *slog.Logger
	address   netip.AddrPort
	lifetime  time.Duration
	isNew     bool
	node      *cluster.Node
	registry  registry
	sb        *ovsdb.Database
	authority atomic.Pointer[trust.Authority] // nil unless this member votes
	roll      atomic.Pointer[roll]
	gate      gate
	departure departure

	ctx     context.Context
	stop    context.CancelCauseFunc
	running sync.WaitGroup
}

// A roll is the members' addresses, the voters first. It never changes.
type roll struct {
	addresses []netip.AddrPort
	outdated  chan struct{}
}

// OpenMember puts a store in a cluster, or finds it in one. It returns nil if
// the node stands alone. No database of the store may be open yet.
func OpenMember(ctx context.Context, store *ovsdb.Store, o Options) (_ *Member, err error) {
	identity, err := cluster.IdentityOf(store)
	if err != nil {
		return nil, err
	}
	if identity.Cluster.IsZero() && o.Token == nil {
		if err := checkUnattached(o); err != nil || o.Voters == 0 && o.Name == "" && !o.Address.IsValid() {
			return nil, err
		}
	}
	o.lifetime = cmp.Or(o.lifetime, trust.NodeLifetime)
	m := &Member{log: o.Logger, lifetime: o.lifetime}
	if m.home, err = openHome(o.DataDir); err != nil {
		return nil, err
	}
	if !o.Address.IsValid() && !identity.Cluster.IsZero() {
		o.Address = m.recall().Address
	}
	if m.address = o.Address; !m.address.IsValid() {
		return nil, errors.New("a cluster's member needs --cluster-addr, the address at which the others reach it")
	}
	// An address that this host does not have must not get into the cluster.
	if err := m.gate.listen(m); err != nil {
		return nil, err
	}
	if m.isNew, err = m.enter(ctx, store, identity, o); err == nil {
		err = m.open(store, o.Voters)
	}
	if err != nil {
		m.gate.close()
		return nil, err
	}
	m.ctx, m.stop = context.WithCancelCause(context.Background())
	return m, nil
}

// checkUnattached keeps a node of a cluster from coming up alone with empty databases, which would empty its switch.
func checkUnattached(o Options) error {
	switch role, err := RoleIn(o.DataDir); {
	case err != nil || role == "":
		return err
	case role == trust.Chassis:
		return fmt.Errorf(`%s is the data directory of a cluster's chassis: run "ovngo chassis", or make it a member with --cluster-addr and --join`, o.DataDir)
	case !o.Address.IsValid(): // with one, this is a founder that has crashed midway
		return fmt.Errorf("%s has a member's certificate, but not its databases: start with --cluster-addr and --join, or with an empty data directory", o.DataDir)
	}
	return nil
}

func (m *Member) open(store *ovsdb.Store, voters int) error {
	authority, err := m.LoadAuthority(m.self().CA)
	if err != nil {
		return err
	}
	m.authority.Store(authority)
	m.node, err = cluster.Open(store, cluster.Config{
		Name: m.self().Name, Address: m.address.String(), Voters: voters, Logger: m.log,
		Schemas: []*ovsdb.Schema{registrySchema, nb.Schema, sb.Schema},
		Dial: func(ctx context.Context, member ovsdb.UUID, address string) (net.Conn, error) {
			return caller{self: m.self()}.dial(ctx, address, raftProtocol, member)
		},
	})
	if err != nil {
		return err
	}
	m.roll.Store(&roll{addresses: m.addresses(), outdated: make(chan struct{})})
	if m.registry.db, err = store.Database(registrySchema); err != nil {
		return err
	}
	m.sb, err = store.Database(sb.Schema)
	return err
}

// Start makes the member take part, and offer these servers to the holders of the cluster's certificates.
// One that has just founded or joined waits until it has the data.
func (m *Member) Start(ctx context.Context, north, south *remote.Server) error {
	m.node.Start()
	m.gate.open(north, south)
	for _, work := range []func() error{m.followRoll, m.followVote, func() error { return m.keepRenewing(m.ctx, m.log, m.signOwn) }} {
		m.running.Go(func() {
			if err := work(); err != nil {
				m.stop(err)
			}
		})
	}
	hint := time.AfterFunc(handshakeLimit, func() {
		m.log.Warn("still waiting for the cluster's data: the other members must be able to connect to this address", "address", m.address.String())
	})
	defer hint.Stop()
	for m.isNew && !m.node.Status().Connected && m.node.Err() == nil && pause(ctx, 10*time.Millisecond) {
	}
	return cmp.Or(m.node.Err(), ctx.Err())
}

// Wait returns when ctx ends, or with the reason why the member cannot go on. After "leave" that is nil.
func (m *Member) Wait(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return nil
	case <-m.ctx.Done():
		return context.Cause(m.ctx)
	case <-m.node.Done():
	}
	if !errors.Is(m.node.Err(), cluster.ErrRemoved) {
		return m.node.Err()
	}
	return m.departure.explainRemoval()
}

// Close stops the member, which stays in its cluster unless it has been removed.
func (m *Member) Close() error {
	err := m.node.Close()
	m.stop(nil)
	m.gate.close()
	m.running.Wait()
	if errors.Is(m.node.Err(), cluster.ErrRemoved) {
		err = errors.Join(err, m.SaveAuthority(nil))
	}
	return err
}

// Address is where the other members reach this one.
func (m *Member) Address() netip.AddrPort { return m.address }

// Connected reports whether the member is in touch with a quorum.
func (m *Member) Connected() bool { return m.node.Status().Connected }

func addressesOf(s cluster.Status) (addresses []netip.AddrPort) {
	for _, voters := range []bool{true, false} {
		for _, member := range s.Members {
			if address, err := netip.ParseAddrPort(member.Address); err == nil && member.Voter == voters && !member.Leaving {
				addresses = append(addresses, address)
			}
		}
	}
	return addresses
}

// addresses has this member's present one, which after a move the roster may not have yet.
func (m *Member) addresses() []netip.AddrPort {
	status := m.node.Status()
	for i, member := range status.Members {
		if member.ID == status.Self {
			status.Members[i].Address = m.address.String()
		}
	}
	return addressesOf(status)
}

func (m *Member) others() []netip.AddrPort {
	return except(m.addresses(), m.address)
}

func except(addresses []netip.AddrPort, one netip.AddrPort) []netip.AddrPort {
	return slices.DeleteFunc(slices.Clone(addresses), func(a netip.AddrPort) bool { return a == one })
}

// reviewInterval is how soon a change of the members, or a removal, reaches the connections.
const reviewInterval = 250 * time.Millisecond

func (m *Member) followRoll() error {
	var reviewed *ovsdb.Snapshot
	for pause(m.ctx, reviewInterval) {
		addresses, old, registry := m.addresses(), m.roll.Load(), m.registry.db.Snapshot()
		changed := !slices.Equal(addresses, old.addresses)
		if changed {
			m.roll.Store(&roll{addresses: addresses, outdated: make(chan struct{})})
			close(old.outdated)
		}
		m.gate.expel(changed || registry != reviewed)
		reviewed = registry
	}
	return nil
}

// followVote fetches the CA's key when this member gains its vote, and erases it when it loses that.
func (m *Member) followVote() error {
	for logged := false; pause(m.ctx, reviewInterval); {
		status := m.node.Status()
		self := slices.IndexFunc(status.Members, func(member cluster.Member) bool { return member.ID == status.Self })
		if self < 0 || !status.Connected || status.Members[self].Voter == (m.authority.Load() != nil) {
			continue
		}
		var authority *trust.Authority
		if status.Members[self].Voter {
			answer, err := caller{self: m.self()}.callAny(m.ctx, m.others(), request{Verb: keyVerb})
			if err == nil {
				authority, err = trust.AuthorityWith(m.self().CA, answer.CAKey)
			}
			if err != nil {
				if !logged && m.ctx.Err() == nil {
					m.log.Warn("this voter cannot get the key of the cluster's authority yet", "error", err)
				}
				logged = pause(m.ctx, time.Second)
				continue
			}
		}
		if err := m.SaveAuthority(authority); err != nil {
			return fmt.Errorf("the key of the cluster's authority: %w", err)
		}
		m.authority.Store(authority)
	}
	return nil
}

// ask serves a request of this member's own, here if it can, or else at another member.
func (m *Member) ask(ctx context.Context, r request) (reply, error) {
	r.Version = siteVersion
	answer := m.answer(ctx, m.self().Subject, r)
	if answer.Refusal == nil {
		return answer, nil
	} else if others := m.others(); answer.Refusal.Elsewhere && len(others) > 0 {
		return caller{self: m.self()}.callAny(ctx, others, r)
	}
	return answer, answer.Refusal
}

func (m *Member) signOwn(publicKey []byte) ([]byte, error) {
	answer, err := m.ask(m.ctx, request{Verb: renewVerb, PublicKey: publicKey})
	return answer.Certificate, err
}

func (m *Member) isRemoved(s trust.Subject) bool {
	if s.Role == trust.Member {
		return m.node.IsRemoved(s.ID)
	}
	return m.registry.isRemoved(s.ID)
}
