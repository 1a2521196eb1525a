package packet

import (
	"errors"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/bfd"
	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
	"ovngo/openflow"
)

const (
	bfdPort        = 3784
	bfdUDPHeader   = 8
	networkControl = 0xc0 // the class CS6
)

// A BFDPeer names a session: there is one for each port and address (RFC 5881, 3).
type BFDPeer struct {
	Datapath, Port uint32 // tunnel keys
	IP             netip.Addr
}

// BFDSettings is this end of a session.
type BFDSettings struct {
	bfd.Config
	MAC    [6]byte
	Source netip.AddrPort
}

// BFDSpeaker is the service that runs routers' single-hop BFD sessions (RFC 5881).
type BFDSpeaker struct {
	Settings *Feed[BFDPeer, BFDSettings]
	States   *Feed[BFDPeer, bfd.State]

	handlers *Handlers
	sessions map[BFDPeer]*bfdSession
	agenda   agenda.Agenda[BFDPeer]
}

type bfdSession struct {
	*bfd.Session
	settings BFDSettings
	reported bfd.State
}

func (b *BFDSpeaker) attach(h *Handlers) {
	b.handlers, b.sessions = h, map[BFDPeer]*bfdSession{}
	h.handlers[layout.OpcodeBFD] = b.receive
}

func (b *BFDSpeaker) tick(now time.Time) time.Time {
	for peer, settings := range b.Settings.Take() {
		b.configure(peer, settings, now)
	}
	for peer := range b.agenda.Due(now) {
		b.advance(peer, now)
	}
	return b.agenda.Next()
}

func (b *BFDSpeaker) configure(peer BFDPeer, settings *BFDSettings, now time.Time) {
	switch s := b.sessions[peer]; {
	case settings == nil:
		delete(b.sessions, peer)
		b.agenda.Cancel(peer)
		b.States.Delete(peer)
		return
	case s == nil || s.settings.Discriminator != settings.Discriminator:
		s = &bfdSession{Session: bfd.NewSession(settings.Config), settings: *settings}
		s.reported, b.sessions[peer] = s.State(), s
		b.States.Set(peer, s.reported)
	default:
		s.settings = *settings
		s.Configure(settings.Config)
	}
	b.advance(peer, now)
}

func (b *BFDSpeaker) advance(peer BFDPeer, now time.Time) {
	s := b.sessions[peer]
	control, next := s.Advance(now)
	if next.IsZero() {
		b.agenda.Cancel(peer)
	} else {
		b.agenda.Set(peer, next)
	}
	if s.State() != s.reported {
		s.reported = s.State()
		b.States.Set(peer, s.reported)
	}
	if control != nil {
		b.send(peer, s.settings, control)
	}
}

// send puts a packet into the router as if its port had received it. The logical
// flows then find the peer's MAC and send it out.
func (b *BFDSpeaker) send(peer BFDPeer, from BFDSettings, control *bfd.Control) {
	f := frame{ethSrc: from.MAC, ethDst: [6]byte(layers.EthernetBroadcast), src: from.Source.Addr(), dst: peer.IP, class: networkControl}
	packet, err := f.ip(layers.IPProtocolUDP, &layers.UDP{SrcPort: layers.UDPPort(from.Source.Port()), DstPort: bfdPort}, control)
	if err != nil {
		b.handlers.fault(err)
		return
	}
	at := openflow.Match{}.WithUint(layout.Datapath, uint64(peer.Datapath)).WithUint(layout.InPort, uint64(peer.Port))
	b.handlers.send(packet, openflow.SetFields(at).Then(openflow.Resubmit(layout.TableIngress)))
}

func (b *BFDSpeaker) receive(r request) error {
	f, err := decode(r.packet)
	switch {
	case err != nil:
		return err
	case f.protocol != layers.IPProtocolUDP || f.laterFragment || len(f.transport) < bfdUDPHeader:
		return errProtocol
	case f.hopsLeft() != maxTTL: // RFC 5881, 5
		return errors.New("the BFD packet has passed a router")
	}
	control, err := bfd.Parse(f.transport[bfdUDPHeader:])
	if err != nil {
		return err
	}
	peer, now := BFDPeer{r.datapath(), r.key(layout.InPort), f.src}, b.handlers.now()
	if s := b.sessions[peer]; s == nil || !s.Receive(control, now) {
		return errors.New("the BFD packet is of no session")
	}
	b.advance(peer, now)
	return nil
}

// hopsLeft is the TTL or hop limit.
func (f frame) hopsLeft() uint8 {
	if f.src.Is4() {
		return f.datagram[8]
	}
	return f.datagram[7]
}
