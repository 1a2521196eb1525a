package site

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
)

// joinPatience is how long a newcomer tries members that do not answer, as when all hosts boot together.
const joinPatience = time.Minute

// enrol shows the token to a member, and keeps the credentials that it gets.
func (h *home) enrol(ctx context.Context, o Options, role trust.Role) (reply, error) {
	name, err := o.name(ctx, h.self())
	if err != nil {
		return reply{}, err
	}
	key := trust.NewKey()
	r := request{Verb: joinVerb, Token: o.Token.Text(), Name: name, Role: role, Address: o.Address, PublicKey: trust.PublicKey(key)}
	answer, err := askToJoin(ctx, o.Token, r, o.Logger)
	if err != nil {
		return answer, fmt.Errorf("cannot join the cluster: %w", err)
	}
	credentials, err := trust.NewCredentials(key, answer.Certificate, answer.CA)
	if err != nil {
		return answer, fmt.Errorf("the cluster sent an unusable certificate: %w", err)
	}
	remembered := notes{Address: o.Address, Token: o.Token.Digest()}
	if role == trust.Chassis {
		remembered.Members = answer.Members
	}
	if err := errors.Join(h.SaveAuthority(nil), h.remember(func(n *notes) { *n = remembered })); err != nil {
		return answer, err
	}
	o.Logger.Info("joined the cluster", "cluster", answer.Cluster, "name", name, "role", string(role))
	return answer, h.adopt(credentials)
}

func askToJoin(ctx context.Context, token *trust.Token, r request, log *slog.Logger) (reply, error) {
	others := except(token.Addresses, r.Address)
	if len(others) == 0 {
		return reply{}, errors.New(`the token names no member but this one: get a new one with "ovngo cluster token" on another`)
	}
	for start, logged := time.Now(), false; ; logged = true {
		answer, err := caller{token: token}.callAny(ctx, others, r)
		if err != nil && ctx.Err() != nil {
			return answer, ctx.Err()
		}
		failures, retry := errors.AsType[unreachable](err)
		allForeign := !slices.ContainsFunc(failures, func(err error) bool { return !errors.Is(err, errForeign) })
		if !retry || allForeign || time.Since(start) > joinPatience {
			return answer, err
		}
		if !logged {
			log.Warn("cannot join yet; will keep trying for "+joinPatience.String(), "error", err)
		}
		pause(ctx, time.Second/2)
	}
}

// removedMeanwhile asks the cluster, if the node has been given a new token. One that was off at its removal has not heard of it.
func (h *home) removedMeanwhile(ctx context.Context, o Options) bool {
	if o.Token == nil || o.Token.Digest() == h.recall().Token {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, connectLimit)
	defer cancel()
	_, err := caller{self: h.self()}.callAny(ctx, except(o.Token.Addresses, o.Address), request{Verb: statusVerb})
	return saysRemoved(err)
}

// renew gets a certificate for a new key from sign.
func (h *home) renew(log *slog.Logger, sign func(publicKey []byte) ([]byte, error)) error {
	key := trust.NewKey()
	certificate, err := sign(trust.PublicKey(key))
	if err != nil {
		return err
	}
	credentials, err := trust.NewCredentials(key, certificate, h.self().CA.Raw)
	if err == nil {
		err = h.adopt(credentials)
	}
	if err == nil {
		log.Info("renewed this node's certificate", "expires", stamp(credentials.Certificate.NotAfter))
	}
	return err
}

// keepRenewing returns when ctx ends, or the certificate has run out after all.
func (h *home) keepRenewing(ctx context.Context, log *slog.Logger, sign func(publicKey []byte) ([]byte, error)) error {
	// A timer does not count the time that a machine is suspended, or a change of its clock.
	for pause(ctx, min(time.Until(h.self().RenewalTime()), time.Hour)) {
		if time.Now().Before(h.self().RenewalTime()) {
			continue
		}
		err := h.renew(log, sign)
		if left := time.Until(h.self().Certificate.NotAfter); err != nil && left < 0 {
			return errExpired(h.self())
		} else if err != nil && ctx.Err() == nil {
			log.Warn("cannot renew this node's certificate yet", "expires", stamp(h.self().Certificate.NotAfter), "error", err)
			pause(ctx, max(min(left/10, 10*time.Minute), time.Second/10))
		}
	}
	return nil
}

// found makes a store the only member of a new cluster. The CA and the member's ID stay if they can.
func (h *home) found(store *ovsdb.Store, self trust.Subject, authority *trust.Authority, lifetime time.Duration) error {
	id := ovsdb.NewUUID()
	if authority == nil {
		fresh, err := trust.NewAuthority(id)
		if err != nil {
			return err
		}
		authority = &fresh
	}
	key := trust.NewKey()
	certificate, err := authority.Issue(self, trust.PublicKey(key), lifetime)
	if err != nil {
		return err
	}
	credentials, err := trust.NewCredentials(key, certificate, authority.Certificate.Raw)
	if err == nil {
		err = h.adopt(credentials)
	}
	if err == nil {
		err = h.SaveAuthority(authority)
	}
	if err != nil {
		return err
	}
	return cluster.Found(store, id, self.ID) // last, so that a crash before it leaves the store as it was
}

// Recover makes a stopped member the only one of a new cluster, if confirm agrees.
// It reports whether that keeps the CA, and so the certificates of chassis and clients.
func Recover(store *ovsdb.Store, dataDir string, confirm func() error) (keptCA bool, err error) {
	identity, err := cluster.IdentityOf(store)
	if err != nil {
		return false, err
	}
	h, err := openHome(dataDir)
	if err != nil {
		return false, err
	} else if identity.Cluster.IsZero() || h.self() == nil {
		return false, fmt.Errorf("%s is not the data directory of a cluster's member", dataDir)
	}
	authority, err := h.LoadAuthority(h.self().CA)
	if err == nil {
		err = confirm()
	}
	if err != nil {
		return false, err
	}
	return authority != nil, h.found(store, trust.Subject{ID: identity.Member, Name: h.self().Name, Role: trust.Member}, authority, trust.NodeLifetime)
}

// enter makes sure that the store is a member that may run, founding or joining if the options ask for it.
func (h *home) enter(ctx context.Context, store *ovsdb.Store, identity cluster.Identity, o Options) (isNew bool, err error) {
	self := h.self()
	whole := self != nil && self.ID == identity.Member
	if whole {
		if err := h.checkRestart(o); err != nil {
			return false, err
		}
		// A voter that was off for long signs for itself.
		if authority, _ := h.LoadAuthority(self.CA); authority != nil && self.Expired() {
			err = h.renew(o.Logger, func(key []byte) ([]byte, error) { return authority.Issue(self.Subject, key, o.lifetime) })
		}
	}
	switch {
	case err != nil:
		return false, err
	case whole && !identity.Removed && !h.self().Expired() && !h.removedMeanwhile(ctx, o):
		return false, h.remember(func(n *notes) { n.Address = o.Address })
	case o.Token != nil:
		answer, err := h.enrol(ctx, o, trust.Member)
		if err != nil {
			return false, err
		}
		id, err := ovsdb.ParseUUID(answer.Cluster)
		if err != nil {
			return false, fmt.Errorf("the cluster sent an unusable ID: %w", err)
		}
		return true, cluster.Join(store, id, h.self().ID)
	case identity.Removed:
		return false, errRemoved
	case whole:
		return false, errExpired(self)
	case !identity.Cluster.IsZero():
		return false, fmt.Errorf("%s is not the certificate of the member whose store is beside it: start with --join and a new token", h.NodeFile())
	}
	name, err := o.name(ctx, nil)
	if err == nil {
		err = h.remember(func(n *notes) { *n = notes{Address: o.Address} })
	}
	if err != nil {
		return false, err
	}
	o.Logger.Info("founding a cluster", "name", name, "address", o.Address.String())
	return true, h.found(store, trust.Subject{ID: ovsdb.NewUUID(), Name: name, Role: trust.Member}, nil, o.lifetime)
}
