package probe

import (
	"context"
	"encoding/binary"
	"fmt"
	"net"
	"slices"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// Transform sends a frame, and waits for one at hearer whose headers have all
// the wanted FIELD=VALUE words. The outcome is "seen" or Silence; others are the
// frames that came instead.
func (s *Station) Transform(ctx context.Context, frame Frame, hearer *Station, want []string) (outcome string, others []string, err error) {
	packet, _, err := s.buildMarked(frame)
	if err != nil {
		return "", nil, err
	}
	outcome, err = s.overhear(ctx, packet, hearer, func(arrived []byte) string {
		var have []string
		for _, layer := range decode(arrived).Layers() {
			have = append(have, strings.Fields(describeHeader(layer))...)
		}
		if slices.ContainsFunc(want, func(word string) bool { return !slices.Contains(have, word) }) {
			others = append(others, strings.Join(have, " "))
			return Silence
		}
		return "seen"
	})
	return outcome, others, err
}

// describeHeader names fields as logical flows do.
func describeHeader(layer gopacket.Layer) string {
	mac, be := func(b []byte) net.HardwareAddr { return b }, binary.BigEndian
	switch h := layer.(type) {
	case *layers.Ethernet:
		return fmt.Sprintf("eth.src=%s eth.dst=%s eth.type=%#x", h.SrcMAC, h.DstMAC, uint16(h.EthernetType))
	case *layers.Dot1Q:
		return fmt.Sprintf("vlan.vid=%d vlan.pcp=%d", h.VLANIdentifier, h.Priority)
	case *layers.ARP:
		return fmt.Sprintf("arp.op=%d arp.spa=%s arp.tpa=%s arp.sha=%s arp.tha=%s",
			h.Operation, net.IP(h.SourceProtAddress), net.IP(h.DstProtAddress), mac(h.SourceHwAddress), mac(h.DstHwAddress))
	case *layers.IPv4:
		return fmt.Sprintf("ip4.src=%s ip4.dst=%s ip.ttl=%d ip.dscp=%d ip.ecn=%d", h.SrcIP, h.DstIP, h.TTL, h.TOS>>2, h.TOS&3)
	case *layers.IPv6:
		return fmt.Sprintf("ip6.src=%s ip6.dst=%s ip6.label=%#x ip.ttl=%d ip.dscp=%d ip.ecn=%d",
			h.SrcIP, h.DstIP, h.FlowLabel, h.HopLimit, h.TrafficClass>>2, h.TrafficClass&3)
	case *layers.TCP:
		return fmt.Sprintf("tcp.src=%d tcp.dst=%d tcp.flags=%#x", h.SrcPort, h.DstPort, be.Uint16(h.Contents[12:])&0xfff)
	case *layers.UDP:
		return fmt.Sprintf("udp.src=%d udp.dst=%d", h.SrcPort, h.DstPort)
	case *layers.SCTP:
		return fmt.Sprintf("sctp.src=%d sctp.dst=%d", h.SrcPort, h.DstPort)
	case *layers.ICMPv4:
		return fmt.Sprintf("icmp4.type=%d icmp4.code=%d icmp4.frag_mtu=%d", h.TypeCode.Type(), h.TypeCode.Code(), h.Seq)
	case *layers.ICMPv6:
		return fmt.Sprintf("icmp6.type=%d icmp6.code=%d", h.TypeCode.Type(), h.TypeCode.Code())
	case *layers.ICMPv6NeighborSolicitation:
		return describeND(h.TargetAddress, "nd.sll", h.Options)
	case *layers.ICMPv6NeighborAdvertisement:
		return describeND(h.TargetAddress, "nd.tll", h.Options)
	}
	return ""
}

func describeND(target net.IP, linkField string, options layers.ICMPv6Options) string {
	text := "nd.target=" + target.String()
	for _, o := range options {
		if o.Type == layers.ICMPv6OptSourceAddress || o.Type == layers.ICMPv6OptTargetAddress {
			text += fmt.Sprintf(" %s=%s", linkField, net.HardwareAddr(o.Data))
		}
	}
	return text
}
