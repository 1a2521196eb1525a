package packet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"ovngo/controller/internal/layout"
)

func between(src, dst string) frame {
	return frame{ethSrc: [6]byte{2, 5: 0xa}, ethDst: [6]byte{2, 5: 0xb}, src: netip.MustParseAddr(src), dst: netip.MustParseAddr(dst)}
}

var v4, v6 = between("10.0.0.1", "10.0.0.2"), between("fd00::1", "fd00::1:2")

func (f frame) carrying(protocol layers.IPProtocol, stack ...gopacket.SerializableLayer) []byte {
	packet, err := f.ip(protocol, stack...)
	if err != nil {
		panic(err)
	}
	return packet
}

func (f frame) udp(size int) []byte {
	return f.carrying(layers.IPProtocolUDP, &layers.UDP{SrcPort: 1000, DstPort: 2000}, make(gopacket.Payload, size))
}

func (f frame) tcp(header layers.TCP, size int) []byte {
	header.SrcPort, header.DstPort, header.Seq, header.Ack = 1000, 2000, 50, 70
	return f.carrying(layers.IPProtocolTCP, &header, make(gopacket.Payload, size))
}

func (f frame) sctp(chunk ...byte) []byte {
	return f.carrying(layers.IPProtocolSCTP, &layers.SCTP{SrcPort: 1000, DstPort: 2000, VerificationTag: 7}, gopacket.Payload(chunk))
}

func (f frame) icmp(kind uint8, rest ...byte) []byte {
	if f.src.Is4() {
		return f.carrying(layers.IPProtocolICMPv4, &layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(kind, 0)})
	}
	return f.carrying(layers.IPProtocolICMPv6, &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(kind, 0)},
		gopacket.Payload(append([]byte{0, 0, 0, 0}, rest...)))
}

func (f frame) solicit(target string) []byte {
	return f.icmp(layers.ICMPv6TypeNeighborSolicitation, netip.MustParseAddr(target).AsSlice()...)
}

func patched(packet []byte, at int, values ...byte) []byte {
	copy(packet[at:], values)
	return packet
}

// describe decodes a reply, and checks its checksums.
func describe(t *testing.T, data []byte) string {
	packet := gopacket.NewPacket(data, layers.LayerTypeEthernet, gopacket.Default)
	var words []string
	say := func(format string, args ...any) { words = append(words, fmt.Sprintf(format, args...)) }
	for _, layer := range packet.Layers() {
		if l, ok := layer.(pseudoHeaderUser); ok {
			require.NoError(t, l.SetNetworkLayerForChecksum(packet.NetworkLayer()))
		}
		if l, ok := layer.(gopacket.LayerWithChecksum); ok && layer.LayerType() != layers.LayerTypeSCTP {
			err, result := l.VerifyChecksum()
			require.True(t, err == nil && result.Valid, "checksum of %v", layer.LayerType())
		}
		switch l := layer.(type) {
		case *layers.Ethernet:
			say("%x>%x", []byte(l.SrcMAC), []byte(l.DstMAC))
		case *layers.Dot1Q:
			say("vlan %d", l.VLANIdentifier)
		case *layers.ARP:
			say("arp %d %x %v>%v", l.Operation, l.SourceHwAddress, net.IP(l.SourceProtAddress), net.IP(l.DstProtAddress))
		case *layers.IPv4:
			say("%v>%v ttl %d", l.SrcIP, l.DstIP, l.TTL)
		case *layers.IPv6:
			say("%v>%v ttl %d", l.SrcIP, l.DstIP, l.HopLimit)
		case *layers.ICMPv4:
			say("icmp %d/%d +%d", l.TypeCode.Type(), l.TypeCode.Code(), len(l.Payload))
		case *layers.ICMPv6:
			say("icmp %d/%d +%d", l.TypeCode.Type(), l.TypeCode.Code(), len(l.Payload)-4)
		case *layers.ICMPv6NeighborSolicitation:
			say("%v %v", l.TargetAddress, l.Options)
		case *layers.ICMPv6NeighborAdvertisement:
			say("%#x %v %v", l.Flags, l.TargetAddress, l.Options)
		case *layers.TCP:
			say("tcp %d>%d flags %#x seq %d ack %d", l.SrcPort, l.DstPort, l.Contents[13], l.Seq, l.Ack)
		case *layers.SCTP:
			sum := crc32.Checksum(slices.Concat(l.Contents[:8], make([]byte, 4), l.Payload), crc32.MakeTable(crc32.Castagnoli))
			require.Equal(t, sum, binary.LittleEndian.Uint32(l.Contents[8:]))
			say("sctp %d>%d tag %d %x", l.SrcPort, l.DstPort, l.VerificationTag, l.Payload)
		}
	}
	return strings.Join(words, " ")
}

type exchange struct {
	name   string
	opcode layout.Opcode
	in     []byte
	want   string // the reply, an error, or nothing
}

func exchanges() []exchange {
	const (
		ab, ba       = "02000000000a>02000000000b ", "02000000000b>02000000000a "
		out4, back4  = ab + "10.0.0.1>10.0.0.2 ttl 255 ", ba + "10.0.0.2>10.0.0.1 ttl 255 "
		out6, back6  = ab + "fd00::1>fd00::1:2 ttl 255 ", ba + "fd00::1:2>fd00::1 ttl 255 "
		targetOption = " fd00::9 [ICMPv6Option(TargetAddress:02:00:00:00:00:0b)]"
	)
	tagged := v4
	tagged.tags = []byte{0x88, 0xa8, 0, 5, 0x81, 0, 0, 6}
	fragment6 := func(offset byte) []byte {
		return v6.carrying(layers.IPProtocolIPv6Fragment, gopacket.Payload{17, 0, 0, offset, 0, 0, 0, 1}, make(gopacket.Payload, 8))
	}
	return []exchange{
		{"arp", layout.OpcodeARP, v4.udp(0), ab + "arp 1 02000000000a 10.0.0.1>10.0.0.2"},
		{"arp keeps tags", layout.OpcodeARP, tagged.udp(0), ab + "vlan 5 vlan 6 arp 1 02000000000a 10.0.0.1>10.0.0.2"},
		{"arp for IPv6", layout.OpcodeARP, v6.udp(0), ab + "arp 1 02000000000a 0.0.0.0>10.0.0.254"},
		{"solicitation", layout.OpcodeNDNS, v6.udp(0), "02000000000a>3333ff010002 fe80::ff:fe00:a>ff02::1:ff01:2 ttl 255 icmp 135/0 +24 " +
			"fd00::1:2 [ICMPv6Option(SourceAddress:02:00:00:00:00:0a)]"},
		{"advertisement", layout.OpcodeNDNA, v6.solicit("fd00::9"), ba + "fd00::9>fd00::1 ttl 255 icmp 136/0 +24 0x60" + targetOption},
		{"from a router", layout.OpcodeNDNARouter, v6.solicit("fd00::9"), ba + "fd00::9>fd00::1 ttl 255 icmp 136/0 +24 0xe0" + targetOption},
		{"duplicate address", layout.OpcodeNDNA, between("::", "ff02::1:ff00:9").solicit("fd00::9"),
			"02000000000b>333300000001 fd00::9>ff02::1 ttl 255 icmp 136/0 +24 0x20" + targetOption},
		{"no target", layout.OpcodeNDNA, v6.icmp(135), errTruncated.Error()},

		{"icmp4 quotes no padding", layout.OpcodeICMP, append(v4.udp(1), 0, 0, 0), out4 + "icmp 3/1 +29"},
		{"icmp4 fits in 576", layout.OpcodeICMP4Error, v4.udp(1400), out4 + "icmp 3/1 +548"},
		{"icmp6 fits in 1280", layout.OpcodeICMP, v6.udp(1400), out6 + "icmp 1/1 +1232"},
		{"too big for a group", layout.OpcodeICMP6Error, between("fd00::1", "ff05::1").udp(0), ab + "fd00::1>ff05::1 ttl 255 icmp 1/1 +48"},
		{"no error for a group", layout.OpcodeICMP, between("10.0.0.1", "224.0.0.1").udp(0), ""},
		{"no error for nobody", layout.OpcodeReject, between("0.0.0.0", "10.0.0.2").udp(0), ""},
		{"no error for a link broadcast", layout.OpcodeReject, patched(v4.udp(0), 0, 0xff), ""},
		{"no error for an error", layout.OpcodeReject, v4.icmp(3), ""},
		{"no error for an IPv6 error", layout.OpcodeReject, v6.icmp(1), ""},
		{"no error for a later fragment", layout.OpcodeReject, patched(v4.tcp(layers.TCP{}, 0), 20, 0, 1), ""},
		{"no error for a later IPv6 fragment", layout.OpcodeReject, fragment6(8), ""},

		{"reject a first fragment", layout.OpcodeReject, fragment6(1), back6 + "icmp 1/4 +56"},
		{"reject udp", layout.OpcodeReject, v4.udp(0), back4 + "icmp 3/3 +28"},
		{"reject ping", layout.OpcodeReject, v4.icmp(8), back4 + "icmp 3/1 +28"},
		{"reject ping6", layout.OpcodeReject, v6.icmp(128), back6 + "icmp 1/1 +48"},
		{"reject syn", layout.OpcodeReject, v4.tcp(layers.TCP{SYN: true}, 0), back4 + "tcp 2000>1000 flags 0x14 seq 0 ack 51"},
		{"reject arp", layout.OpcodeReject, patched(v4.udp(0), 12, 8, 6), errProtocol.Error()},
		{"cut short", layout.OpcodeReject, v6.udp(10)[:60], errTruncated.Error()},

		{"reset data", layout.OpcodeTCPReset, v6.tcp(layers.TCP{FIN: true}, 9), out6 + "tcp 2000>1000 flags 0x14 seq 0 ack 60"},
		{"reset ack", layout.OpcodeTCPReset, v4.tcp(layers.TCP{ACK: true}, 9), out4 + "tcp 2000>1000 flags 0x4 seq 70 ack 0"},
		{"no reset for a reset", layout.OpcodeTCPReset, v4.tcp(layers.TCP{RST: true}, 0), ""},
		{"abort init", layout.OpcodeReject, v4.sctp(1, 0, 0, 8, 0, 0, 0, 9), back4 + "sctp 2000>1000 tag 9 06000004"},
		{"abort data", layout.OpcodeSCTPAbort, v6.sctp(0, 0, 0, 4), out6 + "sctp 2000>1000 tag 7 06010004"},
		{"no abort for an abort", layout.OpcodeSCTPAbort, v4.sctp(6, 0, 0, 4), ""},
	}
}

func TestReplies(t *testing.T) {
	for _, e := range exchanges() {
		t.Run(e.name, func(t *testing.T) {
			r := newRig()
			got := ""
			if err := r.handlers[e.opcode](newRequest(e.opcode, 1, e.in)); err != nil {
				got = err.Error()
			}
			for _, out := range r.sent {
				got += describe(t, out.Packet)
			}
			require.Equal(t, e.want, got)
		})
	}
}

func TestErrorQuotesTheOriginal(t *testing.T) {
	for _, in := range [][]byte{v4.udp(5), v6.udp(5)} {
		f, err := decode(in)
		require.NoError(t, err)
		out, err := reject(f)
		require.NoError(t, err)
		require.True(t, bytes.HasSuffix(out, in[ethernetHeader:]))
	}
}

// FuzzHandlers gives each packet to every handler, outside the recover of Run.
func FuzzHandlers(f *testing.F) {
	for _, e := range exchanges() {
		f.Add(e.in)
	}
	f.Fuzz(func(t *testing.T, in []byte) {
		r, original := newRig(), slices.Clone(in)
		for opcode, handle := range r.handlers {
			_ = handle(newRequest(opcode, 1, in))
		}
		require.Equal(t, original, in, "a held packet must not change")
		for _, out := range r.sent {
			if _, err := decode(out.Packet); err != nil {
				require.ErrorIs(t, err, errProtocol, "only an ARP request is not IP")
			}
			require.LessOrEqual(t, len(out.Packet), len(in)+72)
		}
	})
}
