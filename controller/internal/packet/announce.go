package packet

import (
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
	"ovngo/openflow"
)

// An Announcement tells a switch, and the physical network behind it, that an address is at a port.
type Announcement struct {
	Datapath, Port uint32 // tunnel keys
	MAC            [6]byte
	IP             netip.Addr // zero to announce only the MAC; an IPv6 address is announced as a router's
	Occasion       Occasion
}

// An Occasion has the circumstances whose change calls for announcing again.
type Occasion struct {
	Uplink openflow.Port
	VLAN   uint16
	Rivals int // the other chassis that could host the address, and can be heard
}

// An address is announced at once, and again after 1, 2, 4 and 8 seconds.
const (
	firstAnnouncementGap = time.Second
	lastAnnouncementGap  = 8 * time.Second
)

// When thousands of addresses fail over together, they go out in bursts that
// leave room for guests' requests.
const (
	announcementBurst = 64
	announcementPause = 10 * time.Millisecond
)

type announcer struct {
	wanted, begun *Feed[Announcement, struct{}]
	handlers      *Handlers

	gaps   map[Announcement]time.Duration // before the next repeat; zero until the first is sent
	due    agenda.Agenda[Announcement]
	resume time.Time
}

// NewAnnouncer returns a service that makes each wanted announcement, and sets it in begun when it starts to.
func NewAnnouncer(wanted, begun *Feed[Announcement, struct{}]) Service {
	return &announcer{wanted: wanted, begun: begun, gaps: map[Announcement]time.Duration{}}
}

func (s *announcer) attach(h *Handlers) { s.handlers = h }

func (s *announcer) tick(now time.Time) time.Time {
	for a, wanted := range s.wanted.Take() {
		switch _, known := s.gaps[a]; {
		case wanted == nil:
			delete(s.gaps, a)
			s.due.Cancel(a)
		case !known:
			s.gaps[a] = 0
			s.due.Set(a, now)
		}
	}
	if now.Before(s.resume) {
		return s.resume
	}
	sent := 0
	for a := range s.due.Due(now) {
		s.announce(a, now)
		if sent++; sent == announcementBurst {
			s.resume = now.Add(announcementPause)
			return s.resume
		}
	}
	return s.due.Next()
}

func (s *announcer) announce(a Announcement, now time.Time) {
	if s.gaps[a] == 0 {
		s.begun.Set(a, struct{}{})
	}
	gap := max(2*s.gaps[a], firstAnnouncementGap)
	if s.gaps[a] = gap; gap <= lastAnnouncementGap {
		s.due.Set(a, now.Add(gap))
	}
	packet, err := a.frame()
	if err != nil {
		s.handlers.fault(err)
		return
	}
	s.handlers.send(packet, openflow.Concat(
		openflow.SetField(layout.Datapath, openflow.Uint(uint64(a.Datapath))),
		openflow.SetField(layout.InPort, openflow.Uint(uint64(a.Port))),
		openflow.Resubmit(layout.TableIngress)))
}

// frame is an ARP announcement (RFC 5227, 2.3), an unsolicited advertisement
// (RFC 4861, 7.2.6), or a request for the sender's own address by RARP (RFC 903).
func (a Announcement) frame() ([]byte, error) {
	const ethernetTypeRARP, requestReverse = 0x8035, 3
	f := frame{ethSrc: a.MAC, ethDst: [6]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0xff}, src: a.IP, dst: a.IP}
	switch {
	case a.IP.Is4():
		return arpRequest(f)
	case a.IP.Is6():
		return f.toGroup(netip.IPv6LinkLocalAllNodes()).nd(layers.ICMPv6TypeNeighborAdvertisement, &layers.ICMPv6NeighborAdvertisement{
			Flags: flagRouter | flagOverride, TargetAddress: a.IP.AsSlice(),
			Options: layers.ICMPv6Options{{Type: layers.ICMPv6OptTargetAddress, Data: a.MAC[:]}},
		})
	}
	return f.ethernet(ethernetTypeRARP, &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: requestReverse,
		SourceHwAddress: a.MAC[:], SourceProtAddress: make([]byte, 4), DstHwAddress: a.MAC[:], DstProtAddress: make([]byte, 4),
	})
}
