package probe

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"

	"golang.org/x/net/icmp"
	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
	"golang.org/x/sys/unix"
)

const icmpHeader = 8

// PingWhole sends one echo request of that many bytes, IP header included, and
// never in fragments. The outcome is "ok", "too-big at ADDRESS mtu N" or Silence.
func (s *Station) PingWhole(ctx context.Context, to netip.Addr, size int) (string, error) {
	network, kind, header := "ip4:1", icmp.Type(ipv4.ICMPTypeEcho), ipv4.HeaderLen
	level, option := unix.IPPROTO_IP, unix.IP_MTU_DISCOVER
	if to.Is6() {
		network, kind, header = "ip6:58", ipv6.ICMPTypeEchoRequest, ipv6.HeaderLen
		level, option = unix.IPPROTO_IPV6, unix.IPV6_MTU_DISCOVER
	}
	// To probe is to ignore the path MTU that an earlier error has taught the kernel.
	config := net.ListenConfig{Control: func(_, _ string, c syscall.RawConn) (err error) {
		return errors.Join(c.Control(func(fd uintptr) { err = unix.SetsockoptInt(int(fd), level, option, unix.IP_PMTUDISC_PROBE) }), err)
	}}
	request := &icmp.Echo{ID: int(uint16(serial())), Data: make([]byte, max(size-header-icmpHeader, 0))}
	packet, err := (&icmp.Message{Type: kind, Body: request}).Marshal(nil)
	if err != nil {
		return "", err
	}
	var conn net.PacketConn
	if err := s.Do(func() (err error) { conn, err = config.ListenPacket(context.Background(), network, ""); return err }); err != nil {
		return "", err
	}
	defer func() { _ = conn.Close() }()
	if _, err := conn.WriteTo(packet, &net.IPAddr{IP: to.AsSlice()}); err != nil {
		return "", err
	}
	defer interrupt(ctx, conn)()
	for buffer := make([]byte, 1<<16); ; {
		n, from, err := conn.ReadFrom(buffer)
		if err != nil {
			return outcomeOf(ctx, err)
		}
		if outcome := sizeVerdict(buffer[:n], to.Is6(), from, request); outcome != Silence {
			return outcome, nil
		}
	}
}

// sizeVerdict reads an ICMP message by hand, since package icmp drops the MTU of RFC 1191, 4.
func sizeVerdict(message []byte, is6 bool, from net.Addr, request *icmp.Echo) string {
	if len(message) < icmpHeader {
		return Silence
	}
	reply, tooBig := [2]byte{0, 0}, [2]byte{3, 4}
	if is6 {
		reply, tooBig = [2]byte{129, 0}, [2]byte{2, 0}
	}
	switch kind, rest := [2]byte(message), binary.BigEndian.Uint32(message[4:]); {
	case kind == reply && int(rest>>16) == request.ID:
		return "ok"
	case kind == tooBig && quotes(message[icmpHeader:], request):
		return fmt.Sprintf("too-big at %v mtu %d", from, rest)
	}
	return Silence
}
