package packet

import (
	"encoding/binary"
	"net/netip"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
)

// send puts a probe into the egress pipeline of the backend's port, or with
// reset the segment that ends the half-open connection that a probe has made.
func (c *HealthChecker) send(b Backend, p *patient, reset bool) {
	packet, err := probePacket(b, p, reset)
	if err != nil {
		c.h.fault(err)
		return
	}
	c.h.send(packet, openflow.Concat(
		openflow.SetField(layout.Datapath, openflow.Uint(uint64(b.Datapath))),
		openflow.SetField(layout.OutPort, openflow.Uint(uint64(b.Port))),
		openflow.Load(layout.FlagLocalOnly, openflow.Uint(1)),
		openflow.Resubmit(layout.TableLocalOutput)))
}

func probePacket(b Backend, p *patient, reset bool) ([]byte, error) {
	f := frame{ethDst: p.MAC, ethSrc: p.SourceMAC, src: p.Source, dst: b.Address.Addr()}
	if b.Protocol == layers.IPProtocolUDP {
		return f.ip(b.Protocol, &layers.UDP{SrcPort: layers.UDPPort(p.probe.port), DstPort: layers.UDPPort(b.Address.Port())})
	}
	segment := layers.TCP{SrcPort: layers.TCPPort(p.probe.port), DstPort: layers.TCPPort(b.Address.Port()), Seq: p.probe.sequence}
	if reset {
		segment.RST, segment.Seq = true, segment.Seq+1
	} else {
		segment.SYN, segment.Window = true, 0xffff
	}
	return f.ip(b.Protocol, &segment)
}

// A probeAnswer is what a backend says of a probe from a port.
type probeAnswer struct {
	backend      netip.AddrPort
	protocol     layers.IPProtocol
	port         uint16
	acknowledged uint32
	open         bool
}

func readProbeAnswer(packet []byte) (a probeAnswer, err error) {
	const tcpHeader, udpHeader, syn, rst = 20, 8, 0x02, 0x04
	f, err := decode(packet)
	switch in, be := f.transport, binary.BigEndian; {
	case err != nil:
		return a, err
	case f.laterFragment || len(in) < udpHeader:
		return a, errTruncated
	case f.protocol == layers.IPProtocolICMPv4 || f.protocol == layers.IPProtocolICMPv6:
		return readUnreachable(f)
	case f.protocol == layers.IPProtocolUDP:
		return probeAnswer{netip.AddrPortFrom(f.src, be.Uint16(in)), f.protocol, be.Uint16(in[2:]), 0, true}, nil
	case f.protocol == layers.IPProtocolTCP && len(in) >= tcpHeader && in[13]&(syn|rst) != 0:
		return probeAnswer{netip.AddrPortFrom(f.src, be.Uint16(in)), f.protocol, be.Uint16(in[2:]), be.Uint32(in[8:]), in[13]&rst == 0}, nil
	}
	return a, errProtocol
}

// readUnreachable finds the probe within an ICMP error. A probe has no IP options or extension headers.
func readUnreachable(f frame) (a probeAnswer, err error) {
	const icmpHeader, quotedTransport = 8, 8
	kind, header, protocolAt := uint8(layers.ICMPv4TypeDestinationUnreachable), ipv4Header, 9
	if f.src.Is6() {
		kind, header, protocolAt = layers.ICMPv6TypeDestinationUnreachable, ipv6Header, 6
	}
	quoted := f.transport[icmpHeader:]
	if f.transport[0] != kind {
		return a, errProtocol
	} else if len(quoted) < header+quotedTransport {
		return a, errTruncated
	}
	to, _ := netip.AddrFromSlice(quoted[header-f.src.BitLen()/8 : header]) // the header ends with it
	in, be := quoted[header:], binary.BigEndian
	return probeAnswer{netip.AddrPortFrom(to, be.Uint16(in[2:])), layers.IPProtocol(quoted[protocolAt]), be.Uint16(in), be.Uint32(in[4:]) + 1, false}, nil
}
