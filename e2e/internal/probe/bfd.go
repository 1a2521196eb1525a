package probe

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// The ports and the TTL of RFC 5881, and the size of a control packet.
const bfdPort, bfdSourcePort, bfdTTL, bfdSize = 3784, 49152, 255, 24

func (s *Station) bindBFD(router netip.Addr, port uint16) (*net.UDPConn, error) {
	socket, err := bind(s.Namespace, "udp", netip.AddrPortFrom(s.address(router), port).String())
	conn, _ := socket.(*net.UDPConn)
	switch {
	case err != nil:
		return nil, err
	case router.Is4():
		return conn, ipv4.NewConn(conn).SetTTL(bfdTTL)
	}
	return conn, ipv6.NewConn(conn).SetHopLimit(bfdTTL)
}

// HearBFD waits for a control packet from a router. The outcome is "STATE tx MS
// rx MS mult N", or Silence. It first sends a packet that takes no session up,
// since a stock 23.03 chassis may stop sending to a peer that it never hears.
func (s *Station) HearBFD(ctx context.Context, router netip.Addr) (string, error) {
	conn, err := s.bindBFD(router, bfdPort)
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }()
	defer interrupt(ctx, conn)()
	if _, err := conn.WriteToUDPAddrPort(make([]byte, bfdSize), netip.AddrPortFrom(router, bfdPort)); err != nil {
		return "", err
	}
	c, from, err := readBFD(conn)
	switch {
	case err != nil:
		return outcomeOf(ctx, err)
	case from != router:
		return "", fmt.Errorf("a BFD packet comes from %v", from)
	}
	return fmt.Sprintf("%s tx %d rx %d mult %d", strings.ToLower(c.State.String()),
		c.DesiredMinTxInterval/1000, c.RequiredMinRxInterval/1000, c.DetectMultiplier), nil
}

func readBFD(conn *net.UDPConn) (c layers.BFD, from netip.Addr, err error) {
	buffer := make([]byte, 256)
	n, sender, err := conn.ReadFromUDPAddrPort(buffer)
	if err == nil {
		err = c.DecodeFromBytes(buffer[:n], gopacket.NilDecodeFeedback)
	}
	return c, sender.Addr(), err
}

// ServeBFD makes the station a router's BFD peer. It follows the handshake of
// RFC 5880, 6.2, and never times out.
func (s *Station) ServeBFD(router netip.Addr) error {
	in, err := s.bindBFD(router, bfdPort)
	if err != nil {
		return err
	}
	s.keep(in)
	out, err := s.bindBFD(router, bfdSourcePort)
	if err != nil {
		return err
	}
	s.keep(out)
	go speakBFD(in, out, netip.AddrPortFrom(router, bfdPort))
	return nil
}

func speakBFD(in, out *net.UDPConn, router netip.AddrPort) {
	const micros = 100_000
	following := map[layers.BFDState]layers.BFDState{
		layers.BFDStateAdminDown: layers.BFDStateDown, layers.BFDStateDown: layers.BFDStateInit,
		layers.BFDStateInit: layers.BFDStateUp, layers.BFDStateUp: layers.BFDStateUp,
	}
	own := layers.BFD{
		Version: 1, State: layers.BFDStateDown, MyDiscriminator: 1, DetectMultiplier: 20,
		DesiredMinTxInterval: micros, RequiredMinRxInterval: micros,
	}
	for {
		if packet := gopacket.NewSerializeBuffer(); own.SerializeTo(packet, gopacket.SerializeOptions{}) == nil {
			_, _ = out.WriteToUDPAddrPort(packet.Bytes(), router) // a loss shows in the session's state
		}
		_ = in.SetReadDeadline(time.Now().Add(micros * time.Microsecond)) // if it is closed, the read says so
		heard, _, err := readBFD(in)
		if own.Final = heard.Poll; err == nil {
			own.State, own.YourDiscriminator = following[heard.State], heard.MyDiscriminator
		} else if errors.Is(err, net.ErrClosed) {
			return
		}
	}
}
