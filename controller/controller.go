// Package controller is ovngo's ovn-controller: it makes the integration bridge
// of one Open vSwitch carry the logical networks of the Southbound database.
package controller

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"path/filepath"

	"ovngo/controller/internal/vswitch"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

// Config says where a controller finds its two databases.
type Config struct {
	// SB is the Southbound database, in this process or not. If it is nil, the
	// controller follows the ovn-remote setting through Dial.
	SB ovsdb.Source
	// Dial returns the Southbound database at a value of ovn-remote. The keys
	// are those of Open vSwitch's SSL table, or zero. It must not block. A source
	// that is an io.Closer is closed when it is left.
	Dial func(remotes string, keys remote.TLSOptions) (ovsdb.Source, error)
	// OVSRunDir holds Open vSwitch's sockets.
	OVSRunDir string
	// OVSDatabase is unix:FILE or tcp:HOST:PORT. Empty means db.sock in OVSRunDir.
	OVSDatabase string
	// Settings override the external_ids of the Open_vSwitch table.
	Settings map[string]string
	// Address is the tunnel address of a controller with SB while ovn-encap-ip is
	// not set. If it is zero, that is an address of the link with the default route.
	Address netip.Addr
	// Logger receives the log. Nil discards it.
	Logger *slog.Logger
}

// Run runs a controller until ctx ends. It leaves the chassis, its bindings and
// its flows in place, so that a restart drops no packet.
func Run(ctx context.Context, config Config) error {
	if config.SB == nil && config.Dial == nil {
		return errors.New("controller: Config needs SB or Dial")
	}
	runDir, err := filepath.Abs(config.OVSRunDir)
	if err != nil {
		return fmt.Errorf("controller: the run directory of Open vSwitch: %w", err)
	}
	config.OVSRunDir = runDir
	if config.OVSDatabase, err = vswitch.Endpoint(config.OVSDatabase, runDir); err != nil {
		return err
	}
	if config.Logger == nil {
		config.Logger = slog.New(slog.DiscardHandler)
	}
	return run(ctx, config)
}
