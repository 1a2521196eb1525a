package bfd

import (
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/internal/agenda"
)

const ms = time.Millisecond

func config(discriminator uint32) Config {
	return Config{Enabled: true, Discriminator: discriminator, MinTx: 100 * ms, MinRx: 100 * ms, DetectMult: 3}
}

func encode(t testing.TB, c *Control) []byte {
	buffer := gopacket.NewSerializeBuffer()
	require.NoError(t, c.SerializeTo(buffer, gopacket.SerializeOptions{}))
	return buffer.Bytes()
}

// A link joins two sessions without delay, on a simulated clock.
type link struct {
	t    *testing.T
	now  time.Time
	ends [2]*Session
	cut  [2]bool // what this end sends is lost
	sent [2][]time.Time
}

func newLink(t *testing.T) *link {
	l := &link{t: t, now: time.Unix(1000, 0), ends: [2]*Session{NewSession(config(1)), NewSession(config(2))}}
	l.pass(0)
	l.want(Up, Up)
	return l
}

// exchange carries the packets that are due, and their answers.
func (l *link) exchange() (next time.Time) {
	for busy := true; busy; {
		busy, next = false, time.Time{}
		for i, s := range l.ends {
			control, due := s.Advance(l.now)
			if next = agenda.Earlier(next, due); control == nil {
				continue
			}
			require.False(l.t, control.Poll && control.Final, "RFC 5880, 6.5")
			received, err := Parse(encode(l.t, control))
			require.NoError(l.t, err)
			busy, l.sent[i] = true, append(l.sent[i], l.now)
			require.True(l.t, l.cut[i] || l.ends[1-i].Receive(received, l.now))
		}
	}
	return next
}

func (l *link) pass(d time.Duration) {
	end := l.now.Add(d)
	for next := l.exchange(); !next.IsZero() && !next.After(end); next = l.exchange() {
		l.now = next
	}
	l.now = end
}

func (l *link) want(a, b State) {
	l.t.Helper()
	require.Equal(l.t, [2]State{a, b}, [2]State{l.ends[0].State(), l.ends[1].State()})
}

// wantPace holds the first end's periodic packets to an interval, less the jitter of 6.8.7.
func (l *link) wantPace(interval time.Duration) {
	l.t.Helper()
	l.pass(slowInterval) // for any poll to end
	l.sent[0] = nil
	l.pass(20 * interval)
	require.GreaterOrEqual(l.t, len(l.sent[0]), 20)
	for i, at := range l.sent[0][1:] {
		require.WithinRange(l.t, at, l.sent[0][i].Add(interval*3/4), l.sent[0][i].Add(interval))
	}
}

func TestSilenceEndsASessionAfterTheDetectionTime(t *testing.T) {
	l := newLink(t)
	l.wantPace(100 * ms)
	l.cut[1] = true
	l.pass(l.sent[1][len(l.sent[1])-1].Add(299 * ms).Sub(l.now))
	l.want(Up, Up)
	l.pass(ms)
	require.Equal(t, Down, l.ends[0].State())
	require.Equal(t, layers.BFDDiagnosticTimeExpired, l.ends[0].diagnostic)
	l.wantPace(slowInterval)
	l.want(Down, Init)

	l.cut[1] = false
	l.pass(slowInterval)
	l.want(Up, Up)
}

func TestIntervalsChangeWithoutAFlap(t *testing.T) {
	l, slow, deaf := newLink(t), config(1), config(2)
	slow.MinTx, deaf.MinRx = 700*ms, 900*ms
	l.ends[0].Configure(slow)
	l.wantPace(700 * ms)
	l.ends[1].Configure(deaf)
	l.wantPace(900 * ms)
	l.want(Up, Up)
}

func TestAnEndThatWantsNoPacketsGetsNone(t *testing.T) {
	l, quiet := newLink(t), config(2)
	quiet.MinRx = 0
	l.ends[1].Configure(quiet)
	l.pass(slowInterval)
	l.sent[0] = nil
	l.pass(time.Minute)
	require.Empty(t, l.sent[0])
	l.want(Up, Up)
}

func TestAdminDownTellsThePeer(t *testing.T) {
	l, off := newLink(t), config(1)
	off.Enabled = false
	l.ends[0].Configure(off)
	l.pass(0)
	l.want(AdminDown, Down)
	l.pass(time.Minute)
	l.want(AdminDown, Down)
	l.ends[0].Configure(config(1))
	l.pass(0)
	l.want(Up, Up)
}

func TestAPacketOfAnotherSessionChangesNothing(t *testing.T) {
	l := newLink(t)
	require.False(t, l.ends[0].Receive(Control{State: Down, MyDiscriminator: 2, YourDiscriminator: 9}, l.now))
	l.want(Up, Up)
}

func TestParseRefuses(t *testing.T) {
	good := encode(t, NewSession(config(1)).control())
	for name, change := range map[string]struct{ at, value byte }{
		"version": {0, 2 << 5}, "up without a peer": {1, 3 << 6}, "authentication": {1, 1<<6 | flagAuth}, "multipoint": {1, 1<<6 | 1},
		"no multiplier": {2, 0}, "too short": {3, 23}, "too long": {3, 25}, "no discriminator": {7, 0},
	} {
		bad := slices.Clone(good)
		bad[change.at] = change.value
		_, err := Parse(bad)
		require.Error(t, err, name)
	}
}

// FuzzSession checks that no packet makes a session spin, or send what its peer would refuse.
func FuzzSession(f *testing.F) {
	f.Add(encode(f, NewSession(config(2)).control()), encode(f, &Control{
		Version: version, State: Up, Poll: true, Demand: true, DetectMultiplier: 1, MyDiscriminator: 2, YourDiscriminator: 1}))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		s, now := NewSession(config(1)), time.Unix(1000, 0)
		for _, data := range [][]byte{first, second, nil} {
			if c, err := Parse(data); err == nil {
				s.Receive(c, now)
			}
			control, next := s.Advance(now)
			require.True(t, next.IsZero() || next.After(now))
			if control != nil {
				_, err := Parse(encode(t, control))
				require.NoError(t, err)
			}
			now = now.Add(200 * ms)
		}
	})
}
