package packet

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/openflow"
)

// Compose builds a frame that has the headers which a match tests, with zeros
// where it tests nothing. It refuses a match on what no header holds.
func Compose(m openflow.Match) ([]byte, error) {
	c := &composer{rest: m}
	f := frame{ethSrc: c.take(openflow.EthSrc).MAC(), ethDst: c.take(openflow.EthDst).MAC()}
	const vlanPresent = 0x1000
	if tci := uint16(c.take(openflow.VLANTCI).Lo); tci != 0 {
		f.tags = binary.BigEndian.AppendUint16([]byte{0x81, 0}, tci&^vlanPresent)
	}
	kind := layers.EthernetType(c.take(openflow.EthType).Lo)
	var stack []gopacket.SerializableLayer
	switch kind {
	case layers.EthernetTypeARP:
		stack = append(stack, c.arp())
	case layers.EthernetTypeIPv4, layers.EthernetTypeIPv6:
		header, protocol := c.network(kind)
		stack = c.transport(protocol)
		if transport, ok := stack[0].(pseudoHeaderUser); ok {
			if err := transport.SetNetworkLayerForChecksum(header); err != nil {
				return nil, err
			}
		}
		stack = slices.Insert(stack, 0, gopacket.SerializableLayer(header))
	}
	if !c.rest.IsZero() {
		return nil, fmt.Errorf("its headers cannot hold %v", c.rest)
	}
	return f.ethernet(kind, stack...)
}

// A composer keeps the part of a match that is not yet in a header.
type composer struct{ rest openflow.Match }

func (c *composer) take(f openflow.Field) openflow.Value {
	value, _ := c.rest.Get(f)
	c.rest = c.rest.Without(f)
	return value
}

func (c *composer) uint8(f openflow.Field) uint8   { return uint8(c.take(f).Lo) }
func (c *composer) uint16(f openflow.Field) uint16 { return uint16(c.take(f).Lo) }

func (c *composer) mac(f openflow.Field) []byte {
	mac := c.take(f).MAC()
	return mac[:]
}

func (c *composer) arp() *layers.ARP {
	return &layers.ARP{
		AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: c.uint16(openflow.ARPOp),
		SourceHwAddress: c.mac(openflow.ARPSHA), SourceProtAddress: c.take(openflow.ARPSPA).IPv4().AsSlice(),
		DstHwAddress: c.mac(openflow.ARPTHA), DstProtAddress: c.take(openflow.ARPTPA).IPv4().AsSlice(),
	}
}

type networkHeader interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func (c *composer) network(kind layers.EthernetType) (networkHeader, layers.IPProtocol) {
	protocol, ttl := layers.IPProtocol(c.uint8(openflow.IPProto)), c.uint8(openflow.IPTTL)
	class := c.uint8(openflow.IPDSCP)<<2 | c.uint8(openflow.IPECN)
	if fragment, _ := c.rest.Get(openflow.IPFrag); fragment.IsZero() {
		c.take(openflow.IPFrag)
	}
	if kind == layers.EthernetTypeIPv4 {
		return &layers.IPv4{
			Version: 4, TOS: class, TTL: ttl, Protocol: protocol,
			SrcIP: c.take(openflow.IPv4Src).IPv4().AsSlice(), DstIP: c.take(openflow.IPv4Dst).IPv4().AsSlice(),
		}, protocol
	}
	return &layers.IPv6{
		Version: 6, TrafficClass: class, FlowLabel: uint32(c.take(openflow.IPv6Label).Lo), HopLimit: ttl, NextHeader: protocol,
		SrcIP: c.take(openflow.IPv6Src).IPv6().AsSlice(), DstIP: c.take(openflow.IPv6Dst).IPv6().AsSlice(),
	}, protocol
}

// transport returns at least one layer.
func (c *composer) transport(protocol layers.IPProtocol) []gopacket.SerializableLayer {
	var header gopacket.SerializableLayer = gopacket.Payload{}
	switch protocol {
	case layers.IPProtocolTCP:
		flags := c.uint16(openflow.TCPFlags)
		has := func(bit int) bool { return flags>>bit&1 != 0 }
		header = &layers.TCP{
			SrcPort: layers.TCPPort(c.uint16(openflow.TCPSrc)), DstPort: layers.TCPPort(c.uint16(openflow.TCPDst)),
			FIN: has(0), SYN: has(1), RST: has(2), PSH: has(3), ACK: has(4), URG: has(5), ECE: has(6), CWR: has(7), NS: has(8),
		}
	case layers.IPProtocolUDP:
		header = &layers.UDP{SrcPort: layers.UDPPort(c.uint16(openflow.UDPSrc)), DstPort: layers.UDPPort(c.uint16(openflow.UDPDst))}
	case layers.IPProtocolSCTP:
		header = &layers.SCTP{SrcPort: layers.SCTPPort(c.uint16(openflow.SCTPSrc)), DstPort: layers.SCTPPort(c.uint16(openflow.SCTPDst))}
	case layers.IPProtocolICMPv4:
		header = &layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(c.uint8(openflow.ICMPv4Type), c.uint8(openflow.ICMPv4Code))}
	case layers.IPProtocolICMPv6:
		kind := layers.CreateICMPv6TypeCode(c.uint8(openflow.ICMPv6Type), c.uint8(openflow.ICMPv6Code))
		return []gopacket.SerializableLayer{&layers.ICMPv6{TypeCode: kind}, c.icmp6Body(kind.Type())}
	}
	return []gopacket.SerializableLayer{header}
}

// icmp6Body follows RFC 4861, 4.3, 4.4 and 4.6.1, for neighbour discovery.
func (c *composer) icmp6Body(kind uint8) gopacket.Payload {
	body := make([]byte, 4)
	if kind != layers.ICMPv6TypeNeighborSolicitation && kind != layers.ICMPv6TypeNeighborAdvertisement {
		return body
	}
	body = append(body, c.take(openflow.NDTarget).IPv6().AsSlice()...)
	for i, f := range []openflow.Field{openflow.NDSLL, openflow.NDTLL} {
		if _, mask := c.rest.Get(f); !mask.IsZero() {
			body = append(append(body, byte(i+1), 1), c.mac(f)...)
		}
	}
	return body
}
