package site

import (
	"context"
	"log/slog"
	"testing"

	"github.com/stretchr/testify/require"

	"ovngo/internal/trust"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/sb"
)

func TestTheAuthoritysKeyOutlivesItsFounder(t *testing.T) {
	founder := startMember(t, Options{Name: "m1"})
	heir := startMember(t, Options{Name: "m2", Token: founder.token(t, trust.Member)})
	require.NoError(t, founder.leave(t.Context()))
	founder.stop()
	require.NotNil(t, heir.authority.Load())
	_, err := joinChassis(t, "hv1", heir.token(t, trust.Chassis))
	require.NoError(t, err)
}

func TestAMemberThatLosesItsVoteErasesTheKey(t *testing.T) {
	first := startMember(t, Options{Name: "m1"})
	o := Options{DataDir: t.TempDir(), Name: "m2", Token: first.token(t, trust.Member)}
	second := startMember(t, o)
	holders := func(want int) func() bool {
		return func() bool {
			n := 0
			for _, m := range []testMember{first, second} {
				if authority, _ := m.LoadAuthority(m.self().CA); authority != nil {
					n++
				}
			}
			return n == want
		}
	}
	require.Eventually(t, holders(2), patience, poll)
	second.stop()
	o.Voters = 1
	second = startMember(t, o)
	require.Eventually(t, holders(1), patience, poll)
}

func TestTheOnlyVoterStays(t *testing.T) {
	voter := startMember(t, Options{Name: "m1", Voters: 1})
	token := voter.token(t, trust.Member)
	startMember(t, Options{Name: "m2", Token: token})
	require.ErrorContains(t, voter.leave(t.Context()), "first restart a member with --voters 3")
	require.NoError(t, voter.registry.checkToken(token.Text(), trust.Member))
}

func TestTokensAreRevokedBeforeAMemberIsOut(t *testing.T) {
	voter := startMember(t, Options{Name: "m1", Voters: 1})
	token := voter.token(t, trust.Member)
	replica := startMember(t, Options{Name: "m2", Token: token})
	ctx, giveUp := context.WithCancel(t.Context())
	ended := make(chan error, 1)
	go func() { ended <- voter.remove(ctx, replica.self().Subject) }()
	require.Eventually(t, func() bool { _, stays := voter.memberNamed("m2"); return !stays }, patience, poll/10)
	giveUp()
	if err := <-ended; err != nil {
		require.ErrorIs(t, err, context.Canceled)
	}
	require.ErrorContains(t, voter.registry.checkToken(token.Text(), trust.Member), "revoked")
}

func TestANodeRemovedWhileOffComesBackAtItsFirstStart(t *testing.T) {
	voter := startMember(t, Options{Name: "m1", Voters: 1})
	o := Options{DataDir: t.TempDir(), Name: "m2", Token: voter.token(t, trust.Member)}
	former := startMember(t, o)
	former.stop()
	_, err := voter.removeCommand(t.Context(), []string{"m2"})
	require.NoError(t, err)
	o.Token = voter.token(t, trust.Member)
	require.NotEqual(t, former.self().ID, startMember(t, o).self().ID)

	o.DataDir, o.Name, o.Logger = t.TempDir(), "hv1", slog.New(slog.DiscardHandler)
	_, err = OpenChassis(t.Context(), o, remote.ClientOptions{})
	require.NoError(t, err)
	_, err = voter.removeCommand(t.Context(), []string{"hv1"})
	require.NoError(t, err)
	o.Token = voter.token(t, trust.Chassis)
	chassis, err := OpenChassis(t.Context(), o, remote.ClientOptions{})
	require.NoError(t, err)
	_, err = chassis.ask(t.Context(), request{Verb: statusVerb})
	require.NoError(t, err)
}

func TestAMembersChassisIsNotOneThatHasJoinedByItself(t *testing.T) {
	m := startMember(t, Options{Name: "host1"})
	table := sb.ChassisTable.Table
	encaps := sb.Schema.Table("Encap")
	encap := ovsdb.NewUUID()
	var txn ovsdb.Transaction
	txn.Insert(ovsdb.NewRow(encaps, encap, value(encaps.Column("type"), ovsdb.String("geneve"))))
	txn.Insert(ovsdb.NewRow(table, ovsdb.NewUUID(), value(table.Column("name"), ovsdb.String("hv1")),
		value(table.Column("hostname"), ovsdb.String("host1")), value(table.Column("encaps"), ovsdb.Reference(encap))))
	require.NoError(t, m.sb.Transact(t.Context(), &txn))
	require.Len(t, m.chassisRows(m.self().Subject), 1)

	_, err := joinChassis(t, "hv1", m.token(t, trust.Member))
	require.NoError(t, err)
	require.Empty(t, m.chassisRows(m.self().Subject))
}
