package site

import (
	"cmp"
	"context"
	"crypto/x509"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

const patience, poll = time.Minute, 10 * time.Millisecond

type logBuffer struct {
	sync.Mutex
	text strings.Builder
}

func (l *logBuffer) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func (l *logBuffer) await(t *testing.T, text string) {
	t.Helper()
	require.Eventually(t, func() bool {
		l.Lock()
		defer l.Unlock()
		return strings.Contains(l.text.String(), text)
	}, patience, poll, "no line has %q", text)
}

// freeAddress finds two free ports in a row.
func freeAddress(t *testing.T) netip.AddrPort {
	for {
		first, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		address := first.Addr().(*net.TCPAddr).AddrPort()
		second, err := net.Listen("tcp", northboundAddress(address).String())
		require.NoError(t, first.Close())
		if err == nil {
			require.NoError(t, second.Close())
			return address
		}
	}
}

type testMember struct {
	*Member
	logged *logBuffer
	stop   func()
}

func startMember(t *testing.T, o Options) testMember {
	logged := new(logBuffer)
	o.DataDir, o.Address, o.Logger = cmp.Or(o.DataDir, t.TempDir()), freeAddress(t), slog.New(slog.NewTextHandler(logged, nil))
	store, err := ovsdb.OpenStore(o.DataDir, ovsdb.StoreOptions{})
	require.NoError(t, err)
	m, err := OpenMember(t.Context(), store, o)
	require.NoError(t, err)
	var servers []*remote.Server
	for _, schema := range []*ovsdb.Schema{nb.Schema, sb.Schema} {
		db, err := store.Database(schema)
		require.NoError(t, err)
		servers = append(servers, remote.NewServer(remote.ServerOptions{}, db))
	}
	stop := sync.OnceFunc(func() {
		for _, closer := range []io.Closer{servers[0], servers[1], m, store} {
			require.NoError(t, closer.Close())
		}
	})
	t.Cleanup(stop)
	require.NoError(t, m.Start(t.Context(), servers[0], servers[1]))
	return testMember{m, logged, stop}
}

func (m testMember) token(t *testing.T, role trust.Role) *trust.Token {
	text, err := m.tokenCommand(t.Context(), []string{string(role), "1h"})
	require.NoError(t, err)
	token, err := trust.ParseToken(text)
	require.NoError(t, err)
	return &token
}

func joinChassis(t *testing.T, name string, token *trust.Token) (*Chassis, error) {
	return OpenChassis(t.Context(), Options{DataDir: t.TempDir(), Name: name, Token: token, Logger: slog.New(slog.DiscardHandler)}, remote.ClientOptions{})
}

func runChassis(t *testing.T, c *Chassis) <-chan error {
	ctx, stop := context.WithCancel(t.Context())
	result := make(chan error, 1)
	var running sync.WaitGroup
	running.Go(func() { result <- c.Run(ctx) })
	t.Cleanup(func() { stop(); running.Wait() })
	return result
}

func TestEveryNodeRenewsItsCertificate(t *testing.T) {
	const lifetime = 9 * time.Second
	voter := startMember(t, Options{Name: "voter", Voters: 1, lifetime: lifetime})
	replica := startMember(t, Options{Name: "replica", Token: voter.token(t, trust.Member), lifetime: lifetime})
	chassis, err := joinChassis(t, "hv1", replica.token(t, trust.Chassis))
	require.NoError(t, err)
	homes, first := []*home{voter.home, replica.home, chassis.home}, []*trust.Credentials{voter.self(), replica.self(), chassis.self()}
	runChassis(t, chassis)

	for i, h := range homes {
		require.Eventually(t, func() bool { return h.self() != first[i] }, patience, poll, first[i].Name)
		saved, err := h.Load()
		require.NoError(t, err)
		require.Equal(t, first[i].Subject, saved.Subject)
		require.True(t, saved.Certificate.NotAfter.After(first[i].Certificate.NotAfter))
		require.False(t, saved.Key.Equal(first[i].Key))
	}
	_, err = chassis.ask(t.Context(), request{Verb: statusVerb})
	require.NoError(t, err)
}

func TestANodeComesBackAfterItsCertificateHasExpired(t *testing.T) {
	o := Options{DataDir: t.TempDir(), Name: "m1"}
	voter := startMember(t, o)
	authority := voter.authority.Load()
	expire := func(h *home) {
		require.NoError(t, h.renew(voter.log, func(key []byte) ([]byte, error) { return authority.Issue(h.self().Subject, key, -time.Minute) }))
	}
	voter.stop()
	expire(voter.home)
	voter = startMember(t, o)
	require.False(t, voter.self().Expired())

	o = Options{DataDir: t.TempDir(), Name: "hv1", Token: voter.token(t, trust.Member), Logger: voter.log}
	chassis, err := OpenChassis(t.Context(), o, remote.ClientOptions{})
	require.NoError(t, err)
	expire(chassis.home)
	_, err = chassis.ask(t.Context(), request{Verb: statusVerb})
	require.Error(t, err)
	voter.logged.await(t, "certificate has expired")
	_, err = OpenChassis(t.Context(), Options{DataDir: o.DataDir}, remote.ClientOptions{})
	require.ErrorContains(t, err, "certificate expired at")
	chassis, err = OpenChassis(t.Context(), o, remote.ClientOptions{})
	require.NoError(t, err)
	_, err = chassis.ask(t.Context(), request{Verb: statusVerb})
	require.NoError(t, err)
}

func TestAMemberThatHasJustStartedDoesNotSayThatItIsCutOff(t *testing.T) {
	o := Options{DataDir: t.TempDir(), Name: "m1"}
	startMember(t, o).stop()
	m := startMember(t, o)
	require.NoError(t, m.node.CatchUp(t.Context()))
	text, err := m.statusCommand(t.Context(), nil)
	require.NoError(t, err)
	require.Contains(t, text, `"connected": true`)
}

func TestCertificatesOpenOnlyTheirOwnDoors(t *testing.T) {
	voter := startMember(t, Options{Name: "voter", Voters: 1})
	replica := startMember(t, Options{Name: "replica", Token: voter.token(t, trust.Member)})
	chassis, err := joinChassis(t, "hv1", voter.token(t, trust.Chassis))
	require.NoError(t, err)
	key := trust.PublicKey(trust.NewKey())

	for _, c := range []struct {
		who  caller
		verb string
		want string
	}{
		{caller{self: replica.self()}, keyVerb, "only voters hold the key"},
		{caller{self: chassis.self()}, keyVerb, "needs the certificate of a member"},
		{caller{self: chassis.self()}, issueVerb, "needs the certificate of a member"},
		{caller{token: voter.token(t, trust.Member)}, renewVerb, "needs the certificate"},
		{caller{token: voter.token(t, trust.Member)}, joinVerb, "this is not a token"},
		{caller{self: chassis.self()}, "teleport", "run the same release"},
	} {
		answer, err := c.who.call(t.Context(), voter.address, request{Verb: c.verb, Name: "cms", Role: trust.Client, Lifetime: 60, PublicKey: key})
		require.ErrorContains(t, err, c.want)
		require.Empty(t, answer.CAKey)
		require.Empty(t, answer.Certificate)
	}
	require.Nil(t, replica.authority.Load())

	conn, err := caller{self: chassis.self()}.dial(t.Context(), voter.address.String(), raftProtocol, ovsdb.UUID{})
	require.NoError(t, err) // TLS 1.3 tells a client afterwards
	_, err = conn.Read(make([]byte, 1))
	require.ErrorContains(t, err, "bad certificate")
	require.NoError(t, conn.Close())
	voter.logged.await(t, "chassis hv1 is no member, and cannot take part in Raft")

	_, err = trust.Verify([]*x509.Certificate{chassis.self().Certificate}, voter.self().CA, x509.ExtKeyUsageServerAuth)
	require.Error(t, err)
}

func TestACertificateIssuedByHandCannotOutliveItsTermOrLoseItsName(t *testing.T) {
	m, key := startMember(t, Options{Name: "m1"}), trust.NewKey()
	answer, err := m.ask(t.Context(), request{Verb: issueVerb, Name: "hv9", Role: trust.Chassis, Lifetime: 3600, PublicKey: trust.PublicKey(key)})
	require.NoError(t, err)
	holder, err := trust.NewCredentials(key, answer.Certificate, answer.CA)
	require.NoError(t, err)
	_, err = caller{self: holder}.call(t.Context(), m.address, request{Verb: renewVerb, PublicKey: trust.PublicKey(key)})
	require.ErrorContains(t, err, "alone can issue the next")

	_, err = m.ask(t.Context(), request{Verb: issueVerb, Name: "cms", Role: trust.Client, Lifetime: 3600, PublicKey: trust.PublicKey(key)})
	require.NoError(t, err)
	token := m.token(t, trust.Member)
	_, err = caller{token: token}.call(t.Context(), m.address, request{
		Verb: joinVerb, Token: token.Text(), Name: "cms", Role: trust.Member, Address: freeAddress(t), PublicKey: trust.PublicKey(key),
	})
	require.ErrorContains(t, err, "belongs to a client")
	require.Equal(t, []string{"cms"}, m.Status().Clients)
}

func TestAWatchEndsWithItsCaller(t *testing.T) {
	m := startMember(t, Options{Name: "m1"})
	chassis, err := joinChassis(t, "hv1", m.token(t, trust.Chassis))
	require.NoError(t, err)
	known := []netip.AddrPort{m.address}
	require.Eventually(t, func() bool { return slices.Equal(m.roll.Load().addresses, known) }, patience, poll)
	conn, err := caller{self: chassis.self()}.dial(t.Context(), m.address.String(), siteProtocol, ovsdb.UUID{})
	require.NoError(t, err)
	require.NoError(t, json.NewEncoder(conn).Encode(request{Version: siteVersion, Verb: watchVerb, Known: known}))
	require.NoError(t, conn.Close())
	require.Eventually(t, func() (none bool) {
		m.gate.locked(func() { none = len(m.gate.guests) == 0 })
		return none
	}, patience, poll)
}

func TestTheClusterJudgesATokenByItsOwnRecord(t *testing.T) {
	m := startMember(t, Options{Name: "m1"})
	guessed := *m.token(t, trust.Member)
	guessed.Secret[0]++
	_, err := joinChassis(t, "hv1", &guessed)
	require.ErrorContains(t, err, "does not know the token")

	old := trust.NewToken(m.self().CA, -time.Minute, []netip.AddrPort{m.address})
	require.NoError(t, m.registry.addToken(t.Context(), old, trust.Member))
	old.Expires = time.Now().Add(time.Hour)
	_, err = joinChassis(t, "hv1", &old)
	require.ErrorContains(t, err, "the token expired at")
}

func TestAWipedChassisComesBackOnlyWithAMembersToken(t *testing.T) {
	m := startMember(t, Options{Name: "m1"})
	limited := m.token(t, trust.Chassis)
	former, err := joinChassis(t, "hv1", limited)
	require.NoError(t, err)
	ended := runChassis(t, former)

	_, err = joinChassis(t, "hv1", limited)
	require.ErrorContains(t, err, "cannot take")
	_, err = joinChassis(t, "hv1", m.token(t, trust.Member))
	require.NoError(t, err)
	require.ErrorIs(t, <-ended, errRemoved)
	require.Equal(t, []string{"hv1"}, m.Status().Chassis)
}

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]string{
		"192.0.2.1": "192.0.2.1:6643", "192.0.2.1:7000": "192.0.2.1:7000", "2001:db8::1": "[2001:db8::1]:6643",
		"[2001:db8::1]": "[2001:db8::1]:6643", "[2001:db8::1]:7000": "[2001:db8::1]:7000",
	} {
		address, err := ParseAddress(text)
		require.NoError(t, err)
		require.Equal(t, want, address.String())
	}
	for _, text := range []string{"", "host1", "0.0.0.0", "::", "fe80::1%eth0", "192.0.2.1:0", "192.0.2.1:65535"} {
		_, err := ParseAddress(text)
		require.Error(t, err, text)
	}
}
