package packet

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
)

type prefixRig struct {
	*serviceRig
	lease   *lease
	granted *Feed[string, Delegation]
}

func newPrefixRig() prefixRig {
	wishes, granted := NewFeed[string, PrefixWish](nil), NewFeed[string, Delegation](nil)
	wishes.Set("port", PrefixWish{Uplink: Uplink{Router: 7, MAC: v6.ethSrc, Source: v6.src}})
	client := NewPrefixClient(wishes, granted)
	return prefixRig{newServiceRig(client), client.leases["port"], granted}
}

// answer sends a server's message within the open exchange.
func (r prefixRig) answer(message []byte) {
	if message = slices.Clone(message); len(message) >= 4 {
		copy(message[1:], r.lease.id[:])
	}
	_ = r.handlers[layout.OpcodeDHCPv6Reply](newRequest(layout.OpcodeDHCPv6Reply, 1, v6.datagramOf(message)))
}

// offer has a prefix for 100 s, and leaves the times of renewal to the client.
func (r prefixRig) offer(kind dhcpv6.MessageType) []byte {
	ia, m := &dhcpv6.OptIAPD{}, &dhcpv6.Message{MessageType: kind}
	ia.Options.Add(&dhcpv6.OptIAPrefix{
		PreferredLifetime: 100 * time.Second, ValidLifetime: 100 * time.Second, Prefix: &net.IPNet{IP: net.ParseIP("fd00:77::"), Mask: net.CIDRMask(64, 128)},
	})
	m.Options.Options = dhcpv6.Options{dhcpv6.OptClientID(r.lease.client()), dhcpv6.OptServerID(server6), ia}
	return m.ToBytes()
}

func TestAPrefixIsRenewedReboundAndLost(t *testing.T) {
	r := newPrefixRig()
	var asked []string
	note := func(packet []byte) {
		f, err := decode(packet)
		require.NoError(t, err)
		asked = append(asked, fmt.Sprint(dhcpv6.MessageType(payloadOf(t, &f)[0]), " ", r.clock.Unix()-1000))
	}
	r.answer(r.offer(dhcpv6.MessageTypeAdvertise))
	r.pass(0, note)
	r.answer(r.offer(dhcpv6.MessageTypeReply))
	r.pass(99*time.Second, note)
	require.Equal(t, netip.MustParsePrefix("fd00:77::/64"), r.granted.Take()["port"].Prefix)
	r.pass(5*time.Second, note)
	require.False(t, r.granted.Take()["port"].Prefix.IsValid())
	require.Equal(t, []string{"REQUEST 0", "RENEW 50", "RENEW 60", "REBIND 80", "REBIND 90", "SOLICIT 100", "SOLICIT 101", "SOLICIT 103"}, asked)
}

func FuzzPrefixReply(f *testing.F) {
	seed := newPrefixRig()
	f.Add(seed.offer(dhcpv6.MessageTypeAdvertise), seed.offer(dhcpv6.MessageTypeReply))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		r, sent := newPrefixRig(), 0
		_ = r.handlers[layout.OpcodeDHCPv6Reply](newRequest(layout.OpcodeDHCPv6Reply, 1, first))
		for _, message := range [][]byte{first, second, second} {
			r.answer(message)
			r.pass(time.Minute, func([]byte) { sent++; require.Less(t, sent, 100, "the client spins") })
		}
		if got := r.granted.Take()["port"]; got != nil && got.Prefix.IsValid() {
			require.True(t, got.Prefix.Addr().Is6() && got.Prefix == got.Prefix.Masked(), "took %s", got.Prefix)
		}
	})
}
