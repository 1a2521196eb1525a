package site

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
)

// The ALPN names on a member's port. A connection with none is OVSDB.
const (
	raftProtocol = "ovngo-raft"
	siteProtocol = "ovngo-site"
)

// A connection of siteProtocol carries one request and its reply, in JSON.
const (
	siteVersion     = 1
	maxRequestBytes = 16 << 10
	maxReplyBytes   = 1 << 20
	// callLimit bounds a request; a "watch" may take watchLimit more.
	callLimit    = 30 * time.Second
	watchLimit   = 5 * time.Minute
	connectLimit = 3 * time.Second
	// unansweredLimit is how long data may go without a TCP acknowledgement. Retransmission alone would be slow to notice a healed partition.
	unansweredLimit = 5 * time.Second
)

type request struct {
	Version   int              `json:"version"`
	Verb      string           `json:"verb"`
	Token     string           `json:"token,omitempty"`
	Name      string           `json:"name,omitempty"`
	Role      trust.Role       `json:"role,omitempty"`
	Address   netip.AddrPort   `json:"address,omitzero"`
	PublicKey []byte           `json:"public_key,omitempty"`
	Lifetime  int64            `json:"lifetime_seconds,omitempty"`
	Known     []netip.AddrPort `json:"known,omitempty"`
}

type reply struct {
	Refusal *refusal `json:"refusal,omitempty"`
	// Members has the voters first.
	Members     []netip.AddrPort `json:"members,omitempty"`
	Cluster     string           `json:"cluster,omitempty"`
	Certificate []byte           `json:"certificate,omitempty"`
	CA          []byte           `json:"ca,omitempty"`
	CAKey       []byte           `json:"ca_key,omitempty"`
	HoldsKey    bool             `json:"holds_key,omitempty"`
	Status      *Status          `json:"status,omitempty"`
}

// A refusal is a member's answer that it will not do something.
type refusal struct {
	Reason string `json:"reason"`
	// Elsewhere says that another member may, or this one later.
	Elsewhere bool `json:"elsewhere,omitempty"`
	Removed   bool `json:"removed,omitempty"`
}

func (r *refusal) Error() string { return r.Reason }

func isFinal(err error) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && !r.Elsewhere
}

func saysRemoved(err error) bool {
	r, ok := errors.AsType[*refusal](err)
	return ok && r.Removed
}

// A caller dials members. It has credentials, or else a token.
type caller struct {
	self  *trust.Credentials
	token *trust.Token
}

var errForeign = errors.New("it is not a member of the token's cluster")

// abruptConn closes without TLS's farewell, which can wait for seconds on a dead peer.
type abruptConn struct{ *tls.Conn }

func (c abruptConn) Close() error { return c.NetConn().Close() }

// dial insists on one member, unless that is zero.
func (c caller) dial(ctx context.Context, address, protocol string, member ovsdb.UUID) (net.Conn, error) {
	config := &tls.Config{
		MinVersion: tls.VersionTLS13, NextProtos: []string{protocol},
		InsecureSkipVerify: true, // verify does the work, without a host name
		VerifyConnection:   func(state tls.ConnectionState) error { return c.verify(state.PeerCertificates, member) },
	}
	if c.self != nil {
		config.Certificates = []tls.Certificate{c.self.TLS()}
	}
	ctx, cancel := context.WithTimeout(ctx, connectLimit)
	defer cancel()
	conn, err := (&tls.Dialer{Config: config, NetDialer: &net.Dialer{Control: limitUnanswered}}).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return abruptConn{conn.(*tls.Conn)}, nil
}

func limitUnanswered(_, _ string, socket syscall.RawConn) (err error) {
	controlErr := socket.Control(func(fd uintptr) {
		err = unix.SetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(unansweredLimit.Milliseconds()))
	})
	return errors.Join(controlErr, err)
}

func (c caller) verify(chain []*x509.Certificate, member ovsdb.UUID) error {
	var ca *x509.Certificate
	if c.self != nil {
		ca = c.self.CA
	} else if i := slices.IndexFunc(chain, c.token.Pins); i >= 0 {
		ca = chain[i]
	} else {
		return errForeign
	}
	peer, err := trust.Verify(chain, ca, x509.ExtKeyUsageServerAuth)
	if err == nil && !member.IsZero() && peer.ID != member {
		err = fmt.Errorf("another member, %s, answers at its address", peer.Name)
	}
	return err
}

func (c caller) call(ctx context.Context, address netip.AddrPort, r request) (answer reply, err error) {
	conn, err := c.dial(ctx, address.String(), siteProtocol, ovsdb.UUID{})
	if err != nil {
		return answer, err
	}
	limit := callLimit
	if r.Version = siteVersion; r.Verb == watchVerb {
		limit += watchLimit
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if err = json.NewEncoder(conn).Encode(r); err == nil {
		err = json.NewDecoder(io.LimitReader(conn, maxReplyBytes)).Decode(&answer)
	}
	if err == nil && answer.Refusal != nil {
		err = answer.Refusal
	}
	return answer, err
}

// maxTried bounds the members that one request goes to.
const maxTried = 16

// callAny tries members in turn, and those that they name, until one gives a final answer.
func (c caller) callAny(ctx context.Context, addresses []netip.AddrPort, r request) (reply, error) {
	addresses = slices.Clone(addresses)
	failures := []error{}
	for i := 0; i < min(len(addresses), maxTried) && ctx.Err() == nil; i++ {
		answer, err := c.call(ctx, addresses[i], r)
		if err == nil || isFinal(err) {
			return answer, err
		}
		failures = append(failures, fmt.Errorf("%s: %w", addresses[i], err))
		named := slices.DeleteFunc(answer.Members, func(a netip.AddrPort) bool { return slices.Contains(addresses, a) })
		addresses = slices.Insert(addresses, i+1, named[:min(len(named), 3)]...)
	}
	return reply{}, unreachable(failures)
}

// unreachable is why each of several members could not serve, on one line.
type unreachable []error

func (u unreachable) Unwrap() []error { return u }

func (u unreachable) Error() string {
	text := "no other member could be asked"
	for i, err := range u {
		if i == 0 {
			text = "no member could serve: " + err.Error()
		} else {
			text += "; " + err.Error()
		}
	}
	return text
}
