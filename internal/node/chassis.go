package node

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sys/unix"

	"ovngo/controller"
	"ovngo/internal/daemon"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/sb"
)

// Chassis configures the controller.
type Chassis struct {
	// Settings are keys of the Open_vSwitch table's external_ids.
	Settings map[string]string
}

// prepareChassis takes a nil localSB to mean the one that ovn-remote names.
func prepareChassis(d *daemon.Daemon, config Chassis, localSB ovsdb.Source, tls remote.TLSOptions) (part, error) {
	ovsRunDir := daemon.OVSRunDir()
	// A missing Open vSwitch may yet start, but waiting brings no permission.
	socket := ovsRunDir.File("db.sock")
	if errors.Is(unix.Access(socket, unix.W_OK), fs.ErrPermission) {
		return part{}, fmt.Errorf("no permission to use Open vSwitch at %s: run as root, or set OVS_RUNDIR to an instance of your own", socket)
	}
	if err := d.StandIn("ovn-controller", "ovn-controller.pid", ""); err != nil {
		return part{}, err
	}
	options := clientOptions(d, tls)
	controllerConfig := controller.Config{
		SB:        localSB,
		Dial:      func(target string) (ovsdb.Source, error) { return remote.NewClient(target, sb.Schema, options) },
		OVSRunDir: ovsRunDir.Path,
		Settings:  config.Settings,
		Logger:    d.Log.With("module", "controller"),
	}
	return part{"controller", func(ctx context.Context) error { return controller.Run(ctx, controllerConfig) }}, nil
}

func clientOptions(d *daemon.Daemon, tls remote.TLSOptions) remote.ClientOptions {
	return remote.ClientOptions{Logger: d.Log.With("module", "ovsdb_client"), TLS: tls, RunDir: daemon.OVNRunDir().Path}
}

// CheckRemotes reports what is wrong with a list of Southbound remotes.
func CheckRemotes(list string, tls remote.TLSOptions) error {
	_, err := remote.NewClient(list, sb.Schema, remote.ClientOptions{TLS: tls})
	return err
}
