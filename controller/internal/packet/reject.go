package packet

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// reject makes the packet of reject{}: the refusal that suits f's protocol,
// already addressed to f's sender.
func reject(f frame) ([]byte, error) {
	if !f.betweenHosts() {
		return nil, nil
	}
	switch f = f.reversed(); f.protocol {
	case layers.IPProtocolTCP:
		return tcpReset(f)
	case layers.IPProtocolSCTP:
		return sctpAbort(f)
	case layers.IPProtocolUDP:
		return f.unreachable(layers.ICMPv4CodePort, layers.ICMPv6CodePortUnreachable)
	}
	return f.unreachable(layers.ICMPv4CodeHost, layers.ICMPv6CodeAdminProhibited)
}

// tcpReset makes the packet of tcp_reset{}: the answer of a closed port
// (RFC 9293, 3.10.7.1). It swaps the ports and leaves the addresses to the body.
func tcpReset(f frame) ([]byte, error) {
	const header, fin, syn, rst, ack = 20, 0x01, 0x02, 0x04, 0x10
	switch {
	case f.protocol != layers.IPProtocolTCP:
		return nil, errProtocol
	case f.laterFragment || !f.betweenHosts():
		return nil, nil
	case len(f.transport) < header:
		return nil, errTruncated
	}
	// Only the fixed header is read: a closed port does not judge options.
	in, be := f.transport, binary.BigEndian
	offset, flags := 4*int(in[12]>>4), in[13]
	if offset < header || offset > len(in) {
		return nil, errTruncated
	}
	out := layers.TCP{SrcPort: layers.TCPPort(be.Uint16(in[2:])), DstPort: layers.TCPPort(be.Uint16(in)), RST: true}
	switch {
	case flags&rst != 0:
		return nil, nil
	case flags&ack != 0:
		out.Seq = be.Uint32(in[8:])
	default:
		out.ACK, out.Ack = true, be.Uint32(in[4:])+uint32(len(in)-offset)+uint32(flags&syn>>1)+uint32(flags&fin)
	}
	f.class = 0
	return f.ip(layers.IPProtocolTCP, &out)
}

// sctpAbort makes the packet of sctp_abort{}: the answer to a packet of no
// association (RFC 9260, 8.4). It swaps ports as tcpReset does.
func sctpAbort(f frame) ([]byte, error) {
	const header, chunkHeader, tagReflected = 12, 4, 1
	switch {
	case f.protocol != layers.IPProtocolSCTP:
		return nil, errProtocol
	case f.laterFragment || !f.betweenHosts():
		return nil, nil
	}
	var in layers.SCTP
	if len(f.transport) < header+chunkHeader || in.DecodeFromBytes(f.transport, gopacket.NilDecodeFeedback) != nil {
		return nil, errTruncated
	}
	out := layers.SCTP{SrcPort: in.DstPort, DstPort: in.SrcPort, VerificationTag: in.VerificationTag}
	abort := gopacket.Payload{byte(layers.SCTPChunkTypeAbort), tagReflected, 0, chunkHeader}
	switch chunk := in.Payload; layers.SCTPChunkType(chunk[0]) {
	case layers.SCTPChunkTypeAbort, layers.SCTPChunkTypeShutdownComplete:
		return nil, nil
	case layers.SCTPChunkTypeInit:
		if len(chunk) < chunkHeader+4 {
			return nil, errTruncated
		}
		out.VerificationTag, abort[1] = binary.BigEndian.Uint32(chunk[chunkHeader:]), 0
	}
	f.class = 0
	return f.ip(layers.IPProtocolSCTP, &out, abort)
}
