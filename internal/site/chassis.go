package site

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"time"

	"ovngo/internal/trust"
	"ovngo/ovsdb/remote"
	"ovngo/schema/sb"
)

// A Chassis is a node that has joined for the Southbound database alone.
type Chassis struct {
	*home
	log       *slog.Logger
	client    *remote.Client
	departure departure
}

// maxRedialPause keeps a chassis from sitting out more of an outage than it must.
const maxRedialPause = 2 * time.Second

// OpenChassis joins a cluster, or takes up again with the one that it has joined.
func OpenChassis(ctx context.Context, o Options, client remote.ClientOptions) (*Chassis, error) {
	h, err := openHome(o.DataDir)
	if err != nil {
		return nil, err
	}
	self := h.self()
	if self != nil && self.Role != trust.Chassis {
		return nil, fmt.Errorf("%s is the data directory of a member: give the chassis another with --data-dir", o.DataDir)
	}
	switch {
	case self != nil && !h.recall().Removed && !self.Expired() && !h.removedMeanwhile(ctx, o):
		if err = h.checkRestart(o); err == nil && o.Token != nil {
			// This is the way back for a chassis that was off while all members moved.
			err = h.remember(func(n *notes) { n.Members = union(n.Members, o.Token.Addresses) })
		}
	case o.Token != nil:
		_, err = h.enrol(ctx, o, trust.Chassis)
	case self == nil:
		err = fmt.Errorf("%s is not the data directory of a chassis that has joined a cluster: start with --join", o.DataDir)
	case self.Expired():
		err = errExpired(self)
	default:
		err = errRemoved
	}
	if err != nil {
		return nil, err
	}
	c := &Chassis{home: h, log: o.Logger}
	client.TLS = remote.TLSOptions{PrivateKey: h.NodeFile(), Certificate: h.NodeFile(), CACert: h.CAFile()}
	client.MaxBackoff = maxRedialPause
	c.client, err = remote.NewClient(remotesOf(h.recall().Members), sb.Schema, client)
	return c, err
}

func union(some, more []netip.AddrPort) []netip.AddrPort {
	return slices.Concat(some, slices.DeleteFunc(slices.Clone(more), func(a netip.AddrPort) bool { return slices.Contains(some, a) }))
}

func remotesOf(addresses []netip.AddrPort) string {
	var remotes []string
	for _, address := range addresses {
		remotes = append(remotes, "ssl:"+address.String())
	}
	return strings.Join(remotes, ",")
}

// Name is the one in its certificate, and so the only system-id that it may use.
func (c *Chassis) Name() string { return c.self().Name }

// Southbound follows whichever member serves.
func (c *Chassis) Southbound() *remote.Client { return c.client }

// LocalAddress is the one from which this host reaches the members, if it has a route to them.
func (c *Chassis) LocalAddress() netip.Addr {
	for _, member := range c.recall().Members {
		if conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(member)); err == nil { // which sends nothing
			_ = conn.Close()
			return conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr().Unmap()
		}
	}
	return netip.Addr{}
}

func (c *Chassis) ask(ctx context.Context, r request) (reply, error) {
	members := slices.Clone(c.recall().Members)
	rand.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	return caller{self: c.self()}.callAny(ctx, members, r)
}

// Run keeps the members' addresses and the certificate current. It returns when ctx ends or the chassis is out of the cluster.
func (c *Chassis) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	var renewal error
	running.Go(func() {
		defer stop()
		renewal = c.keepRenewing(ctx, c.log, func(publicKey []byte) ([]byte, error) {
			answer, err := c.ask(ctx, request{Verb: renewVerb, PublicKey: publicKey})
			return answer.Certificate, err
		})
	})
	err := c.followMembers(ctx)
	stop()
	running.Wait()
	return errors.Join(err, renewal)
}

// followMembers leaves it to the Southbound client to log a cluster that is away.
func (c *Chassis) followMembers(ctx context.Context) error {
	for more := true; more; more = pause(ctx, reviewInterval) {
		known := c.recall().Members
		answer, err := c.ask(ctx, request{Verb: watchVerb, Known: known})
		switch {
		case saysRemoved(err):
			return errors.Join(c.departure.explainRemoval(), c.remember(func(n *notes) { n.Removed = true }))
		case isFinal(err):
			c.log.Warn("cannot follow the cluster's members", "error", err)
			pause(ctx, time.Minute)
		case err != nil || len(answer.Members) == 0:
			pause(ctx, maxRedialPause/2)
		case !slices.Equal(answer.Members, known):
			c.log.Info("the cluster's members have changed", "remotes", remotesOf(answer.Members))
			if err := errors.Join(c.client.SetRemotes(remotesOf(answer.Members)), c.remember(func(n *notes) { n.Members = answer.Members })); err != nil {
				c.log.Warn("cannot keep the members' addresses", "error", err)
			}
		}
	}
	return nil
}
