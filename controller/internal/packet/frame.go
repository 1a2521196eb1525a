package packet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// A frame is an IP packet in Ethernet, decoded as far as its transport header.
// A builder edits the addresses of its own copy, and calls ip or ethernet for a
// packet that has them.
type frame struct {
	ethDst, ethSrc [6]byte
	tags           []byte // VLAN headers
	src, dst       netip.Addr
	class          uint8 // DSCP and ECN
	protocol       layers.IPProtocol
	laterFragment  bool
	datagram       []byte // from the IP header on, without Ethernet's padding
	transport      []byte
}

const (
	ethernetHeader = 14
	vlanHeader     = 4
	ipv4Header     = 20
	ipv6Header     = 40
	maxTTL         = 255
)

var (
	errTruncated = errors.New("the packet is cut short")
	errProtocol  = errors.New("the packet is not of the protocol that the action needs")
)

func decode(packet []byte) (f frame, err error) {
	if len(packet) < ethernetHeader {
		return f, errTruncated
	}
	f.ethDst, f.ethSrc = [6]byte(packet), [6]byte(packet[6:])
	for at := 12; at+2 <= len(packet); at += vlanHeader {
		f.tags = packet[12:at]
		switch layers.EthernetType(binary.BigEndian.Uint16(packet[at:])) {
		case layers.EthernetTypeDot1Q, layers.EthernetTypeQinQ:
		case layers.EthernetTypeIPv4:
			err = f.decodeIPv4(packet[at+2:])
			return f, err
		case layers.EthernetTypeIPv6:
			err = f.decodeIPv6(packet[at+2:])
			return f, err
		default:
			return f, errProtocol
		}
	}
	return f, errTruncated
}

func (f *frame) decodeIPv4(data []byte) error {
	var ip layers.IPv4
	if err := ip.DecodeFromBytes(data, gopacket.NilDecodeFeedback); err != nil {
		return fmt.Errorf("IPv4: %w", err)
	}
	if int(ip.Length) > len(data) {
		return errTruncated
	}
	f.src, f.dst = netip.AddrFrom4([4]byte(ip.SrcIP)), netip.AddrFrom4([4]byte(ip.DstIP))
	f.class, f.protocol, f.laterFragment = ip.TOS, ip.Protocol, ip.FragOffset != 0
	f.datagram, f.transport = data[:ip.Length], ip.Payload
	return nil
}

// decodeIPv6 walks the extension headers (RFC 8200, 4) itself: gopacket's
// decoder judges their options, where a router only steps over them.
func (f *frame) decodeIPv6(data []byte) error {
	if len(data) < ipv6Header {
		return errTruncated
	}
	end := ipv6Header + int(binary.BigEndian.Uint16(data[4:]))
	if end > len(data) {
		return errTruncated
	}
	f.src, f.dst = netip.AddrFrom16([16]byte(data[8:])), netip.AddrFrom16([16]byte(data[24:]))
	f.class, f.protocol = data[0]<<4|data[1]>>4, layers.IPProtocol(data[6])
	f.datagram, f.transport = data[:end], data[ipv6Header:end]
	for !f.laterFragment && slices.Contains(extensionHeaders, f.protocol) {
		if len(f.transport) < 8 {
			return errTruncated
		}
		length := 8 * (int(f.transport[1]) + 1)
		switch f.protocol {
		case layers.IPProtocolIPv6Fragment:
			length, f.laterFragment = 8, binary.BigEndian.Uint16(f.transport[2:])>>3 != 0
		case layers.IPProtocolAH:
			length = 4 * (int(f.transport[1]) + 2)
		}
		if length > len(f.transport) {
			return errTruncated
		}
		f.protocol, f.transport = layers.IPProtocol(f.transport[0]), f.transport[length:]
	}
	return nil
}

var extensionHeaders = []layers.IPProtocol{
	layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Fragment,
	layers.IPProtocolAH, layers.IPProtocolIPv6Destination,
}

// reversed swaps the Ethernet addresses and the IP addresses.
func (f frame) reversed() frame {
	f.ethSrc, f.ethDst, f.src, f.dst = f.ethDst, f.ethSrc, f.dst, f.src
	return f
}

func isUnicast(a netip.Addr) bool {
	return !a.IsMulticast() && !a.IsUnspecified() && a != limitedBroadcast
}

func isGroup(mac [6]byte) bool { return mac[0]&1 != 0 }

// betweenHosts reports whether f can be told of an error without a storm or a
// forged source (RFC 1122, 3.2.2; RFC 4443, 2.4).
func (f frame) betweenHosts() bool { return isUnicast(f.src) && isUnicast(f.dst) && !isGroup(f.ethDst) }

// ethernet puts f's Ethernet addresses and VLAN tags in front of the layers.
func (f frame) ethernet(kind layers.EthernetType, stack ...gopacket.SerializableLayer) ([]byte, error) {
	payload := gopacket.NewSerializeBuffer()
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(payload, options, stack...); err != nil {
		return nil, err
	}
	return slices.Concat(f.ethDst[:], f.ethSrc[:], f.tags, []byte{byte(kind >> 8), byte(kind)}, payload.Bytes()), nil
}

// pseudoHeaderUser is a transport header whose checksum covers the IP addresses.
type pseudoHeaderUser interface {
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

// ip returns a packet with f's addresses and class, and the layers as its payload.
func (f frame) ip(protocol layers.IPProtocol, stack ...gopacket.SerializableLayer) ([]byte, error) {
	var header interface {
		gopacket.NetworkLayer
		gopacket.SerializableLayer
	}
	kind, src, dst := layers.EthernetTypeIPv4, f.src.AsSlice(), f.dst.AsSlice()
	if f.src.Is4() {
		header = &layers.IPv4{Version: 4, TOS: f.class, Flags: layers.IPv4DontFragment, TTL: maxTTL, Protocol: protocol, SrcIP: src, DstIP: dst}
	} else {
		kind = layers.EthernetTypeIPv6
		header = &layers.IPv6{Version: 6, TrafficClass: f.class, HopLimit: maxTTL, NextHeader: protocol, SrcIP: src, DstIP: dst}
	}
	if transport, ok := stack[0].(pseudoHeaderUser); ok {
		if err := transport.SetNetworkLayerForChecksum(header); err != nil {
			return nil, err
		}
	}
	return f.ethernet(kind, append([]gopacket.SerializableLayer{header}, stack...)...)
}
