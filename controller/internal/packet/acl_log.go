package packet

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/internal/lang"
)

// ACLLog writes the lines of the log action. Programs parse them, so they are
// those of OVN, and describe the packet as ovs-fields(7) does.
type ACLLog struct{}

func (ACLLog) tick(time.Time) time.Time { return time.Time{} }

func (ACLLog) attach(h *Handlers) {
	log := h.config.Logger.With("module", "acl_log")
	h.handlers[layout.OpcodeLog] = func(r request) error {
		entry, ok := layout.ParseLogEntry(r.arguments)
		if !ok {
			return errors.New("the flow's arguments for log are malformed")
		}
		if len(r.packet) < ethernetHeader {
			return errTruncated
		}
		log.Info(logLine(entry, r.packet))
		return nil
	}
}

func logLine(entry layout.LogEntry, packet []byte) string {
	// A bar would end the line's last field.
	name := strings.ReplaceAll(strconv.Quote(cmp.Or(entry.Name, "<unnamed>")), "|", `\x7c`)
	direction := "from-lport"
	if entry.Pipeline == lang.Egress {
		direction = "to-lport"
	}
	return fmt.Sprintf("name=%s, verdict=%s, severity=%s, direction=%s: %s",
		name, lang.LogVerdicts[entry.Verdict], lang.LogSeverities[entry.Severity], direction, describeFrame(packet))
}

// describeFrame says as much of a malformed packet as its sound headers do.
func describeFrame(packet []byte) string {
	be := binary.BigEndian
	kind, payload, tag := layers.EthernetType(be.Uint16(packet[12:])), packet[ethernetHeader:], "vlan_tci=0x0000"
	if (kind == layers.EthernetTypeDot1Q || kind == layers.EthernetTypeQinQ) && len(payload) >= vlanHeader {
		tci := be.Uint16(payload)
		tag = fmt.Sprintf("dl_vlan=%d,dl_vlan_pcp=%d,vlan_tci1=0x0000", tci&0xfff, tci>>13)
		kind, payload = layers.EthernetType(be.Uint16(payload[2:])), payload[vlanHeader:]
	}
	link := fmt.Sprintf("%s,dl_src=%s,dl_dst=%s", tag, net.HardwareAddr(packet[6:12]), net.HardwareAddr(packet[:6]))
	if f, err := decode(packet); err == nil {
		return f.describe(link)
	}
	const arpLength, etherTypeRARP = 28, 0x8035
	if name := map[layers.EthernetType]string{layers.EthernetTypeARP: "arp", etherTypeRARP: "rarp"}[kind]; name != "" && len(payload) >= arpLength {
		return fmt.Sprintf("%s,%s,arp_spa=%s,arp_tpa=%s,arp_op=%d,arp_sha=%s,arp_tha=%s", name, link,
			netip.AddrFrom4([4]byte(payload[14:])), netip.AddrFrom4([4]byte(payload[24:])), be.Uint16(payload[6:]),
			net.HardwareAddr(payload[8:14]), net.HardwareAddr(payload[18:24]))
	}
	return fmt.Sprintf("%s,dl_type=0x%04x", link, uint16(kind))
}

var (
	ipv4Names = map[layers.IPProtocol]string{layers.IPProtocolICMPv4: "icmp", layers.IPProtocolTCP: "tcp", layers.IPProtocolUDP: "udp", layers.IPProtocolSCTP: "sctp"}
	ipv6Names = map[layers.IPProtocol]string{layers.IPProtocolICMPv6: "icmp6", layers.IPProtocolTCP: "tcp6", layers.IPProtocolUDP: "udp6", layers.IPProtocolSCTP: "sctp6"}

	tcpFlagNames = []string{"fin", "syn", "rst", "psh", "ack", "urg", "ece", "cwr", "ns"}
)

func (f frame) describe(link string) string {
	name, family, ttl := ipv4Names[f.protocol], "ip", f.datagram[8]
	network := fmt.Sprintf("nw_src=%s,nw_dst=%s", f.src, f.dst)
	if f.src.Is6() {
		name, family, ttl = ipv6Names[f.protocol], "ipv6", f.datagram[7]
		network = fmt.Sprintf("ipv6_src=%s,ipv6_dst=%s,ipv6_label=0x%05x", f.src, f.dst, binary.BigEndian.Uint32(f.datagram)&0xfffff)
	}
	if name == "" {
		network += fmt.Sprintf(",nw_proto=%d", f.protocol)
	}
	return fmt.Sprintf("%s,%s,%s,nw_tos=%d,nw_ecn=%d,nw_ttl=%d,nw_frag=%s%s",
		cmp.Or(name, family), link, network, f.class&^3, f.class&3, ttl, f.fragment(), f.describeTransport(name))
}

func (f frame) fragment() string {
	const moreFragments4, fragmentHeader = 0x20, byte(layers.IPProtocolIPv6Fragment)
	switch d := f.datagram; {
	case f.laterFragment:
		return "later"
	case f.src.Is4() && d[6]&moreFragments4 != 0:
		return "first"
	case f.src.Is6() && d[6] == fragmentHeader && d[ipv6Header+3]&1 != 0:
		return "first"
	}
	return "no"
}

func (f frame) describeTransport(name string) string {
	if name == "" || f.laterFragment {
		return ""
	}
	var header [14]byte // what is cut short reads as zeros
	copy(header[:], f.transport)
	if strings.HasPrefix(name, "icmp") {
		return fmt.Sprintf(",icmp_type=%d,icmp_code=%d", header[0], header[1])
	}
	be := binary.BigEndian
	ports := fmt.Sprintf(",tp_src=%d,tp_dst=%d", be.Uint16(header[:]), be.Uint16(header[2:]))
	if f.protocol != layers.IPProtocolTCP {
		return ports
	}
	var flags []string
	for bit, flag := range tcpFlagNames {
		if be.Uint16(header[12:])>>bit&1 != 0 {
			flags = append(flags, flag)
		}
	}
	return ports + ",tcp_flags=" + cmp.Or(strings.Join(flags, "|"), "0")
}
