package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/netip"
	"os"
	"strings"
	"sync/atomic"

	"golang.org/x/sys/unix"

	"ovngo/controller"
	"ovngo/internal/appctl"
	"ovngo/internal/daemon"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/sb"
)

// Chassis configures the controller.
type Chassis struct {
	// Settings are keys of the Open_vSwitch table's external_ids.
	Settings map[string]string
	// Database is the remote of Open vSwitch's database, or empty for the usual one.
	Database string
}

// A footing is what a node knows for its controller without any setting.
type footing struct {
	sb      ovsdb.Source // nil for the one that ovn-remote names
	status  ovsdb.Source // what "connection-status" asks, if not sb
	address netip.Addr
}

func controllerRole(d *daemon.Daemon, config Chassis, given footing, tls remote.TLSOptions) (role, error) {
	ovsRunDir := daemon.OVSRunDir()
	// A missing Open vSwitch may yet start, but waiting brings no permission.
	socket := ovsRunDir.File("db.sock")
	if config.Database == "" && errors.Is(unix.Access(socket, unix.W_OK), fs.ErrPermission) {
		return role{}, fmt.Errorf("no permission to use Open vSwitch at %s: run as root, or set OVS_RUNDIR to an instance of your own", socket)
	}
	settings, err := withNameFromFile(config.Settings)
	if err != nil {
		return role{}, err
	}
	way := &southboundWay{options: clientOptions(d, tls), local: cmp.Or(given.status, given.sb)}
	controllerConfig := controller.Config{
		SB:          given.sb,
		Address:     given.address,
		Dial:        way.dial,
		OVSRunDir:   ovsRunDir.Path,
		OVSDatabase: config.Database,
		Settings:    settings,
		Logger:      d.Log.With("module", "controller"),
	}
	return role{
		program:  "ovn-controller",
		desk:     appctl.NewDesk(),
		commands: connectionCommands("connection-status", "sb-cluster-state-reset", way.source),
		run:      func(ctx context.Context) error { return controller.Run(ctx, controllerConfig) },
	}, nil
}

// withNameFromFile lets the file system-id-override name a chassis that no flag names.
func withNameFromFile(settings map[string]string) (map[string]string, error) {
	const key = "system-id"
	if settings[key] != "" {
		return settings, nil
	}
	// The stock daemon looks in the first place, and its manual suggests the second.
	text, err := os.ReadFile(daemon.OVNConfigDir().File("system-id-override"))
	if errors.Is(err, fs.ErrNotExist) {
		text, err = os.ReadFile(daemon.OVNConfigDir().File("ovn/system-id-override"))
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the chassis's name: %w", err)
	}
	line, _, _ := strings.Cut(string(text), "\n")
	if line = strings.TrimSpace(line); line == "" {
		return settings, nil
	}
	named := map[string]string{}
	maps.Copy(named, settings)
	named[key] = line
	return named, nil
}

// A southboundWay remembers how the controller last chose to reach SB.
type southboundWay struct {
	options remote.ClientOptions
	local   ovsdb.Source
	client  atomic.Pointer[remote.Client]
}

// dial prefers the keys of Open vSwitch's SSL table to those of the flags, as ovn-controller(8) says.
func (w *southboundWay) dial(remotes string, keys remote.TLSOptions) (ovsdb.Source, error) {
	options := w.options
	if tls := &options.TLS; keys != (remote.TLSOptions{}) {
		tls.PrivateKey, tls.Certificate, tls.CACert, tls.BootstrapCA = keys.PrivateKey, keys.Certificate, keys.CACert, keys.BootstrapCA
	}
	client, err := remote.NewClient(remotes, sb.Schema, options)
	w.client.Store(client)
	return client, err
}

func (w *southboundWay) source() ovsdb.Source {
	if client := w.client.Load(); client != nil {
		return client
	}
	return w.local
}

func clientOptions(d *daemon.Daemon, tls remote.TLSOptions) remote.ClientOptions {
	return remote.ClientOptions{Logger: d.Log.With("module", "ovsdb_client"), TLS: tls, RunDir: daemon.OVNRunDir().Path}
}

// CheckRemotes reports what is wrong with a list of Southbound remotes.
func CheckRemotes(list string, tls remote.TLSOptions) error {
	_, err := remote.NewClient(list, sb.Schema, remote.ClientOptions{TLS: tls})
	return err
}
