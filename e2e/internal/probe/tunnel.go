package probe

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"

	"github.com/gopacket/gopacket/layers"

	"ovngo/e2e/internal/bed"
)

// Tunnelled sends a frame, and waits for it to arrive in a tunnel on a link. The
// outcome describes the outer headers, or is Silence:
//
//	geneve from=IP to=IP port=N tos=N df=BOOL csum=BOOL key=HEX option=CLASS:TYPE:HEX
func (s *Station) Tunnelled(ctx context.Context, frame Frame, at *bed.Namespace, link string) (string, error) {
	packet, mark, err := s.buildMarked(frame)
	if err != nil {
		return "", err
	}
	wire, err := at.OpenWire(link)
	if err != nil {
		return "", err
	}
	defer func() { _ = wire.Close() }()
	defer context.AfterFunc(ctx, func() { _ = wire.Close() })()
	if _, err := s.wire.Write(packet); err != nil {
		return "", err
	}
	for buffer := make([]byte, bed.MaxFrame); ; {
		n, err := wire.Read(buffer)
		if err != nil {
			return outcomeOf(ctx, err)
		}
		if inner := bytes.Index(buffer[:n], mark) - bytes.Index(packet, mark); inner > 0 && n-inner == len(packet) {
			return describeTunnel(buffer[:n], len(packet)), nil
		}
	}
}

func describeTunnel(frame []byte, innerSize int) string {
	outer := decode(frame)
	udp, ok := outer.TransportLayer().(*layers.UDP)
	if !ok || len(udp.Payload) < innerSize+8 {
		return "unknown"
	}
	tos, df := uint8(0), false
	switch ip := outer.NetworkLayer().(type) {
	case *layers.IPv4:
		tos, df = ip.TOS, ip.Flags&layers.IPv4DontFragment != 0
	case *layers.IPv6:
		tos = ip.TrafficClass
	}
	// Both headers have the key in the same place (RFC 7348, 5; RFC 8926, 3.1).
	const vxlanFlags, fixedSize = 0x08, 8
	header, kind := udp.Payload[:len(udp.Payload)-innerSize], "geneve"
	if header[0] == vxlanFlags {
		kind = "vxlan"
	}
	from, to := outer.NetworkLayer().NetworkFlow().Endpoints()
	text := fmt.Sprintf("%s from=%v to=%v port=%d tos=%d df=%t csum=%t key=%#x",
		kind, from, to, udp.DstPort, tos, df, udp.Checksum != 0, binary.BigEndian.Uint32(header[4:])>>8)
	if option := header[fixedSize:]; len(option) > 4 {
		text += fmt.Sprintf(" option=%x:%x:%x", option[:2], option[2], option[4:])
	}
	return text
}
