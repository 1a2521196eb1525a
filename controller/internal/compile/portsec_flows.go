package compile

import (
	"net/netip"

	"go4.org/netipx"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// A guard collects one port's flows. In each table the more specific verdict has
// the higher priority, and flows of equal priority that overlap agree.
type guard struct {
	from, to openflow.Match
	flows    []openflow.Flow
	seen     map[openflow.FlowKey]bool
}

const (
	priorityDefault   = 80
	priorityMAC       = 85
	priorityProtocol  = 90
	priorityException = 95
)

var (
	pass    = openflow.Load(layout.FlagPortSecurity, openflow.Uint(0))
	deny    = openflow.Load(layout.FlagPortSecurity, openflow.Uint(1))
	checkND = openflow.Resubmit(layout.TableInPortSecurityND)

	unspecified4 = netip.MustParsePrefix("0.0.0.0/32")
	broadcast4   = netip.MustParsePrefix("255.255.255.255/32")
	multicast4   = netip.MustParsePrefix("224.0.0.0/4")
	every6       = netip.MustParsePrefix("::/0")
	unspecified6 = netip.MustParsePrefix("::/128")
	multicast6   = netip.MustParsePrefix("ff00::/8")
	linkScope6   = netip.MustParsePrefix("ff02::/16")
)

// ICMPv6 types.
const (
	mldReport             = 131
	neighborSolicitation  = 135
	neighborAdvertisement = 136
	mld2Report            = 143
)

func arp(m openflow.Match) openflow.Match  { return m.WithUint(openflow.EthType, 0x0806) }
func ipv4(m openflow.Match) openflow.Match { return m.WithUint(openflow.EthType, 0x0800) }
func ipv6(m openflow.Match) openflow.Match { return m.WithUint(openflow.EthType, 0x86dd) }

func icmp6(m openflow.Match, kind uint64) openflow.Match {
	return ipv6(m).WithUint(openflow.IPProto, 58).WithUint(openflow.ICMPv6Type, kind)
}

func newGuard(datapath, port uint32) *guard {
	m := openflow.Match{}.WithUint(layout.Datapath, uint64(datapath))
	return &guard{
		from: m.WithUint(layout.InPort, uint64(port)),
		to:   m.WithUint(layout.OutPort, uint64(port)),
		seen: map[openflow.FlowKey]bool{},
	}
}

func (g *guard) add(table uint8, priority uint16, m openflow.Match, actions openflow.Actions) {
	f := openflow.Flow{Table: table, Priority: priority, Match: m, Actions: actions}
	if !g.seen[f.Key()] {
		g.seen[f.Key()] = true
		g.flows = append(g.flows, f)
	}
}

func (g *guard) denyByDefault() {
	g.add(layout.TableInPortSecurity, priorityDefault, g.from, deny)
	g.add(layout.TableInPortSecurity, priorityException, arp(g.from), checkND)
	g.add(layout.TableInPortSecurityND, priorityDefault, arp(g.from), deny)
	for _, kind := range []uint64{neighborSolicitation, neighborAdvertisement} {
		g.add(layout.TableInPortSecurityND, priorityDefault, icmp6(g.from, kind), deny)
		// The switch zeroes the target and the MAC of a message with two MAC
		// options, which would otherwise pass for one that gives no MAC.
		malformed := icmp6(g.from, kind).WithUint(openflow.ICMPv6Code, 0).WithPrefix(openflow.NDTarget, unspecified6)
		g.add(layout.TableInPortSecurityND, priorityException, malformed, deny)
	}
	g.add(layout.TableOutPortSecurity, priorityDefault, g.to, deny)
}

func (g *guard) allowSending(a allowance) {
	from := g.from.WithExact(openflow.EthSrc, a.mac)
	ownARP := arp(from).WithExact(openflow.ARPSHA, a.mac)
	if a.anyIP() {
		g.add(layout.TableInPortSecurity, priorityMAC, from, checkND)
		g.add(layout.TableInPortSecurityND, priorityProtocol, ownARP, pass)
		g.allowND(from, a.mac, every6)
		return
	}
	// The manual exempts RARP, with which a machine announces that it has migrated.
	g.add(layout.TableInPortSecurity, priorityProtocol, from.WithUint(openflow.EthType, 0x8035), pass)
	for _, p := range a.ip4 {
		g.add(layout.TableInPortSecurity, priorityProtocol, ipv4(from).WithPrefix(openflow.IPv4Src, usable(p)), pass)
		g.add(layout.TableInPortSecurityND, priorityProtocol, ownARP.WithPrefix(openflow.ARPSPA, usable(p)), pass)
	}
	if len(a.ip4) > 0 {
		discover := ipv4(from).WithPrefix(openflow.IPv4Src, unspecified4).WithPrefix(openflow.IPv4Dst, broadcast4).
			WithUint(openflow.IPProto, 17).WithUint(openflow.UDPSrc, 68).WithUint(openflow.UDPDst, 67)
		g.add(layout.TableInPortSecurity, priorityProtocol, discover, pass)
	}
	if len(a.ip6) > 0 {
		g.allowSendingIPv6(from, a)
	}
}

func (g *guard) allowSendingIPv6(from openflow.Match, a allowance) {
	for _, p := range a.usableIPv6() {
		g.add(layout.TableInPortSecurity, priorityProtocol, ipv6(from).WithPrefix(openflow.IPv6Src, p), checkND)
		g.allowND(from, a.mac, p)
	}
	// Duplicate address detection comes before the host has an address (RFC 4862, 5.4.2).
	tentative := from.WithPrefix(openflow.IPv6Src, unspecified6).WithPrefix(openflow.IPv6Dst, linkScope6).
		WithUint(openflow.ICMPv6Code, 0)
	for _, kind := range []uint64{mldReport, mld2Report, neighborSolicitation} {
		g.add(layout.TableInPortSecurity, priorityProtocol, icmp6(tentative, kind), checkND)
	}
}

// allowND lets a port solicit any neighbor and advertise the targets, giving its
// own MAC or none, which the switch reads as zero.
func (g *guard) allowND(from openflow.Match, mac openflow.Value, targets netip.Prefix) {
	from = from.WithUint(openflow.ICMPv6Code, 0)
	for _, given := range []openflow.Value{mac, {}} {
		g.add(layout.TableInPortSecurityND, priorityProtocol,
			icmp6(from, neighborSolicitation).WithExact(openflow.NDSLL, given), pass)
		g.add(layout.TableInPortSecurityND, priorityProtocol,
			icmp6(from, neighborAdvertisement).WithExact(openflow.NDTLL, given).WithPrefix(openflow.NDTarget, targets), pass)
	}
}

// allowReceiving leaves multicast Ethernet to the logical flows, which let it
// through without asking.
func (g *guard) allowReceiving(a allowance) {
	to := g.to.WithExact(openflow.EthDst, a.mac)
	allow := func(m openflow.Match) { g.add(layout.TableOutPortSecurity, priorityException, m, pass) }
	if a.anyIP() {
		allow(to)
		return
	}
	g.add(layout.TableOutPortSecurity, priorityMAC, to, pass)
	g.add(layout.TableOutPortSecurity, priorityProtocol, ipv4(to), deny)
	g.add(layout.TableOutPortSecurity, priorityProtocol, ipv6(to), deny)
	for _, p := range a.ip4 {
		for _, dst := range []netip.Prefix{usable(p), netip.PrefixFrom(netipx.PrefixLastIP(p), 32), broadcast4, multicast4} {
			allow(ipv4(to).WithPrefix(openflow.IPv4Dst, dst))
		}
	}
	if len(a.ip6) > 0 {
		for _, dst := range append(a.usableIPv6(), multicast6) {
			allow(ipv6(to).WithPrefix(openflow.IPv6Dst, dst))
		}
	}
}
