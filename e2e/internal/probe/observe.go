package probe

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"net"
	"sync/atomic"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"ovngo/e2e/internal/bed"
)

// These probes send crafted frames, and look at what becomes of them in more detail than Send.

// BurstSize is how many frames a burst has. They fit in a socket's buffer.
const BurstSize = 40

// Burst sends frames as fast as it can, and counts all that reach a station,
// be they copies or answers. After the first, or after all if wantAll, linger
// waits for the rest. The outcome is "all", "few" for at most half, "most", or Silence.
func (s *Station) Burst(ctx context.Context, frame Frame, hearer *Station, wantAll bool, linger func()) (string, error) {
	frame.SrcPort = freshPort()
	var packets [BurstSize][]byte
	for i := range packets {
		var err error
		if packets[i], err = s.buildInBurst(frame, i); err != nil {
			return "", err
		}
	}
	var heard atomic.Int32
	enough := make(chan struct{})
	defer hearer.watch(nil)
	hearer.watch(func(arrived []byte) {
		if isChatter(arrived) {
			return
		}
		if n := heard.Add(1); wantAll && n == BurstSize || !wantAll && n == 1 {
			close(enough)
		}
	})
	for _, packet := range packets {
		if _, err := s.wire.Write(packet); err != nil {
			return "", err
		}
	}
	select {
	case <-enough:
		linger()
	case <-ctx.Done():
		return Silence, nil
	}
	switch n := heard.Load(); {
	case n >= BurstSize:
		return "all", nil
	case n <= BurstSize/2:
		return "few", nil
	}
	return "most", nil
}

// buildInBurst also knows the requests that a controller serves.
func (s *Station) buildInBurst(f Frame, n int) (packet []byte, err error) {
	const padding = 200 // makes a burst some 80 kbit
	switch f.Kind {
	case "dhcp":
		packet, _, err = s.buildDHCP(DHCPRequest{Frame: Frame{Kind: "discover", To: f.To}})
		return packet, err
	case "dhcp6":
		packet, _, err = s.buildDHCPv6(DHCPRequest{Frame: Frame{Kind: "solicit", To: f.To}})
		return packet, err
	case "dns":
		return s.buildQuery(f, "burst.test")
	case "rs":
		return s.buildSolicitation(s.linkLocal(), f.To)
	case "igmp":
		return s.buildReport(f.To)
	case "arp-reply", "ns": // each is news to a router, however soon it learns
		f.Claim = net.HardwareAddr{2, 0xbb, 0, 0, 0, byte(n)}
	}
	return s.build(f, bytes.Repeat([]byte{0}, padding+6))
}

// isChatter knows what guests send of their own accord.
func isChatter(frame []byte) bool {
	kind := layers.ICMPv6TypeCode(kindOf(frame)).Type()
	return kind == layers.ICMPv6TypeRouterSolicitation || kind == layers.ICMPv6TypeMLDv2MulticastListenerReportMessageV2
}

// overhear sends a packet, if there is one, and returns the first outcome that judge finds in a frame at hearer.
func (s *Station) overhear(ctx context.Context, packet []byte, hearer *Station, judge func(arrived []byte) string) (string, error) {
	outcomes := make(chan string, 1)
	defer hearer.watch(nil)
	hearer.watch(func(arrived []byte) {
		if outcome := judge(arrived); outcome != Silence && len(outcomes) == 0 {
			outcomes <- outcome
		}
	})
	if packet != nil {
		if _, err := s.wire.Write(packet); err != nil {
			return "", err
		}
	}
	select {
	case outcome := <-outcomes:
		return outcome, nil
	case <-ctx.Done():
		return Silence, nil
	}
}

func (s *Station) buildMarked(frame Frame) (packet, mark []byte, err error) {
	mark = fmt.Appendf(nil, "probe %08x", serial())
	packet, err = s.build(frame, mark)
	return packet, mark, err
}

// Class sends a frame. The outcome is "dscp N" as it reaches hearer, or Silence.
func (s *Station) Class(ctx context.Context, frame Frame, hearer *Station) (string, error) {
	packet, mark, err := s.buildMarked(frame)
	if err != nil {
		return "", err
	}
	return s.overhear(ctx, packet, hearer, func(arrived []byte) string {
		if isCopy(arrived, packet, mark) {
			switch ip := decode(arrived).NetworkLayer().(type) {
			case *layers.IPv4:
				return fmt.Sprint("dscp ", ip.TOS>>2)
			case *layers.IPv6:
				return fmt.Sprint("dscp ", ip.TrafficClass>>2)
			}
		}
		return Silence
	})
}

// Initiate sends an SCTP INIT. The outcome is "aborted" for an ABORT that has
// its tag (RFC 9260, 8.4), or Silence.
func (s *Station) Initiate(ctx context.Context, frame Frame) (string, error) {
	frame.From, frame.EthSrc, frame.TTL = s.address(frame.To), s.MAC, 64
	tag, port := serial(), freshPort()
	const window, streams, firstTSN = 1500, 1<<16 | 1, 1
	chunk := []byte{byte(layers.SCTPChunkTypeInit), 0, 0, 20}
	for _, word := range []uint32{tag, window, streams, firstTSN} {
		chunk = binary.BigEndian.AppendUint32(chunk, word)
	}
	header := ownChecksum{&layers.SCTP{SrcPort: layers.SCTPPort(port), DstPort: layers.SCTPPort(frame.DstPort)}}
	buffer, options := gopacket.NewSerializeBuffer(), gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(buffer, options, frame.overIP(frame.To, layers.IPProtocolSCTP, header, gopacket.Payload(chunk))...); err != nil {
		return "", err
	}
	return s.overhear(ctx, buffer.Bytes(), s, func(arrived []byte) string {
		answer, ok := decode(arrived).TransportLayer().(*layers.SCTP)
		if ok && answer.VerificationTag == tag && uint16(answer.DstPort) == port && bytes.HasPrefix(answer.Payload, []byte{byte(layers.SCTPChunkTypeAbort)}) {
			return "aborted"
		}
		return Silence
	})
}

// ownChecksum is a header whose checksum does not cover the IP addresses.
type ownChecksum struct{ gopacket.SerializableLayer }

func (ownChecksum) SetNetworkLayerForChecksum(gopacket.NetworkLayer) error { return nil }

// A Collector is a socket to which a switch reports packets.
type Collector struct {
	network, address string
	// judge returns the outcome if a report is of the packet.
	judge func(report, packet, mark []byte) string
}

var (
	// MirrorSink4 and MirrorSink6 say "gre key N" or "erspan index N".
	MirrorSink4 = Collector{"ip4:47", "0.0.0.0", judgeMirrored}
	MirrorSink6 = Collector{"ip6:47", "::", judgeMirrored}
	// IPFIXCollector says "domain N datapath N point HEX".
	IPFIXCollector = Collector{"udp4", "127.0.0.1:4739", judgeSample}
)

// Report sends a frame, and waits for a collector in a namespace to be told of it.
func (s *Station) Report(ctx context.Context, frame Frame, c Collector, at *bed.Namespace) (string, error) {
	packet, mark, err := s.buildMarked(frame)
	if err != nil {
		return "", err
	}
	socket, err := bind(at, c.network, c.address)
	if err != nil {
		return "", err
	}
	defer func() { _ = socket.Close() }()
	defer interrupt(ctx, socket)()
	if _, err := s.wire.Write(packet); err != nil {
		return "", err
	}
	for buffer := make([]byte, bed.MaxFrame); ; {
		n, _, err := socket.ReadFrom(buffer)
		if err != nil {
			return outcomeOf(ctx, err)
		}
		if outcome := c.judge(buffer[:n], packet, mark); outcome != Silence {
			return outcome, nil
		}
	}
}

func judgeMirrored(report, packet, _ []byte) string {
	if !bytes.HasSuffix(report, packet) {
		return Silence
	}
	decoded := gopacket.NewPacket(report, layers.LayerTypeGRE, gopacket.Default)
	if erspan, ok := decoded.Layer(layers.LayerTypeERSPANII).(*layers.ERSPANII); ok {
		return fmt.Sprint("erspan index ", erspan.Index)
	}
	if gre, ok := decoded.Layer(layers.LayerTypeGRE).(*layers.GRE); ok {
		return fmt.Sprint("gre key ", gre.Key)
	}
	return Silence
}

// judgeSample knows a record (RFC 7011, 3.1) by the frame's ports. Open vSwitch starts it with the observation point.
func judgeSample(report, packet, mark []byte) string {
	const domainAt, recordAt, udpHeader = 12, 20, 8
	ports := packet[bytes.Index(packet, mark)-udpHeader:][:4]
	if len(report) < recordAt+4 || !bytes.Contains(report[recordAt:], ports) {
		return Silence
	}
	domain := binary.BigEndian.Uint32(report[domainAt:])
	return fmt.Sprintf("domain %d datapath %d point %x", domain>>24, domain&(1<<24-1), report[recordAt:][:4])
}
