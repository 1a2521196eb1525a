package packet

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"

	"ovngo/controller/internal/layout"
)

// MTUWriter is the service behind assignments to icmp4.frag_mtu and icmp6.frag_mtu.
type MTUWriter struct{}

func (MTUWriter) tick(time.Time) time.Time { return time.Time{} }

func (MTUWriter) attach(h *Handlers) {
	put := func(r request) error {
		packet, err := withMTU(r.packet, r.arguments)
		if err == nil {
			h.resume(r, packet, r.metadata)
		}
		return err
	}
	h.handlers[layout.OpcodePutICMP4MTU], h.handlers[layout.OpcodePutICMP6MTU] = put, put
}

// withMTU ends an ICMP header with the MTU: two bytes for IPv4 (RFC 1191, 4)
// and four for IPv6 (RFC 4443, 3.2).
func withMTU(packet, mtu []byte) ([]byte, error) {
	packet = slices.Clone(packet)
	f, err := decode(packet)
	if err != nil {
		return nil, err
	}
	protocol, size := layers.IPProtocolICMPv4, 2
	if f.src.Is6() {
		protocol, size = layers.IPProtocolICMPv6, 4
	}
	switch {
	case f.protocol != protocol || f.laterFragment || len(mtu) != size:
		return nil, errProtocol
	case len(f.transport) < icmpHeader:
		return nil, errTruncated
	}
	// The checksum is adjusted, as in RFC 1624, 3.
	be, field := binary.BigEndian, f.transport[icmpHeader-size:icmpHeader]
	sum := uint32(^be.Uint16(f.transport[2:]))
	for i := 0; i < size; i += 2 {
		sum += uint32(^be.Uint16(field[i:])) + uint32(be.Uint16(mtu[i:]))
	}
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	be.PutUint16(f.transport[2:], ^uint16(sum))
	copy(field, mtu)
	return packet, nil
}
