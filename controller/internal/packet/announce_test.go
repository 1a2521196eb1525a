package packet

import (
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"
)

type announcerRig struct {
	*rig
	service       Service
	wanted, begun *Feed[Announcement, struct{}]
}

func newAnnouncerRig() announcerRig {
	r := announcerRig{rig: newRig(), wanted: NewFeed[Announcement, struct{}](nil), begun: NewFeed[Announcement, struct{}](nil)}
	r.service = NewAnnouncer(r.wanted, r.begun)
	r.service.attach(r.Handlers)
	return r
}

// play runs the service until it rests, and returns when each packet was sent.
func (r announcerRig) play() (times []time.Duration) {
	start := time.Unix(1000, 0)
	r.sent = nil
	for now := start; !now.IsZero(); {
		next := r.service.tick(now)
		for len(times) < len(r.sent) {
			times = append(times, now.Sub(start))
		}
		now = next
	}
	return times
}

var guestAnnouncement = Announcement{Datapath: 7, Port: 2, MAC: [6]byte{2, 5: 0x0a}, IP: netip.MustParseAddr("10.0.1.10")}

func TestAnnouncementsBackOffAndEnd(t *testing.T) {
	r := newAnnouncerRig()
	r.wanted.Set(guestAnnouncement, struct{}{})
	require.Equal(t, []time.Duration{0, time.Second, 3 * time.Second, 7 * time.Second, 15 * time.Second}, r.play())
	require.Len(t, r.begun.Take(), 1)

	r.wanted.Set(guestAnnouncement, struct{}{})
	require.Empty(t, r.play(), "a repeated setting is no reason to announce")

	r.wanted.Delete(guestAnnouncement)
	require.Empty(t, r.play())
	r.wanted.Set(guestAnnouncement, struct{}{})
	r.service.tick(time.Unix(999, 0))
	require.Len(t, r.sent, 1, "a takeover is announced")
	r.wanted.Delete(guestAnnouncement)
	require.Empty(t, r.play(), "an address that has left is not")
}

func TestAnnouncementsComeInBursts(t *testing.T) {
	const count = 1000
	r, a := newAnnouncerRig(), guestAnnouncement
	for range count {
		a.IP = a.IP.Next()
		r.wanted.Set(a, struct{}{})
	}
	times := r.play()
	require.Len(t, times, 5*count)
	require.Zero(t, times[announcementBurst-1])
	require.Equal(t, announcementPause, times[announcementBurst])
	require.Less(t, times[count-1], firstAnnouncementGap)
}

func TestAnnouncementFrames(t *testing.T) {
	for ip, want := range map[netip.Addr]string{
		guestAnnouncement.IP: "ffffffffffff 02000000000a 0806 0001 0800 06 04 0001 02000000000a 0a00010a 000000000000 0a00010a",
		{}:                   "ffffffffffff 02000000000a 8035 0001 0800 06 04 0003 02000000000a 00000000 02000000000a 00000000",
	} {
		a := guestAnnouncement
		a.IP = ip
		got, err := a.frame()
		require.NoError(t, err)
		require.Equal(t, strings.ReplaceAll(want, " ", ""), hex.EncodeToString(got))
	}

	a := guestAnnouncement
	a.IP = netip.MustParseAddr("fd00::1")
	got, err := a.frame()
	require.NoError(t, err)
	decoded := gopacket.NewPacket(got, layers.LayerTypeEthernet, gopacket.Default)
	na := decoded.Layer(layers.LayerTypeICMPv6NeighborAdvertisement).(*layers.ICMPv6NeighborAdvertisement)
	require.Equal(t, "fd00::1->ff02::1", decoded.NetworkLayer().NetworkFlow().String())
	require.True(t, na.Router() && na.Override() && !na.Solicited())
	require.Equal(t, a.MAC[:], na.Options[0].Data)
}
