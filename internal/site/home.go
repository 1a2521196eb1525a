// Package site is a cluster as its operators see it: nodes that join with a
// token, the certificates that they then use, and the commands that list and
// remove them. Package ovsdb/cluster does the replication underneath.
//
// A member listens with mutual TLS on two ports:
//
//	PORT      Raft, this package's own requests, and the Southbound database, told apart by ALPN
//	PORT + 1  the Northbound database
package site

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"ovngo/internal/trust"
)

// DefaultPort is a member's, unless its address has another.
const DefaultPort = 6643

// ParseAddress reads a member's address: an IP address, with or without a port.
func ParseAddress(text string) (netip.AddrPort, error) {
	address, err := netip.ParseAddrPort(text)
	if ip, ipErr := netip.ParseAddr(strings.TrimSuffix(strings.TrimPrefix(text, "["), "]")); ipErr == nil {
		address, err = netip.AddrPortFrom(ip, DefaultPort), nil
	}
	switch ip := address.Addr(); {
	case err != nil:
		return address, fmt.Errorf("%.100q is not an IP address, with or without a port", text)
	case ip.IsUnspecified() || ip.IsMulticast() || ip.Zone() != "":
		return address, fmt.Errorf("%s is not an address at which other hosts can reach this one", ip)
	case address.Port() == 0 || address.Port() == 65535:
		return address, fmt.Errorf("port %d will not do: a member uses its port and the next", address.Port())
	}
	return netip.AddrPortFrom(address.Addr().Unmap(), address.Port()), nil
}

func northboundAddress(member netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(member.Addr(), member.Port()+1)
}

// Options say how a node enters a cluster. One that is in a cluster needs only DataDir.
type Options struct {
	DataDir string
	// Address is a member's. With no Token it founds a cluster.
	Address netip.AddrPort
	Token   *trust.Token
	// Name is the one that the operator has chosen, if any. DefaultName is asked only by a node that has none yet.
	Name        string
	DefaultName func(context.Context) (string, error)
	Voters      int
	Logger      *slog.Logger

	lifetime time.Duration // of certificates, if a test shortens it
}

func (o Options) name(ctx context.Context, former *trust.Credentials) (name string, err error) {
	switch name = o.Name; {
	case name == "" && former != nil:
		name = former.Name
	case name == "":
		if name, err = o.DefaultName(ctx); err != nil {
			return "", err
		}
	}
	return name, trust.CheckName(name)
}

// A home is the folder "cluster" of a data directory.
type home struct {
	trust.Folder
	credentials atomic.Pointer[trust.Credentials] // nil before the node has joined

	mu    sync.Mutex
	notes notes
}

// notes are what a node remembers besides its credentials.
type notes struct {
	Address netip.AddrPort   `json:"address,omitzero"`  // of a member
	Members []netip.AddrPort `json:"members,omitempty"` // as a chassis last heard
	Removed bool             `json:"removed,omitempty"` // of a chassis; a member's store knows
	Token   string           `json:"token,omitempty"`   // the digest of the one that it joined with
}

func openHome(dataDir string) (*home, error) {
	h := &home{Folder: trust.Folder(filepath.Join(dataDir, "cluster"))}
	credentials, err := h.Load()
	if credentials == nil {
		return h, err
	}
	h.credentials.Store(credentials)
	text, err := os.ReadFile(h.notesFile())
	if errors.Is(err, fs.ErrNotExist) {
		return h, nil
	} else if err == nil {
		err = json.Unmarshal(text, &h.notes)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", h.notesFile(), err)
	}
	return h, nil
}

// RoleIn returns what the node in a data directory has joined a cluster as, or nothing.
// A directory that is closed to this user is another node's.
func RoleIn(dataDir string) (trust.Role, error) {
	h, err := openHome(dataDir)
	switch {
	case errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR):
		return "", nil
	case err != nil || h.self() == nil:
		return "", err
	}
	return h.self().Role, nil
}

func (h *home) notesFile() string { return filepath.Join(string(h.Folder), "node.json") }

func (h *home) self() *trust.Credentials { return h.credentials.Load() }

func (h *home) adopt(c *trust.Credentials) error {
	if err := h.Save(c); err != nil {
		return fmt.Errorf("cannot save the node's certificate: %w", err)
	}
	h.credentials.Store(c)
	return nil
}

func (h *home) recall() notes {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.notes
}

func (h *home) remember(change func(*notes)) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	change(&h.notes)
	text, err := json.Marshal(h.notes)
	if err == nil {
		err = os.MkdirAll(string(h.Folder), 0o700)
	}
	if err != nil {
		return err
	}
	return trust.WriteFile(h.notesFile(), append(text, '\n'))
}

// checkRestart refuses the options that a node which has joined could only ignore.
func (h *home) checkRestart(o Options) error {
	switch self := h.self(); {
	case o.Token != nil && !o.Token.Pins(self.CA):
		return fmt.Errorf("the token is from another cluster than the one that %s belongs to: use another data directory", o.DataDir)
	case o.Name != "" && o.Name != self.Name:
		return fmt.Errorf("this node has joined as %s, and cannot become %s: let it leave, and join again", self.Name, o.Name)
	}
	return nil
}

func errExpired(c *trust.Credentials) error {
	return fmt.Errorf("this node's certificate expired at %s: start it with --join and a new token", stamp(c.Certificate.NotAfter))
}

var errRemoved = errors.New("this node has been removed from its cluster: to come back, start it with --join and a new token")

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err() == nil
}
