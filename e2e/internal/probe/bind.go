package probe

import (
	"context"
	"errors"
	"net"
	"syscall"

	"ovngo/e2e/internal/bed"
)

// bind takes an address that an earlier probe has just given up. A program that
// another scenario is starting holds a copy of every socket until it has begun.
func bind(in *bed.Namespace, network, address string) (socket net.PacketConn, err error) {
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) (err error) {
		controlErr := raw.Control(func(fd uintptr) { err = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1) })
		return errors.Join(controlErr, err)
	}}
	err = in.Do(func() (err error) {
		socket, err = config.ListenPacket(context.Background(), network, address)
		return err
	})
	return socket, err
}
