package packet

import (
	"encoding/binary"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
	"ovngo/internal/mcast"
)

type snoopRig struct {
	*serviceRig
	feeds   SnoopFeeds
	members map[Membership]struct{}
}

var twoGroups = Snooping{TableSize: 2, IdleTimeout: time.Minute}

func newSnoopRig() snoopRig {
	feeds := SnoopFeeds{
		NewFeed[uint32, Snooping](nil), NewFeed[Membership, struct{}](nil), NewFeed[Membership, struct{}](nil), NewFeed[uint32, struct{}](nil),
	}
	feeds.Switches.Set(7, twoGroups)
	return snoopRig{newServiceRig(NewSnooper(feeds)), feeds, map[Membership]struct{}{}}
}

// hear gives a message its checksum, and sends it from a port.
func (r snoopRig) hear(f frame, port int, message []byte) {
	message, protocol := slices.Clone(message), layers.IPProtocolICMPv6
	if f.src.Is4() {
		protocol = layers.IPProtocolIGMP
	}
	if len(message) >= 4 {
		message[2], message[3] = 0, 0
		binary.BigEndian.PutUint16(message[2:], f.checksum(message))
	}
	packet, _ := f.ip(protocol, gopacket.Payload(message)) // one that is too long stays empty
	_ = r.handlers[layout.OpcodeIGMP](newRequest(layout.OpcodeIGMP, port, packet))
}

func (r snoopRig) groups() (groups []string) {
	r.feeds.Members.TakeInto(r.members)
	for m := range r.members {
		groups = append(groups, m.Group.String())
	}
	slices.Sort(groups)
	return groups
}

func report2(last byte) []byte { return []byte{igmpReport2, 0, 0, 0, 239, 0, 0, last} }

func TestAFullTableKeepsItsGroupsUntilTheyAreIdle(t *testing.T) {
	r := newSnoopRig()
	for last := range byte(3) {
		r.hear(v4, 1, report2(last))
	}
	require.Equal(t, []string{"239.0.0.0", "239.0.0.1"}, r.groups())
	r.pass(59*time.Second, nil)
	r.hear(v4, 2, report2(1))
	r.pass(time.Second, nil)
	r.hear(v4, 1, report2(2))
	require.Equal(t, []string{"239.0.0.1", "239.0.0.2"}, r.groups())

	flushed := twoGroups
	flushed.Sequence++
	r.feeds.Switches.Set(7, flushed)
	r.pass(0, nil)
	require.Empty(t, r.groups())
}

func FuzzSnoop(f *testing.F) {
	group := netip.MustParseAddr("ff0e::5").AsSlice()
	f.Add(report2(1))
	f.Add([]byte{igmpQuery, 7: 0})
	f.Add([]byte{igmpReport3, 7: 2, toExclude, 0, 0, 0, 239, 0, 0, 1, isInclude, 0, 0, 1, 232, 0, 0, 1, 10, 0, 0, 9})
	f.Add(append([]byte{mldReport1, 7: 0}, group...))
	f.Add(append([]byte{mldReport2, 7: 1, isExclude, 0, 0, 0}, group...))
	f.Fuzz(func(t *testing.T, in []byte) {
		r := newSnoopRig()
		_ = r.handlers[layout.OpcodeIGMP](newRequest(layout.OpcodeIGMP, 1, in))
		r.hear(v4, 1, in)
		r.hear(v6, 1, in)
		require.LessOrEqual(t, len(r.groups()), twoGroups.TableSize+1, "one more may be a router")
		for m := range r.members {
			require.True(t, !m.Group.IsValid() || mcast.IsSnooped(m.Group), "joined %s", m.Group)
		}
		r.pass(twoGroups.IdleTimeout, nil)
		require.Empty(t, r.groups())
	})
}
