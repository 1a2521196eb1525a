package probe

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync/atomic"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// Listen serves a TCP and UDP port on all the guest's addresses. Each server
// answers with the guest's name and the client's address as it sees it.
func (s *Station) Listen(port uint16) error {
	if s.listening[port] {
		return nil
	}
	s.listening[port] = true
	return s.Do(func() error {
		for _, family := range []string{"4", "6"} {
			listener, err := net.ListenTCP("tcp"+family, &net.TCPAddr{Port: int(port)})
			if err != nil {
				return err
			}
			s.keep(listener)
			go s.serveTCP(listener)

			socket, err := net.ListenUDP("udp"+family, &net.UDPAddr{Port: int(port)})
			if err != nil {
				return err
			}
			s.keep(socket)
			if family == "4" {
				err = ipv4.NewPacketConn(socket).SetControlMessage(ipv4.FlagDst, true)
			} else {
				err = ipv6.NewPacketConn(socket).SetControlMessage(ipv6.FlagDst, true)
			}
			if err != nil {
				return err
			}
			go s.serveUDP(socket)
		}
		return nil
	})
}

// greeting is a server's answer. The id lets a client find the server's end.
const greeting = "%s from %s id %d\n"

func (s *Station) serveTCP(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		s.keep(conn)
		id := serial()
		s.mu.Lock()
		s.accepted[id] = conn
		s.mu.Unlock()
		client, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
		_, _ = fmt.Fprintf(conn, greeting, s.Name, client, id)
	}
}

func (s *Station) serveUDP(socket *net.UDPConn) {
	request, control := make([]byte, 2048), make([]byte, 128)
	for {
		_, n, _, client, err := socket.ReadMsgUDPAddrPort(request, control)
		if err != nil {
			return
		}
		// Handing the packet's own control message back answers from the address asked.
		_, _, _ = socket.WriteMsgUDPAddrPort(fmt.Appendf(nil, greeting, s.Name, client.Addr(), 0), control[:n], client)
	}
}

// A Call describes a TCP connection or a UDP exchange.
type Call struct {
	Network string // "tcp", "udp" or "sctp"
	To      netip.AddrPort
	From    netip.AddrPort // the address and the port are each optional
}

// A Stream is an answered call.
type Stream struct {
	client net.Conn
	server string
	id     uint32
}

var sourcePorts atomic.Uint32

// freshPort never meets the conntrack entry of an earlier probe, as a port
// that the kernel picks at random might. It stays below the node ports that scenarios serve.
func freshPort() uint16 { return uint16(20000 + sourcePorts.Add(1)%10000) }

// Dial makes a call. The outcome is "answered-by GUEST from ADDRESS", with the
// stream, or "refused", "reset", "unreachable" or Silence.
func (s *Station) Dial(ctx context.Context, call Call) (string, *Stream, error) {
	conn, err := s.dial(ctx, call)
	var line string
	if err == nil {
		s.keep(conn)
		defer interrupt(ctx, conn)()
		line, err = bufio.NewReader(conn).ReadString('\n')
	}
	if err != nil {
		outcome, err := outcomeOf(ctx, err)
		return outcome, nil, err
	}
	stream := &Stream{client: conn}
	var seenAs string
	if _, err := fmt.Sscanf(line, greeting, &stream.server, &seenAs, &stream.id); err != nil {
		return "", nil, fmt.Errorf("strange answer %q: %w", line, err)
	}
	return fmt.Sprintf("answered-by %s from %s", stream.server, seenAs), stream, nil
}

func (s *Station) dial(ctx context.Context, call Call) (conn net.Conn, err error) {
	from := call.From
	if from.Port() == 0 {
		from = netip.AddrPortFrom(from.Addr(), freshPort())
	}
	dialer := net.Dialer{LocalAddr: net.TCPAddrFromAddrPort(from), KeepAlive: -1}
	if call.Network == "udp" {
		dialer.LocalAddr = net.UDPAddrFromAddrPort(from)
	}
	if call.Network == "sctp" {
		call.Network, dialer.Control = "tcp", useSCTP
	}
	err = s.Do(func() error {
		conn, err = dialer.DialContext(ctx, call.Network, call.To.String())
		return err
	})
	if err == nil && call.Network == "udp" {
		_, err = conn.Write([]byte("who\n"))
	}
	return conn, err
}

// Server names the guest that answered.
func (t *Stream) Server() string { return t.server }

// Carry sends data along a TCP stream, towards its server or from it, and
// returns "alive" once all has arrived, "reset" or Silence.
func (t *Stream) Carry(ctx context.Context, server *Station, fromServer bool) (string, error) {
	server.mu.Lock()
	sender, receiver := t.client, server.accepted[t.id]
	server.mu.Unlock()
	if fromServer {
		sender, receiver = receiver, sender
	}
	// Several full-sized segments, so that a wrong MTU or checksum shows.
	end := fmt.Appendf(nil, "<%d>", serial())
	if _, err := io.WriteString(sender, strings.Repeat(".", 4000)+string(end)); err != nil {
		return outcomeOf(ctx, err)
	}
	defer interrupt(ctx, receiver)()
	var got []byte
	for buffer := make([]byte, 8192); !bytes.HasSuffix(got, end); {
		n, err := receiver.Read(buffer)
		if errors.Is(err, io.EOF) {
			return "reset", nil
		} else if err != nil {
			return outcomeOf(ctx, err)
		}
		got = append(got, buffer[:n]...)
	}
	return "alive", nil
}
