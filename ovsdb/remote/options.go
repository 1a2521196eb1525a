// Package remote carries OVSDB between processes. A Server offers databases to any RFC 7047 client, with the
// extensions of ovsdb-server(7). A Client is an ovsdb.Source for a database that some server offers.
package remote

import (
	"cmp"
	"log/slog"
	"time"
)

const (
	defaultProbe      = 5 * time.Second
	minProbe          = time.Second
	defaultMaxBackoff = 8 * time.Second
	defaultDSCP       = 48 // CS6, network control
	connectTimeout    = 10 * time.Second
)

// TLSOptions name the PEM files and choices for ssl: and pssl: remotes. A file is read again when it changes.
// On a server each string may be "db:DATABASE,TABLE,COLUMN", which stands for the first text in that column.
type TLSOptions struct {
	PrivateKey  string
	Certificate string
	CACert      string // verifies peers; "none" accepts any
	BootstrapCA bool   // if CACert does not exist, save the first peer's CA there
	PeerCACert  string // more certificates to show to peers
	Protocols   string // as in "TLSv1.2,TLSv1.3" or "TLSv1.2+"
	Ciphers     string // an OpenSSL cipher list, for TLS 1.2
}

// ServerOptions configure a Server. The zero value is usable.
type ServerOptions struct {
	Logger *slog.Logger
	TLS    TLSOptions
	RunDir string // the base of relative socket paths
	// AllowConvert lets clients change a database's schema. Leave it off if code in this process uses the database.
	AllowConvert bool

	limits limits
}

// limits bound what clients can cost a server. A zero field takes the default; tests set lower ones.
type limits struct {
	MessageBytes int   // in one message; 256 MiB
	BufferBytes  int64 // in the requests and replies above 64 KiB of all sessions together; 2 GiB
	Sessions     int   // on one remote; 16,384
	Monitors     int   // in one session; 256
	Conditions   int   // clauses in the monitors of one session; 262,144
	Waits        int   // blocked transactions in one session; 256
	Locks        int   // held or awaited by one session; 256
}

func (l limits) withDefaults() limits {
	return limits{
		MessageBytes: cmp.Or(l.MessageBytes, 256<<20),
		BufferBytes:  cmp.Or(l.BufferBytes, 2<<30),
		Sessions:     cmp.Or(l.Sessions, 16384),
		Monitors:     cmp.Or(l.Monitors, 256),
		Conditions:   cmp.Or(l.Conditions, 1<<18),
		Waits:        cmp.Or(l.Waits, 256),
		Locks:        cmp.Or(l.Locks, 256),
	}
}

// ClientOptions configure a Client. The zero value is usable.
type ClientOptions struct {
	Logger *slog.Logger
	TLS    TLSOptions
	RunDir string // the base of relative socket paths
	// Probe is the silence after which the server is probed, at least a second. Zero means 5 seconds, and no probes
	// on Unix sockets. A negative value turns probes off.
	Probe      time.Duration
	MaxBackoff time.Duration // the longest pause between attempts to connect; 8 seconds if zero
	LeaderOnly bool          // leave a server that is not its cluster's leader
}

// probeInterval resolves a setting like ClientOptions.Probe. Zero means no probes.
func probeInterval(setting time.Duration, unix bool) time.Duration {
	switch {
	case setting > 0:
		return max(setting, minProbe)
	case setting < 0 || unix:
		return 0
	}
	return defaultProbe
}

func loggerOrDiscard(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.New(slog.DiscardHandler)
	}
	return log
}
