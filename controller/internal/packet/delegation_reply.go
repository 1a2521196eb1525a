package packet

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"time"

	"github.com/insomniacslk/dhcp/dhcpv6"
	"github.com/insomniacslk/dhcp/iana"
)

// shortestWait keeps a server that refuses, or gives tiny lifetimes, from making the client spin.
const shortestWait = time.Second

// A grant is the part of a server's message that is about one lease.
type grant struct {
	prefix                netip.Prefix // not valid if there is none
	renew, rebind, expire time.Duration
	withdrawn             bool // the prefix that is held has no lifetime left
	unknown               bool // the server has no record of the lease
}

// receive takes the first server that offers a prefix.
func (c *PrefixClient) receive(r request) error {
	f, err := decode(r.packet)
	if err != nil {
		return err
	}
	_, m, err := f.dhcpv6()
	if err != nil {
		return err
	}
	l, client, server := c.pending[m.TransactionID], m.Options.ClientID(), m.Options.ServerID()
	if l == nil || r.datapath() != l.Router || client == nil || server == nil || !bytes.Equal(client.ToBytes(), l.client().ToBytes()) {
		return nil
	}
	g, now := l.grantIn(m), c.h.now()
	switch soliciting := l.asking == dhcpv6.MessageTypeSolicit; {
	case soliciting && m.MessageType == dhcpv6.MessageTypeAdvertise && g.prefix.IsValid():
		l.server, l.prefix = server, g.prefix
		c.begin(l, dhcpv6.MessageTypeRequest, now)
	case soliciting || m.MessageType != dhcpv6.MessageTypeReply:
	case g.prefix.IsValid():
		c.endExchange(l)
		l.server, l.prefix, l.rebindAt, l.expiry = server, g.prefix, now.Add(g.rebind), now.Add(g.expire)
		c.granted.Set(l.port, Delegation{l.IAID, l.prefix})
		c.due.Set(l, now.Add(g.renew))
	case g.withdrawn:
		c.lose(l, now.Add(shortestWait))
	case l.asking == dhcpv6.MessageTypeRequest:
		c.begin(l, dhcpv6.MessageTypeSolicit, now.Add(shortestWait))
	case g.unknown: // RFC 8415, 18.2.10.1
		l.server = server
		c.begin(l, dhcpv6.MessageTypeRequest, now)
	}
	return nil
}

// grantIn prefers the prefix that the lease has, until the server deprecates it.
func (l *lease) grantIn(m *dhcpv6.Message) (g grant) {
	for _, ia := range m.Options.IAPD() {
		if binary.BigEndian.Uint32(ia.IaId[:]) != l.IAID || ia.T2 > 0 && ia.T1 > ia.T2 { // 21.21
			continue
		}
		if status := ia.Options.Status(); status != nil && status.StatusCode != iana.StatusSuccess {
			return grant{unknown: status.StatusCode == iana.StatusNoBinding}
		}
		best := 0
		for _, option := range ia.Options.Prefixes() {
			prefix := prefixIn(option)
			if prefix.IsValid() && option.ValidLifetime == 0 {
				g.withdrawn = g.withdrawn || prefix == l.prefix
			} else if rank := l.rank(prefix, option); rank > best {
				best, g.prefix = rank, prefix
				g.schedule(ia, option)
			}
		}
	}
	return g
}

func (l *lease) rank(prefix netip.Prefix, option *dhcpv6.OptIAPrefix) int {
	switch {
	case !prefix.IsValid() || option.PreferredLifetime > option.ValidLifetime: // 21.22
		return 0
	case option.PreferredLifetime == 0:
		return 1
	case prefix != l.prefix:
		return 2
	}
	return 3
}

func prefixIn(option *dhcpv6.OptIAPrefix) netip.Prefix {
	if option.Prefix == nil {
		return netip.Prefix{}
	}
	ip, _ := netip.AddrFromSlice(option.Prefix.IP)
	if length, bits := option.Prefix.Mask.Size(); bits == 128 && length > 0 && ip.Is6() && !ip.Is4In6() {
		return netip.PrefixFrom(ip, length).Masked()
	}
	return netip.Prefix{}
}

// schedule chooses the times that the server leaves to the client (14.2, 21.21).
func (g *grant) schedule(ia *dhcpv6.OptIAPD, option *dhcpv6.OptIAPrefix) {
	g.renew, g.rebind, g.expire = ia.T1, ia.T2, option.ValidLifetime
	life := option.PreferredLifetime
	if life == 0 {
		life = g.expire
	}
	if g.rebind == 0 || g.rebind >= g.expire {
		g.rebind = life / 5 * 4
	}
	if g.renew == 0 || g.renew > g.rebind {
		g.renew = min(life/2, g.rebind)
	}
	g.renew, g.rebind = max(g.renew, shortestWait), max(g.rebind, shortestWait)
}
