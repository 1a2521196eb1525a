package site

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
)

// The verbs of siteProtocol.
const (
	joinVerb   = "join"
	renewVerb  = "renew"
	watchVerb  = "watch"
	statusVerb = "status"
	leaveVerb  = "leave"
	issueVerb  = "issue"
	keyVerb    = "key"
)

type verb struct {
	roles []trust.Role // that may use it; nil for anyone
	signs bool         // it needs the CA's key
	run   func(m *Member, ctx context.Context, c call) (reply, error)
}

// A call is a request with its sender.
type call struct {
	request
	from      trust.Subject
	authority *trust.Authority
}

var (
	members = []trust.Role{trust.Member}
	nodes   = []trust.Role{trust.Member, trust.Chassis}

	verbs = map[string]verb{
		joinVerb:   {nil, true, (*Member).admit},
		renewVerb:  {nodes, true, (*Member).renewFor},
		watchVerb:  {nodes, false, (*Member).watch},
		statusVerb: {nodes, false, (*Member).tellStatus},
		leaveVerb:  {nodes, false, (*Member).dismiss},
		issueVerb:  {members, true, (*Member).issue},
		keyVerb:    {members, true, (*Member).shareKey},
	}
)

func (m *Member) serveCall(ctx context.Context, conn net.Conn, from trust.Subject) error {
	defer context.AfterFunc(m.ctx, func() { _ = conn.SetDeadline(time.Now()) })()
	_ = conn.SetDeadline(time.Now().Add(handshakeLimit)) // fails only on a closed connection, as the read then does
	var r request
	if err := json.NewDecoder(io.LimitReader(conn, maxRequestBytes)).Decode(&r); err != nil {
		return fmt.Errorf("a request is malformed, or longer than %d bytes: %w", maxRequestBytes, err)
	}
	switch r.Verb {
	case leaveVerb:
		ctx = m.ctx // its sender is about to be expelled
	case watchVerb:
		var hungUp context.CancelFunc
		ctx, hungUp = context.WithCancel(ctx)
		defer hungUp()
		_ = conn.SetDeadline(time.Time{}) // likewise
		m.running.Go(func() {
			_, _ = io.CopyN(io.Discard, conn, maxRequestBytes) // until either end closes
			hungUp()
		})
	}
	answer := m.answer(ctx, from, r)
	_ = conn.SetDeadline(time.Now().Add(handshakeLimit)) // likewise
	if err := json.NewEncoder(conn).Encode(answer); err != nil || answer.Refusal == nil || answer.Refusal.Elsewhere {
		return nil // a caller that has gone will ask again
	}
	return fmt.Errorf("%.20s: %w", r.Verb, answer.Refusal)
}

func (m *Member) answer(ctx context.Context, from trust.Subject, r request) reply {
	answer, err := m.dispatch(ctx, call{r, from, m.authority.Load()})
	if known, ok := errors.AsType[*refusal](err); ok {
		answer.Refusal = known
	} else if err != nil {
		passing := errors.Is(err, ovsdb.ErrDisconnected) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
		answer.Refusal = &refusal{Reason: explain(err).Error(), Elsewhere: passing}
	}
	if answer.Refusal == nil || answer.Refusal.Elsewhere {
		answer.Members = m.addresses()
	}
	return answer
}

func explain(err error) error {
	if errors.Is(err, ovsdb.ErrDisconnected) {
		return errors.New("the member is out of touch with a quorum of its cluster")
	}
	return err
}

func (m *Member) dispatch(ctx context.Context, c call) (reply, error) {
	v, known := verbs[c.Verb]
	switch {
	case c.Version != siteVersion || !known:
		return reply{}, fmt.Errorf("member %s does not know request %.20q of version %d: run the same release on all nodes", m.self().Name, c.Verb, c.Version)
	case v.roles != nil && !slices.Contains(v.roles, c.from.Role):
		return reply{}, fmt.Errorf("the request %s needs the certificate of a %s", c.Verb, v.roles[len(v.roles)-1])
	}
	// Whether a node is removed, or a token good, is judged on current rows.
	fresh, cancel := context.WithTimeout(ctx, callLimit-connectLimit)
	defer cancel()
	if err := m.node.CatchUp(fresh); err != nil {
		return reply{}, err
	}
	switch {
	case c.from.Role != "" && m.isRemoved(c.from):
		return reply{}, &refusal{Reason: fmt.Sprintf("%s %s has been removed from the cluster", c.from.Role, c.from.Name), Removed: true}
	case c.Verb == joinVerb:
		if err := m.registry.checkToken(c.Token, c.Role); err != nil {
			return reply{}, err
		}
	case c.Verb == watchVerb:
		fresh = ctx
	}
	if v.signs && c.authority == nil {
		return reply{}, &refusal{Reason: "the member does not hold the key of the cluster's authority", Elsewhere: true}
	}
	return v.run(m, fresh, c)
}

func (m *Member) sign(c call, s trust.Subject, lifetime time.Duration) (reply, error) {
	certificate, err := c.authority.Issue(s, c.PublicKey, lifetime)
	return reply{Certificate: certificate, CA: c.authority.Certificate.Raw, Cluster: m.node.Status().Cluster.String()}, err
}

func (m *Member) renewFor(_ context.Context, c call) (reply, error) {
	if c.from.Role != trust.Member && !m.registry.hasJoined(c.from.ID) {
		return reply{}, fmt.Errorf(`the certificate of %s is from "ovngo cluster cert", which alone can issue the next`, c.from.Name)
	}
	return m.sign(c, c.from, m.lifetime)
}

// watch answers when the members are not those that the caller knows.
func (m *Member) watch(ctx context.Context, c call) (reply, error) {
	if r := m.roll.Load(); slices.Equal(r.addresses, c.Known) {
		select {
		case <-r.outdated:
		case <-time.After(watchLimit):
		case <-ctx.Done():
		}
	}
	return reply{}, ctx.Err()
}

func (m *Member) tellStatus(context.Context, call) (reply, error) {
	return reply{Status: new(m.Status()), HoldsKey: m.authority.Load() != nil}, nil
}

func (m *Member) dismiss(ctx context.Context, c call) (reply, error) {
	return reply{}, m.remove(ctx, c.from)
}

func (m *Member) shareKey(_ context.Context, c call) (reply, error) {
	if !slices.ContainsFunc(m.node.Status().Members, func(member cluster.Member) bool { return member.ID == c.from.ID && member.Voter }) {
		return reply{}, fmt.Errorf("member %s does not vote, and only voters hold the key of the cluster's authority", c.from.Name)
	}
	return reply{CAKey: trust.KeyPEM(c.authority.Key)}, nil
}
