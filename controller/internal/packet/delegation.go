package packet

import (
	"crypto/rand"
	"encoding/binary"
	"net"
	"net/netip"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/insomniacslk/dhcp/iana"

	"ovngo/controller/internal/layout"
	"ovngo/internal/agenda"
	"ovngo/openflow"
)

// The retransmission of RFC 8415, 7.6 and 15: a timeout doubles up to its limit.
// SOLICIT's limit is that of RFC 3315, so that a new server is found in minutes.
var retransmission = map[dhcpv6.MessageType]struct{ first, longest time.Duration }{
	dhcpv6.MessageTypeSolicit: {time.Second, 120 * time.Second},
	dhcpv6.MessageTypeRequest: {time.Second, 30 * time.Second},
	dhcpv6.MessageTypeRenew:   {10 * time.Second, 600 * time.Second},
	dhcpv6.MessageTypeRebind:  {10 * time.Second, 600 * time.Second},
}

const maxRequests = 10

var allDHCPServers = netip.MustParseAddr("ff02::1:2")

// An Uplink is the router port by which a prefix is asked for.
type Uplink struct {
	Via    SwitchPort // the port's peer
	Router uint32     // tunnel key
	MAC    [6]byte
	Source netip.Addr
}

// A PrefixWish asks for a prefix for one router port.
type PrefixWish struct {
	Uplink
	IAID uint32
	// Hint is the prefix that the port had before, if any.
	Hint netip.Prefix
}

// A Delegation is the outcome of a wish. Its prefix is not valid once the lease has run out.
type Delegation struct {
	IAID   uint32
	Prefix netip.Prefix
}

// PrefixClient is a requesting router (RFC 8415, 6.3), with an exchange for each wish.
//
//	SOLICIT ──▶ REQUEST ──▶ bound ──T1──▶ RENEW ──T2──▶ REBIND ──expiry──▶ SOLICIT
type PrefixClient struct {
	h       *Handlers
	wishes  *Feed[string, PrefixWish]
	granted *Feed[string, Delegation]

	leases  map[string]*lease
	pending map[dhcpv6.TransactionID]*lease
	due     agenda.Agenda[*lease]
}

type lease struct {
	PrefixWish
	port string

	asking  dhcpv6.MessageType // none while bound
	id      dhcpv6.TransactionID
	began   time.Time
	timeout time.Duration
	sent    int

	server           dhcpv6.DUID
	prefix           netip.Prefix // offered or held
	rebindAt, expiry time.Time    // zero unless it is held
}

// NewPrefixClient takes wishes, and gives delegations, by the name of the port.
func NewPrefixClient(wishes *Feed[string, PrefixWish], granted *Feed[string, Delegation]) *PrefixClient {
	return &PrefixClient{wishes: wishes, granted: granted, leases: map[string]*lease{}, pending: map[dhcpv6.TransactionID]*lease{}}
}

func (c *PrefixClient) attach(h *Handlers) { c.h, h.handlers[layout.OpcodeDHCPv6Reply] = h, c.receive }

func (c *PrefixClient) tick(now time.Time) time.Time {
	for port, wish := range c.wishes.Take() {
		c.follow(port, wish, now)
	}
	for l := range c.due.Due(now) {
		c.advance(l, now)
	}
	return c.due.Next()
}

// follow sends no RELEASE for a wish that has gone: the uplink may only have
// moved to another chassis, which goes on with the lease.
func (c *PrefixClient) follow(port string, wish *PrefixWish, now time.Time) {
	if l := c.leases[port]; l != nil {
		if wish != nil && wish.Uplink == l.Uplink && wish.IAID == l.IAID {
			return
		}
		c.endExchange(l)
		c.due.Cancel(l)
		delete(c.leases, port)
		c.granted.Delete(port)
	}
	if wish != nil {
		c.leases[port] = &lease{PrefixWish: *wish, port: port, prefix: wish.Hint}
		c.begin(c.leases[port], dhcpv6.MessageTypeSolicit, now)
	}
}

func (c *PrefixClient) endExchange(l *lease) {
	if c.pending[l.id] == l {
		delete(c.pending, l.id)
	}
	l.asking = dhcpv6.MessageTypeNone
}

func (c *PrefixClient) begin(l *lease, kind dhcpv6.MessageType, at time.Time) {
	c.endExchange(l)
	for ok := false; !ok; ok = c.pending[l.id] == nil {
		_, _ = rand.Read(l.id[:]) // it never fails
	}
	c.pending[l.id] = l
	l.asking, l.began, l.timeout, l.sent = kind, at, retransmission[kind].first, 0
	c.due.Set(l, at)
}

func passed(deadline, now time.Time) bool { return !deadline.IsZero() && !now.Before(deadline) }

// advance moves to the state that the time calls for, or sends the present message once more.
func (c *PrefixClient) advance(l *lease, now time.Time) {
	switch {
	case passed(l.expiry, now):
		c.lose(l, now)
	case passed(l.rebindAt, now):
		l.rebindAt = time.Time{}
		c.begin(l, dhcpv6.MessageTypeRebind, now)
	case l.asking == dhcpv6.MessageTypeNone:
		c.begin(l, dhcpv6.MessageTypeRenew, now)
	case l.asking == dhcpv6.MessageTypeRequest && l.sent == maxRequests:
		c.begin(l, dhcpv6.MessageTypeSolicit, now)
	default:
		c.transmit(l, now)
		c.due.Set(l, agenda.Earlier(now.Add(l.timeout), agenda.Earlier(l.rebindAt, l.expiry)))
		l.sent, l.timeout = l.sent+1, min(2*l.timeout, retransmission[l.asking].longest)
	}
}

func (c *PrefixClient) lose(l *lease, solicitAt time.Time) {
	l.rebindAt, l.expiry = time.Time{}, time.Time{}
	c.granted.Set(l.port, Delegation{IAID: l.IAID})
	c.begin(l, dhcpv6.MessageTypeSolicit, solicitAt)
}

func (l *lease) client() dhcpv6.DUID {
	return &dhcpv6.DUIDLL{HWType: iana.HWTypeEthernet, LinkLayerAddr: l.MAC[:]}
}

func (c *PrefixClient) transmit(l *lease, now time.Time) {
	const longestElapsed = 0xffff * 10 * time.Millisecond
	ia := &dhcpv6.OptIAPD{}
	binary.BigEndian.PutUint32(ia.IaId[:], l.IAID)
	if l.prefix.IsValid() {
		ia.Options.Add(&dhcpv6.OptIAPrefix{Prefix: &net.IPNet{IP: l.prefix.Addr().AsSlice(), Mask: net.CIDRMask(l.prefix.Bits(), 128)}})
	}
	m := &dhcpv6.Message{MessageType: l.asking, TransactionID: l.id}
	m.AddOption(dhcpv6.OptClientID(l.client()))
	if l.asking == dhcpv6.MessageTypeRequest || l.asking == dhcpv6.MessageTypeRenew {
		m.AddOption(dhcpv6.OptServerID(l.server))
	}
	m.AddOption(dhcpv6.OptElapsedTime(min(now.Sub(l.began), longestElapsed)))
	m.AddOption(ia)
	packet, err := frame{ethSrc: l.MAC, src: l.Source}.toGroup(allDHCPServers).
		withUDP(udpPorts{dhcpv6.DefaultClientPort, dhcpv6.DefaultServerPort}, m.ToBytes())
	if err != nil {
		c.h.fault(err)
		return
	}
	c.h.send(packet, l.Via.enter().Then(openflow.Resubmit(layout.TableIngress)))
}
