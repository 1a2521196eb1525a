// Package stream parses the connection methods of ovsdb(7), and listens and dials accordingly. TLS is laid over the
// sockets by the caller.
package stream

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
)

const defaultPort = "6640"

// A Target is one connection method.
type Target struct {
	Passive bool
	Unix    bool
	TLS     bool
	text    string
	address string // a path, or host:port
}

// String returns the target as it was written.
func (t Target) String() string { return t.text }

// Parse reads unix:FILE, tcp:HOST[:PORT], ssl:HOST[:PORT], punix:FILE, ptcp:[PORT][:HOST] or pssl:[PORT][:HOST].
// A FILE that is not absolute is relative to dir.
func Parse(text, dir string) (Target, error) {
	kind, rest, found := strings.Cut(text, ":")
	t := Target{text: text, Passive: strings.HasPrefix(kind, "p"), TLS: strings.HasSuffix(kind, "ssl")}
	var err error
	switch {
	case found && (kind == "unix" || kind == "punix"):
		t.Unix = true
		t.address, err = socketPath(rest, dir)
	case found && (kind == "tcp" || kind == "ssl"):
		t.address, err = activeAddress(rest)
	case found && (kind == "ptcp" || kind == "pssl"):
		t.address, err = passiveAddress(rest)
	default:
		err = errors.New("it must start with unix, tcp, ssl, punix, ptcp or pssl, and a colon")
	}
	if err != nil {
		return Target{}, fmt.Errorf("remote %q: %w", text, err)
	}
	return t, nil
}

func socketPath(path, dir string) (string, error) {
	switch {
	case path == "":
		return "", errors.New("the socket's file name is missing")
	case strings.ContainsRune(path, 0):
		return "", errors.New("the socket's file name holds a null byte")
	case path[0] == '/':
		return path, nil
	case dir == "":
		dir = "." // a leading @ would name an abstract socket, which has no permissions
	}
	return dir + "/" + path, nil
}

func activeAddress(text string) (string, error) {
	host, port := text, ""
	if i := strings.LastIndexByte(text, ':'); i > strings.LastIndexByte(text, ']') {
		host, port = text[:i], text[i+1:]
	}
	if host == "" {
		return "", errors.New("the host is missing")
	}
	return joinAddress(host, port, 1)
}

func passiveAddress(text string) (string, error) {
	port, host, _ := strings.Cut(text, ":")
	if host == "" {
		host = "0.0.0.0"
	}
	return joinAddress(host, port, 0)
}

func joinAddress(host, port string, lowestPort uint64) (string, error) {
	if port == "" {
		port = defaultPort
	}
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n < lowestPort {
		return "", fmt.Errorf("port %q is not a number from %d to 65535", port, lowestPort)
	}
	if len(host) > 2 && host[0] == '[' && host[len(host)-1] == ']' {
		host = host[1 : len(host)-1]
	} else if strings.ContainsAny(host, ":[] ") {
		return "", fmt.Errorf("host %q is not a name, an IPv4 address or an IPv6 address in brackets", host)
	}
	return net.JoinHostPort(host, port), nil
}
