package remote

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/remote/internal/pki"
	"ovngo/ovsdb/remote/internal/stream"
)

// A Client is an ovsdb.Source for a database on a server: ours, or Open vSwitch's from 2.13 on. Each session has its
// own connection, and reconnects until it is closed.
//
// The server's schema may differ from the client's. A table that it lacks is empty, and a column that it lacks reads
// as its default. Neither is written.
type Client struct {
	schema      *ovsdb.Schema
	options     ClientOptions
	log         *slog.Logger
	credentials pki.Loader

	mu       sync.Mutex
	targets  []stream.Target
	cluster  ovsdb.UUID // zero accepts any
	probe    time.Duration
	sessions map[*clientSession]struct{}
}

// NewClient returns a client of the database that schema names. Remotes is a comma-separated list of unix:, tcp: and
// ssl: remotes that serve it, to which cid:UUID may be added to insist on one cluster. Nothing is dialled before Open.
func NewClient(remotes string, schema *ovsdb.Schema, options ClientOptions) (*Client, error) {
	c := &Client{
		schema: schema, options: options, log: loggerOrDiscard(options.Logger).With("database", schema.Name()),
		probe: options.Probe, sessions: map[*clientSession]struct{}{},
	}
	if err := c.SetRemotes(remotes); err != nil {
		return nil, err
	}
	return c, nil
}

// SetRemotes replaces the list of remotes. Sessions leave a server that is no longer in it.
func (c *Client) SetRemotes(remotes string) error {
	targets, cluster, err := c.parseRemotes(remotes)
	if err != nil {
		return err
	}
	// Clients that all have one list should not all pick its first server.
	rand.Shuffle(len(targets), func(i, j int) { targets[i], targets[j] = targets[j], targets[i] })
	c.mu.Lock()
	defer c.mu.Unlock()
	for s := range c.sessions {
		s.interruptUnless(func(t stream.Target) bool { return slices.Contains(targets, t) && cluster == c.cluster })
	}
	c.targets, c.cluster = targets, cluster
	return nil
}

func (c *Client) parseRemotes(remotes string) (targets []stream.Target, cluster ovsdb.UUID, err error) {
	for text := range strings.SplitSeq(remotes, ",") {
		text = strings.TrimSpace(text)
		if id, ok := strings.CutPrefix(text, "cid:"); ok {
			if cluster, err = ovsdb.ParseUUID(id); err != nil {
				return nil, cluster, fmt.Errorf("remote %q: %w", text, err)
			}
		} else if text != "" {
			target, err := c.parseTarget(text)
			if err != nil {
				return nil, cluster, err
			}
			targets = append(targets, target)
		}
	}
	if len(targets) == 0 {
		err = fmt.Errorf("no remote is given for database %s", c.schema.Name())
	}
	return targets, cluster, err
}

func (c *Client) parseTarget(text string) (stream.Target, error) {
	target, err := stream.Parse(text, c.options.RunDir)
	switch o := c.options.TLS; {
	case err != nil:
		return target, err
	case target.Passive:
		return target, fmt.Errorf("remote %q listens; a client needs unix, tcp or ssl", text)
	case target.TLS && (o.PrivateKey == "" || o.Certificate == "" || o.CACert == ""):
		return target, fmt.Errorf("remote %q needs a private key, a certificate and a CA certificate", text)
	}
	return target, nil
}

// SetProbe changes ClientOptions.Probe, also for open connections.
func (c *Client) SetProbe(probe time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if probe == c.probe {
		return
	}
	c.probe = probe
	for s := range c.sessions {
		if l := s.currentLink(); l != nil {
			l.conn.SetProbe(probeInterval(probe, l.target.Unix))
		}
	}
}

// Connected reports whether there is a session, and every session has a server's rows.
func (c *Client) Connected() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	for s := range c.sessions {
		if !s.isLive() {
			return false
		}
	}
	return len(c.sessions) > 0
}

// ForgetCluster makes the sessions accept a server that is behind one seen before, as all are after a cluster has been
// restored from older files.
func (c *Client) ForgetCluster() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for s := range c.sessions {
		s.forget.Store(true)
		if !s.isLive() {
			s.interruptUnless(func(stream.Target) bool { return false }) // so that it tries again now
		}
	}
}

// Open starts a session. It never blocks.
func (c *Client) Open(subscription ovsdb.Subscription) ovsdb.Session {
	s := newClientSession(c, subscription)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sessions[s] = struct{}{}
	go c.maintain(s)
	return s
}

// maintain keeps a session connected. It tries each server in turn, and pauses after each round.
func (c *Client) maintain(s *clientSession) {
	defer close(s.done)
	var pause backoff
	logged := map[stream.Target]string{}
	for attempt := 0; s.ctx.Err() == nil; attempt++ {
		c.mu.Lock()
		target, cluster := c.targets[attempt%len(c.targets)], c.cluster
		lastOfRound := (attempt+1)%len(c.targets) == 0
		ctx := s.beginAttempt(target)
		c.mu.Unlock()

		served, err := s.connect(ctx, target, cluster)
		if served > 0 {
			clear(logged)
			pause.connectedFor(served)
		}
		if ctx.Err() == nil && logged[target] != err.Error() {
			logged[target] = err.Error()
			s.log.Log(ctx, levelOf(err), "not connected; will keep trying", "remote", target.String(), "error", err)
		}
		if lastOfRound {
			pause.wait(ctx, c.options.MaxBackoff)
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.sessions, s)
}

func levelOf(err error) slog.Level {
	if errors.Is(err, errNotLeader) {
		return slog.LevelInfo
	}
	return slog.LevelWarn
}

func (c *Client) dial(ctx context.Context, target stream.Target) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	socket, err := target.Dial(ctx, defaultDSCP)
	if err == nil && target.TLS {
		socket, _, err = c.credentials.Handshake(ctx, socket, false, pki.Settings(c.options.TLS), c.log)
	}
	return socket, err
}
