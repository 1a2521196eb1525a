package probe

import (
	"bytes"
	"context"
	"fmt"
	"net"
	"net/netip"

	"golang.org/x/net/icmp"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// An Echo describes a ping.
type Echo struct {
	To, From netip.Addr // From is optional
	TTL      int
}

// Ping sends one echo request. The outcome is "ok from ADDRESS ttl N",
// "expired at ADDRESS", "unreachable at ADDRESS" or Silence.
func (s *Station) Ping(ctx context.Context, echo Echo) (string, error) {
	var conn *icmp.PacketConn
	request := &icmp.Echo{ID: int(uint16(serial())), Seq: 1, Data: []byte("are you there")}
	err := s.Do(func() (err error) {
		conn, err = sendEcho(echo, request)
		return err
	})
	if conn != nil {
		defer func() { _ = conn.Close() }()
	}
	if err != nil {
		return "", err
	}
	defer interrupt(ctx, conn)()
	for {
		message, from, ttl, err := readICMP(conn)
		if err != nil {
			return outcomeOf(ctx, err)
		}
		switch body := message.Body.(type) {
		case *icmp.Echo:
			isReply := message.Type == ipv4.ICMPTypeEchoReply || message.Type == ipv6.ICMPTypeEchoReply
			if isReply && body.ID == request.ID && bytes.Equal(body.Data, request.Data) {
				return fmt.Sprintf("ok from %v ttl %d", from, ttl), nil
			}
		case *icmp.TimeExceeded:
			if quotes(body.Data, request) {
				return fmt.Sprintf("expired at %v", from), nil
			}
		case *icmp.DstUnreach:
			// The guest's own kernel says so when a neighbour is silent.
			if quotes(body.Data, request) && from != s.address(from) {
				return fmt.Sprintf("unreachable at %v", from), nil
			}
		}
	}
}

func sendEcho(echo Echo, request *icmp.Echo) (*icmp.PacketConn, error) {
	network, from, message := "ip4:1", "0.0.0.0", icmp.Message{Type: ipv4.ICMPTypeEcho, Body: request}
	if echo.To.Is6() {
		network, from, message.Type = "ip6:58", "::", ipv6.ICMPTypeEchoRequest
	}
	if echo.From.IsValid() {
		from = echo.From.String()
	}
	conn, err := icmp.ListenPacket(network, from)
	if err != nil {
		return nil, err
	}
	if v4 := conn.IPv4PacketConn(); v4 != nil {
		if err = v4.SetTTL(echo.TTL); err == nil {
			err = v4.SetControlMessage(ipv4.FlagTTL, true)
		}
	} else if err = conn.IPv6PacketConn().SetHopLimit(echo.TTL); err == nil {
		err = conn.IPv6PacketConn().SetControlMessage(ipv6.FlagHopLimit, true)
	}
	if err != nil {
		return conn, err
	}
	packet, err := message.Marshal(nil)
	if err == nil {
		_, err = conn.WriteTo(packet, &net.IPAddr{IP: echo.To.AsSlice(), Zone: echo.To.Zone()})
	}
	return conn, err
}

func readICMP(conn *icmp.PacketConn) (message *icmp.Message, from netip.Addr, ttl int, err error) {
	buffer := make([]byte, 2048)
	var n, protocol int
	var peer net.Addr
	if v4 := conn.IPv4PacketConn(); v4 != nil {
		var control *ipv4.ControlMessage
		if n, control, peer, err = v4.ReadFrom(buffer); control != nil {
			ttl = control.TTL
		}
		protocol = ipv4.ICMPTypeEcho.Protocol()
	} else {
		var control *ipv6.ControlMessage
		if n, control, peer, err = conn.IPv6PacketConn().ReadFrom(buffer); control != nil {
			ttl = control.HopLimit
		}
		protocol = ipv6.ICMPTypeEchoRequest.Protocol()
	}
	if err != nil {
		return nil, from, 0, err
	}
	if from, err = netip.ParseAddr(peer.String()); err == nil {
		message, err = icmp.ParseMessage(protocol, buffer[:n])
	}
	return message, from.WithZone(""), ttl, err
}

// quotes reports whether an ICMP error is about the request (RFC 792, RFC 4443).
func quotes(datagram []byte, request *icmp.Echo) bool {
	header := ipv4.HeaderLen
	if len(datagram) > 0 && datagram[0]>>4 == ipv6.Version {
		header = ipv6.HeaderLen
	}
	return len(datagram) >= header+8 && int(datagram[header+4])<<8|int(datagram[header+5]) == request.ID
}
