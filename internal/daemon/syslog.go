package daemon

import (
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"time"
)

// A syslogSender sends datagrams to the system log, connecting when it first
// needs to. The zero value sends nothing.
type syslogSender struct {
	program          string
	network, address string
	conn             net.Conn
}

// newSyslogSender takes a method as --syslog-method does.
func newSyslogSender(program, method string) (syslogSender, error) {
	s := syslogSender{program: program}
	kind, address, _ := strings.Cut(method, ":")
	_, addressErr := netip.ParseAddrPort(address)
	switch {
	case method == "null":
	case method == "" || method == "libc":
		s.network, s.address = "unixgram", "/dev/log"
	case kind == "unix" && address != "":
		s.network, s.address = "unixgram", Absolute(address)
	case kind == "udp" && addressErr == nil:
		s.network, s.address = "udp", address
	default:
		return s, fmt.Errorf("syslog method %q is not libc, null, unix:FILE or udp:IP:PORT", method)
	}
	return s, nil
}

func (s *syslogSender) send(level slog.Level, line []byte) {
	if s.network == "" {
		return
	}
	if s.conn == nil {
		conn, err := net.Dial(s.network, s.address)
		if err != nil {
			return
		}
		s.conn = conn
	}
	// A stalled syslog daemon must not stall this one.
	_ = s.conn.SetWriteDeadline(time.Now().Add(50 * time.Millisecond))
	const daemonFacility = 3 << 3 // RFC 5424, section 6.2.1
	if _, err := fmt.Fprintf(s.conn, "<%d>%s: ovs|%s", daemonFacility|severities[levelName(level)], s.program, line); err != nil {
		_ = s.conn.Close()
		s.conn = nil
	}
}

var severities = map[string]int{"EMER": 1, "ERR": 3, "WARN": 4, "INFO": 5, "DBG": 7}
