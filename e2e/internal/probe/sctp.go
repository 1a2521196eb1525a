package probe

import (
	"context"
	"errors"
	"fmt"
	"net"
	"syscall"

	"golang.org/x/sys/unix"
)

// ListenSCTP serves an SCTP port as Listen serves a TCP one.
func (s *Station) ListenSCTP(port uint16) error {
	if s.listeningSCTP[port] {
		return nil
	}
	s.listeningSCTP[port] = true
	return s.Do(func() error {
		for _, network := range []string{"tcp4", "tcp6"} {
			config := net.ListenConfig{Control: useSCTP, KeepAlive: -1}
			listener, err := config.Listen(context.Background(), network, fmt.Sprint(":", port))
			if err != nil {
				return err
			}
			s.keep(listener)
			go s.serveTCP(listener)
		}
		return nil
	})
}

// useSCTP swaps a new TCP socket for a one-to-one SCTP socket, which package net
// cannot make but can drive: it takes the same calls (RFC 6458, 4).
func useSCTP(network, _ string, socket syscall.RawConn) error {
	family := unix.AF_INET
	if network == "tcp6" {
		family = unix.AF_INET6
	}
	sctp, err := unix.Socket(family, unix.SOCK_STREAM|unix.SOCK_NONBLOCK|unix.SOCK_CLOEXEC, unix.IPPROTO_SCTP)
	if err != nil {
		return fmt.Errorf("making an SCTP socket: %w", err)
	}
	if family == unix.AF_INET6 {
		err = unix.SetsockoptInt(sctp, unix.IPPROTO_IPV6, unix.IPV6_V6ONLY, 1)
	}
	var swapErr error
	closed := socket.Control(func(fd uintptr) { swapErr = unix.Dup3(sctp, int(fd), unix.O_CLOEXEC) })
	return errors.Join(err, closed, swapErr, unix.Close(sctp))
}
