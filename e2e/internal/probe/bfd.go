package probe

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"strings"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// The ports and the TTL of RFC 5881.
const bfdPort, bfdSourcePort, bfdTTL = 3784, 49152, 255

func (s *Station) bindUDP(at netip.Addr, port uint16) (conn *net.UDPConn, err error) {
	err = s.Do(func() (err error) {
		conn, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(at, port)))
		return err
	})
	return conn, err
}

// HearBFD waits for a BFD control packet to one of the station's addresses. The
// outcome is "STATE from ADDRESS tx MS rx MS mult N", or Silence.
func (s *Station) HearBFD(ctx context.Context, at netip.Addr) (string, error) {
	conn, err := s.bindUDP(at, bfdPort)
	if err != nil {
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

// ServeBFD makes one of the station's addresses a passive BFD peer, which answers
// each control packet with the next state of the handshake (RFC 5880, 6.2).
func (s *Station) ServeBFD(at netip.Addr) error {
	in, err := s.bindUDP(at, bfdPort)
	if err != nil {
		return err
	}
	s.keep(in)
	out, err := s.bindUDP(at, bfdSourcePort)
	if err != nil {
		return err
	}
	s.keep(out)
	go answerBFD(in, out)
	if at.Is4() {
		return ipv4.NewConn(out).SetTTL(bfdTTL)
	}
	return ipv6.NewConn(out).SetHopLimit(bfdTTL)
}

func answerBFD(in, out *net.UDPConn) {
	const interval, multiplier = 100_000, 20 // microseconds, and enough for a busy machine
	following := map[layers.BFDState]layers.BFDState{
		layers.BFDStateAdminDown: layers.BFDStateDown, layers.BFDStateDown: layers.BFDStateInit,
		layers.BFDStateInit: layers.BFDStateUp, layers.BFDStateUp: layers.BFDStateUp,
	}
	for buffer := make([]byte, 256); ; {
		n, from, err := in.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return
		}
		var heard layers.BFD
		if heard.DecodeFromBytes(buffer[:n], gopacket.NilDecodeFeedback) != nil {
			continue
		}
		reply, packet := layers.BFD{
			Version: 1, State: following[heard.State], Final: heard.Poll, DetectMultiplier: multiplier,
			MyDiscriminator: 1, YourDiscriminator: heard.MyDiscriminator, DesiredMinTxInterval: interval, RequiredMinRxInterval: interval,
		}, gopacket.NewSerializeBuffer()
		if reply.SerializeTo(packet, gopacket.SerializeOptions{}) == nil {
			_, _ = out.WriteToUDPAddrPort(packet.Bytes(), netip.AddrPortFrom(from.Addr(), bfdPort)) // a loss shows in the session's state
		}
	}
}
