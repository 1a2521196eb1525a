package probe

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"net"
	"net/netip"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/e2e/internal/bed"
)

// A Frame describes a crafted packet. What is left out is the honest value.
type Frame struct {
	// Kind is "udp", "tcp" (a SYN), "sctp" (an INIT), "arp", "arp-reply", "rarp", "ns" or "na".
	Kind string
	// To is the IP destination, or the address that ARP or "ns" asks for.
	To netip.Addr
	// From is the IP source, or the address that ARP or "na" claims.
	From netip.Addr
	// EthDst defaults to broadcast, or to the group of a multicast address.
	EthDst, EthSrc net.HardwareAddr
	// Claim is the MAC inside an ARP or ND packet.
	Claim            net.HardwareAddr
	DstPort, SrcPort uint16
	TTL              uint8
	Tag              bed.Tag
}

// discardPort has no server, so that a crafted datagram is not answered.
const discardPort = 9

// nonceOption (RFC 3971, 5.3.2) carries the mark in an ND packet.
const nonceOption = 14

// build returns the frame's bytes, with mark where no switch looks.
func (s *Station) build(f Frame, mark []byte) ([]byte, error) {
	f.From = cmp.Or(f.From, s.address(f.To))
	if f.EthSrc == nil {
		f.EthSrc = s.MAC
	}
	if f.Claim == nil {
		f.Claim = s.MAC
	}
	if f.From.Is4() != f.To.Is4() {
		return nil, fmt.Errorf("%v and %v are of different families", f.From, f.To)
	}
	var stack []gopacket.SerializableLayer
	switch {
	case f.Kind == "udp" || f.Kind == "tcp":
		stack = f.transport(mark)
	case f.Kind == "sctp":
		stack = f.overIP(f.To, layers.IPProtocolSCTP, selfChecked{f.sctp(mark)}, gopacket.Payload(nil))
	case (f.Kind == "arp" || f.Kind == "arp-reply" || f.Kind == "rarp") && f.To.Is4():
		stack = f.arp(mark)
	case (f.Kind == "ns" || f.Kind == "na") && f.To.Is6():
		stack = f.neighbourDiscovery(mark)
	default:
		return nil, fmt.Errorf("cannot send %q to %v: the kinds are udp, tcp, sctp, arp, arp-reply, rarp (IPv4), ns and na (IPv6)", f.Kind, f.To)
	}
	buffer := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack...)
	if err != nil {
		return nil, err
	}
	return f.Tag.On(buffer.Bytes()), nil
}

func (f Frame) ethernet(kind layers.EthernetType, to netip.Addr) *layers.Ethernet {
	header := &layers.Ethernet{SrcMAC: f.EthSrc, DstMAC: f.EthDst, EthernetType: kind}
	switch ip := to.AsSlice(); {
	case f.EthDst != nil:
	case to.IsMulticast() && to.Is4(): // RFC 1112, 6.4
		header.DstMAC = net.HardwareAddr{1, 0, 0x5e, ip[1] & 0x7f, ip[2], ip[3]}
	case to.IsMulticast(): // RFC 2464, 7
		header.DstMAC = append(net.HardwareAddr{0x33, 0x33}, ip[12:]...)
	default:
		header.DstMAC = layers.EthernetBroadcast
	}
	return header
}

// overIP puts Ethernet and IP headers before a header that has a checksum.
func (f Frame) overIP(to netip.Addr, protocol layers.IPProtocol, header checksummed, body gopacket.SerializableLayer) []gopacket.SerializableLayer {
	f.TTL = cmp.Or(f.TTL, 64)
	if to.Is4() {
		ip := &layers.IPv4{Version: 4, TTL: f.TTL, Protocol: protocol, SrcIP: f.From.AsSlice(), DstIP: to.AsSlice()}
		_ = header.SetNetworkLayerForChecksum(ip)
		return []gopacket.SerializableLayer{f.ethernet(layers.EthernetTypeIPv4, to), ip, header, body}
	}
	ip := &layers.IPv6{Version: 6, HopLimit: f.TTL, NextHeader: protocol, SrcIP: f.From.AsSlice(), DstIP: to.AsSlice()}
	_ = header.SetNetworkLayerForChecksum(ip)
	return []gopacket.SerializableLayer{f.ethernet(layers.EthernetTypeIPv6, to), ip, header, body}
}

type checksummed interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

func (f Frame) transport(mark []byte) []gopacket.SerializableLayer {
	from, to := cmp.Or(f.SrcPort, freshPort()), cmp.Or(f.DstPort, discardPort)
	if f.Kind == "tcp" {
		syn := &layers.TCP{SrcPort: layers.TCPPort(from), DstPort: layers.TCPPort(to), SYN: true, Window: 1024}
		return f.overIP(f.To, layers.IPProtocolTCP, syn, gopacket.Payload(mark))
	}
	datagram := &layers.UDP{SrcPort: layers.UDPPort(from), DstPort: layers.UDPPort(to)}
	return f.overIP(f.To, layers.IPProtocolUDP, datagram, gopacket.Payload(mark))
}

// selfChecked is a header whose checksum covers nothing of the IP header.
type selfChecked struct{ gopacket.Payload }

func (selfChecked) SetNetworkLayerForChecksum(gopacket.NetworkLayer) error { return nil }

// sctp returns an INIT, which conntrack takes for a new association (RFC 9260,
// 3.3.2). The mark is in a parameter of a type that receivers skip.
func (f Frame) sctp(mark []byte) []byte {
	be := binary.BigEndian
	packet := be.AppendUint16(be.AppendUint16(nil, cmp.Or(f.SrcPort, freshPort())), cmp.Or(f.DstPort, discardPort))
	packet = append(packet, make([]byte, 8)...) // the verification tag and the checksum
	const chunkInit, skipped, fixedSize = 0x0100, 0x8fff, 24
	for _, word := range []int{chunkInit, fixedSize + len(mark), 0, 1, 0, 4096, 1, 1, 0, 1, skipped, 4 + len(mark)} {
		packet = be.AppendUint16(packet, uint16(word))
	}
	packet = append(append(packet, mark...), make([]byte, -len(mark)&3)...)
	binary.LittleEndian.PutUint32(packet[8:], crc32.Checksum(packet, crc32.MakeTable(crc32.Castagnoli)))
	return packet
}

func (f Frame) arp(mark []byte) []gopacket.SerializableLayer {
	arp := &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: layers.ARPRequest,
		SourceHwAddress: f.Claim, SourceProtAddress: f.From.AsSlice(),
		DstHwAddress: make([]byte, 6), DstProtAddress: f.To.AsSlice(),
	}
	ethernet := f.ethernet(layers.EthernetTypeARP, f.To)
	if f.Kind == "arp-reply" {
		arp.Operation, arp.DstHwAddress = layers.ARPReply, ethernet.DstMAC
	}
	if f.Kind == "rarp" { // RFC 903
		const ethTypeRARP, requestReverse = 0x8035, 3
		ethernet.EthernetType, arp.Operation, arp.DstHwAddress = ethTypeRARP, requestReverse, f.Claim
	}
	return []gopacket.SerializableLayer{ethernet, arp, gopacket.Payload(mark)}
}

func (f Frame) neighbourDiscovery(mark []byte) []gopacket.SerializableLayer {
	f.TTL = cmp.Or(f.TTL, 255)
	options := layers.ICMPv6Options{{Type: layers.ICMPv6OptSourceAddress, Data: f.Claim}}
	if mark != nil {
		options = append(options, layers.ICMPv6Option{Type: nonceOption, Data: mark})
	}
	if f.Kind == "na" {
		const override = 0x20
		options[0].Type = layers.ICMPv6OptTargetAddress
		header := &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeNeighborAdvertisement, 0)}
		body := &layers.ICMPv6NeighborAdvertisement{Flags: override, TargetAddress: f.From.AsSlice(), Options: options}
		return f.overIP(f.To, layers.IPProtocolICMPv6, header, body)
	}
	group, target := netip.MustParseAddr("ff02::1:ff00:0").As16(), f.To.AsSlice() // RFC 4291, 2.7.1
	copy(group[13:], target[13:])
	header := &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(layers.ICMPv6TypeNeighborSolicitation, 0)}
	body := &layers.ICMPv6NeighborSolicitation{TargetAddress: target, Options: options}
	return f.overIP(netip.AddrFrom16(group), layers.IPProtocolICMPv6, header, body)
}
