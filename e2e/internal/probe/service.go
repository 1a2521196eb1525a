package probe

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/mdlayher/ndp"
	"github.com/miekg/dns"
)

func (s *Station) buildSolicitation(from, to netip.Addr) ([]byte, error) {
	f := Frame{From: from, EthSrc: s.MAC, TTL: 255}
	header := &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeRouterSolicitation, 0)}
	return serializeFrame(f.overIP(to, layers.IPProtocolICMPv6, header, &layers.ICMPv6RouterSolicitation{}))
}

func (s *Station) buildQuery(server Frame, name string) ([]byte, error) {
	question, err := new(dns.Msg).SetQuestion(dns.Fqdn(name), dns.TypeA).Pack()
	if err != nil {
		return nil, err
	}
	server.From = s.address(server.To)
	return s.datagram(server, freshPort(), 53, question)
}

// buildReport joins a group by IGMPv2 (RFC 2236, 2).
func (s *Station) buildReport(group netip.Addr) ([]byte, error) {
	message := append([]byte{byte(layers.IGMPMembershipReportV2), 0, 0, 0}, group.AsSlice()...)
	binary.BigEndian.PutUint16(message[2:], gopacket.FoldChecksum(gopacket.ComputeChecksum(message, 0)))
	f := Frame{From: s.address(group), EthSrc: s.MAC, TTL: 1}
	return serializeFrame(f.overIP(group, layers.IPProtocolIGMP, selfChecked{message}, gopacket.Payload(nil)))
}

// Solicit sends a router solicitation. The outcome is "advertised to ADDRESS MAC", or Silence.
func (s *Station) Solicit(ctx context.Context, from netip.Addr) (string, error) {
	packet, err := s.buildSolicitation(cmp.Or(from, s.linkLocal()), netip.IPv6LinkLocalAllRouters())
	if err != nil {
		return "", err
	}
	return s.exchange(ctx, packet, func(p gopacket.Packet) string {
		if describeAdvertisement(p) == Silence {
			return Silence
		}
		return fmt.Sprintf("advertised to %s %s", p.NetworkLayer().NetworkFlow().Dst(), p.LinkLayer().LinkFlow().Dst())
	})
}

// Hear waits for a packet that nobody asked for: of kind "ra", "igmp-query",
// "mld-query" or "igmp-report". The outcome starts with "from MAC ADDRESS".
func (s *Station) Hear(ctx context.Context, kind string) (string, error) {
	describe := map[string]func(gopacket.Packet) string{
		"ra": describeAdvertisement, "igmp-query": describeIGMPQuery, "mld-query": describeMLDQuery, "igmp-report": describeIGMPReport,
	}[kind]
	if describe == nil {
		return "", fmt.Errorf("cannot listen for %q: the kinds are ra, igmp-query, mld-query and igmp-report", kind)
	}
	return s.exchange(ctx, nil, func(p gopacket.Packet) string {
		if text := describe(p); text != Silence {
			return fmt.Sprintf("from %s %s %s", p.LinkLayer().LinkFlow().Src(), p.NetworkLayer().NetworkFlow().Src(), text)
		}
		return Silence
	})
}

func icmp6Message(p gopacket.Packet) []byte {
	if icmp := p.Layer(layers.LayerTypeICMPv6); icmp != nil {
		return append(append([]byte(nil), icmp.LayerContents()...), icmp.LayerPayload()...)
	}
	return nil
}

// describeAdvertisement lists the options in an order of its own.
func describeAdvertisement(p gopacket.Packet) string {
	message, _ := ndp.ParseMessage(icmp6Message(p))
	ra, ok := message.(*ndp.RouterAdvertisement)
	if !ok {
		return Silence
	}
	var parts [5]string
	for _, option := range ra.Options {
		switch o := option.(type) {
		case *ndp.PrefixInformation:
			parts[0] += fmt.Sprintf(" prefix %s/%d", o.Prefix, o.PrefixLength)
			if o.AutonomousAddressConfiguration {
				parts[0] += " auto"
			}
		case *ndp.MTU:
			parts[1] += fmt.Sprint(" mtu ", o.MTU)
		case *ndp.RecursiveDNSServer:
			parts[2] += fmt.Sprint(" rdnss ", o.Servers[0])
		case *ndp.DNSSearchList:
			parts[3] += " dnssl " + strings.Join(o.DomainNames, ",")
		case *ndp.RouteInformation:
			parts[4] += fmt.Sprintf(" route %s %s/%d", o.Preference, o.Prefix, o.PrefixLength)
		}
	}
	text := ra.RouterSelectionPreference.String()
	if ra.ManagedConfiguration {
		text += " managed"
	}
	if ra.OtherConfiguration {
		text += " other"
	}
	return strings.ToLower(text+strings.Join(parts[:], "")) + " ."
}

func igmpMessage(p gopacket.Packet) []byte {
	if ip, ok := p.NetworkLayer().(*layers.IPv4); ok && ip.Protocol == layers.IPProtocolIGMP && len(ip.Payload) >= 8 {
		return ip.Payload
	}
	return nil
}

func describeIGMPQuery(p gopacket.Packet) string {
	if m := igmpMessage(p); m != nil && m[0] == byte(layers.IGMPMembershipQuery) {
		return fmt.Sprint("within ", time.Duration(m[1])*time.Second/10)
	}
	return Silence
}

func describeIGMPReport(p gopacket.Packet) string {
	if m := igmpMessage(p); len(m) >= 16 && m[0] == byte(layers.IGMPMembershipReportV3) {
		return "for " + net.IP(m[12:16]).String()
	}
	return Silence
}

func describeMLDQuery(p gopacket.Packet) string {
	if m := icmp6Message(p); len(m) >= 24 && m[0] == layers.ICMPv6TypeMLDv1MulticastListenerQueryMessage {
		return fmt.Sprint("within ", time.Duration(binary.BigEndian.Uint16(m[4:]))*time.Millisecond)
	}
	return Silence
}

// Flood sends bursts of DISCOVERs, and of queries for a name at a server, until
// ctx ends. It counts the frames in sent.
func (s *Station) Flood(ctx context.Context, server Frame, name string, sent *atomic.Int64) error {
	const burst, pause = 20, 10 * time.Millisecond
	discover, _, err := s.buildDHCP(DHCPRequest{Frame: Frame{Kind: "discover"}})
	if err != nil {
		return err
	}
	query, err := s.buildQuery(server, name)
	for ; err == nil && ctx.Err() == nil; time.Sleep(pause) {
		for i := 0; i < 2*burst && err == nil; i++ {
			_, err = s.wire.Write([][]byte{discover, query}[i%2])
			sent.Add(1)
		}
	}
	return err
}
