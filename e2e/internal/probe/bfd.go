package probe

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

const bfdPort = 3784

// HearBFD waits for a BFD control packet to one of the station's addresses. The
// outcome is "STATE from ADDRESS tx MS rx MS mult N", or Silence.
func (s *Station) HearBFD(ctx context.Context, at netip.Addr) (string, error) {
	var conn *net.UDPConn
	if err := s.Do(func() (err error) {
		conn, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(at, bfdPort)))
		return err
	}); err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }()
	defer interrupt(ctx, conn)()
	buffer := make([]byte, 256)
	n, from, err := conn.ReadFromUDPAddrPort(buffer)
	if err != nil {
		return outcomeOf(ctx, err)
	}
	var c layers.BFD
	if err := c.DecodeFromBytes(buffer[:n], gopacket.NilDecodeFeedback); err != nil {
		return "", err
	}
	return fmt.Sprintf("%s from %v tx %d rx %d mult %d", strings.ToLower(c.State.String()), from.Addr(),
		c.DesiredMinTxInterval/1000, c.RequiredMinRxInterval/1000, c.DetectMultiplier), nil
}
