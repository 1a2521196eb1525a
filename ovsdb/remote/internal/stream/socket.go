package stream

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

const (
	// socketMode admits the owner and the group, as Open vSwitch does.
	socketMode = 0o770
	// maxSocketPath is what fits in sockaddr_un.
	maxSocketPath = 107
)

// Dial connects to an active target. Its packets carry dscp.
func (t Target) Dial(ctx context.Context, dscp int) (net.Conn, error) {
	if t.Unix {
		return dialUnix(ctx, t.address)
	}
	dialer := net.Dialer{Control: markPackets(dscp)}
	return dialer.DialContext(ctx, "tcp", t.address)
}

// Listen opens a passive target. The packets of its connections carry dscp.
func (t Target) Listen(dscp int) (net.Listener, error) {
	if t.Unix {
		return listenUnix(t.address)
	}
	network := "tcp"
	if strings.HasPrefix(t.address, "0.0.0.0:") {
		network = "tcp4" // Go would take IPv6 connections too
	}
	config := net.ListenConfig{Control: markPackets(dscp)}
	config.SetMultipathTCP(false)
	return config.Listen(context.Background(), network, t.address)
}

func markPackets(dscp int) func(string, string, syscall.RawConn) error {
	return func(network, _ string, raw syscall.RawConn) error {
		return control(raw, func(fd int) error {
			err := syscall.SetsockoptInt(fd, syscall.IPPROTO_IP, syscall.IP_TOS, dscp<<2)
			if network == "tcp6" {
				err = syscall.SetsockoptInt(fd, syscall.IPPROTO_IPV6, syscall.IPV6_TCLASS, dscp<<2)
			}
			return os.NewSyscallError("setting DSCP", err)
		})
	}
}

func control(raw syscall.RawConn, f func(fd int) error) error {
	var inner error
	outer := raw.Control(func(fd uintptr) { inner = f(int(fd)) })
	return errors.Join(outer, inner)
}

// withShortPath calls use with a name for path that fits in a socket address.
func withShortPath[T any](path string, use func(string) (T, error)) (T, error) {
	if len(path) <= maxSocketPath {
		return use(path)
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		var none T
		return none, err
	}
	defer func() { _ = dir.Close() }()
	return use(fmt.Sprintf("/proc/self/fd/%d/%s", dir.Fd(), filepath.Base(path)))
}

func dialUnix(ctx context.Context, path string) (net.Conn, error) {
	return withShortPath(path, func(short string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", short)
	})
}

func listenUnix(path string) (net.Listener, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := removeStale(path); err != nil {
		return nil, err
	}
	// Linux gives the file the mode of the unbound socket, so it is never open to others, even briefly.
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error {
		return control(raw, func(fd int) error { return syscall.Fchmod(fd, socketMode) })
	}}
	listener, err := withShortPath(path, func(short string) (net.Listener, error) {
		return config.Listen(context.Background(), "unix", short)
	})
	if err != nil {
		return nil, err
	}
	listener.(*net.UnixListener).SetUnlinkOnClose(false)
	file, err := os.Lstat(path)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return &unixListener{Listener: listener, path: path, file: file}, nil
}

// removeStale removes a socket file that a dead process left.
func removeStale(path string) error {
	file, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case file.Mode().Type() != fs.ModeSocket:
		return fmt.Errorf("%s exists and is not a socket", path)
	}
	conn, err := dialUnix(context.Background(), path)
	switch {
	case errors.Is(err, syscall.ECONNREFUSED):
		return os.Remove(path)
	case err == nil:
		_ = conn.Close()
	case !errors.Is(err, syscall.EAGAIN):
		return err
	}
	return fmt.Errorf("another process is listening on %s: stop it, or choose another path", path)
}

// A unixListener removes its file when closed, unless another has taken its place.
type unixListener struct {
	net.Listener
	path   string
	file   fs.FileInfo
	remove sync.Once
}

func (l *unixListener) Close() error {
	l.remove.Do(func() {
		if now, err := os.Lstat(l.path); err == nil && os.SameFile(now, l.file) {
			_ = os.Remove(l.path)
		}
	})
	return l.Listener.Close()
}
