package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"syscall"
	"time"

	"ovngo/internal/daemon"
	"ovngo/internal/site"
	"ovngo/ovsdb"
	"ovngo/ovsdb/cluster"
	"ovngo/ovsdb/remote"
)

func clusterOptions(d *daemon.Daemon, config Config, dir string) site.Options {
	options := *cmp.Or(config.Cluster, &site.Options{})
	options.DataDir, options.Logger = daemon.Absolute(dir), d.Log.With("module", "cluster")
	options.DefaultName = func(ctx context.Context) (string, error) {
		host, _ := os.Hostname() // the name is checked later
		if config.Chassis == nil {
			return host, nil
		}
		name, err := systemID(ctx, *config.Chassis)
		if err != nil && config.Central == nil { // a guess would rename the chassis for good
			return "", fmt.Errorf("a chassis joins under its system-id, which cannot be read: start Open vSwitch first, or give --system-id: %w", err)
		}
		// A member's name is only for people, who would rather not type a UUID.
		if _, err := ovsdb.ParseUUID(name); err == nil && config.Central != nil {
			return host, nil
		}
		return cmp.Or(name, host), nil
	}
	return options
}

// systemID is the name that the controller would take, or empty if there is none.
func systemID(ctx context.Context, config Chassis) (string, error) {
	const key, patience = "system-id", 5 * time.Second
	if settings, err := withNameFromFile(config.Settings); err != nil || settings[key] != "" {
		return settings[key], err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	contents, err := remote.Fetch(ctx, cmp.Or(config.Database, "unix:"+daemon.OVSRunDir().File("db.sock")), "Open_vSwitch", remote.ClientOptions{})
	for _, row := range contents.Rows {
		if column := row.Table().Column("external_ids"); row.Table().Name() == "Open_vSwitch" && column != nil {
			name, _ := row.Get(column).Get(ovsdb.String(key))
			return name.Text(), nil
		}
	}
	return "", err
}

// checkNothingToLose keeps a node that has a network of its own from joining, which would replace that.
func checkNothingToLose(d *daemon.Daemon, dir string) (err error) {
	store, err := openStore(dataDir(dir), d.Log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeStore(store)) }()
	if identity, err := cluster.IdentityOf(store); err != nil || !identity.Cluster.IsZero() {
		return err
	}
	db, err := store.Database(northbound.schema)
	if err != nil {
		return err
	}
	for _, table := range northbound.schema.Tables() {
		if n := db.Snapshot().Count(table); n > 0 && table != northbound.global {
			return fmt.Errorf("joining would replace the network in %s, which has %d %s row(s): found the cluster on this node, or give it an empty --data-dir", dir, n, table.Name())
		}
	}
	return nil
}

func listenForCluster(d *daemon.Daemon, commands []daemon.Command) (*daemon.Control, error) {
	path, err := daemon.OVNRunDir().Prepare(site.Socket)
	if err != nil {
		return nil, err
	}
	return daemon.ListenControl(path, d.Log, commands...)
}

func (c *central) startMember(ctx context.Context, d *daemon.Daemon) (err error) {
	if c.control, err = listenForCluster(d, c.member.Commands()); err != nil {
		return err
	}
	return c.member.Start(ctx, c.servers[0], c.servers[1])
}

// A replica is a member's own copy of a database, which is as good as away while the member is cut off.
type replica struct {
	ovsdb.Source
	member *site.Member
}

func (r replica) Connected() bool { return r.member.Connected() }

// A joinedChassis is a controller that has its way to the Southbound database from a cluster.
type joinedChassis struct {
	*site.Chassis
	control *daemon.Control
}

func joinAsChassis(ctx context.Context, d *daemon.Daemon, config Config) (c joinedChassis, err error) {
	// The pid file keeps a second process from joining over the first one's certificate.
	dir := dataDir(config.Cluster.DataDir)
	if err = d.HoldPIDFile("ovn-controller.pid"); err == nil {
		err = dir.Create(0o700)
	}
	if err != nil {
		return c, err
	}
	options := clusterOptions(d, config, dir.Path)
	settings, err := withNameFromFile(config.Chassis.Settings)
	if err != nil {
		return c, err
	}
	options.Name = settings["system-id"]
	if c.Chassis, err = site.OpenChassis(ctx, options, clientOptions(d, remote.TLSOptions{})); err == nil {
		c.control, err = listenForCluster(d, c.Commands())
	}
	return c, err
}

func (c joinedChassis) parts() []part { return []part{{"cluster", c.Run}} }
func (c joinedChassis) footing() footing {
	return footing{sb: c.Southbound(), address: c.LocalAddress()}
}
func (c joinedChassis) close() error { return c.control.Close() }

// named makes the controller use the name in its certificate, since access control allows no other.
func (c joinedChassis) named(config Chassis) *Chassis {
	settings := map[string]string{}
	maps.Copy(settings, config.Settings)
	settings["system-id"], config.Settings = c.Name(), settings
	return &config
}

// Recover makes a stopped member the only one of a new cluster, if confirm agrees. It reports whether the CA is kept.
func Recover(dir string, confirm func() error) (keptCA bool, err error) {
	store, err := openStopped(dir, "stop the member first")
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	return site.Recover(store, dir, confirm)
}

// AskCluster runs a command of the node in the run directory.
func AskCluster(ctx context.Context, command string, args ...string) (string, error) {
	path := daemon.OVNRunDir().File(site.Socket)
	text, err := daemon.Call(ctx, path, command, args...)
	if errors.Is(err, os.ErrNotExist) || errors.Is(err, syscall.ECONNREFUSED) { // a killed node leaves its socket
		return "", fmt.Errorf("no node of a cluster is running at %s: start one with --cluster-addr or --join, or set OVN_RUNDIR", daemon.OVNRunDir().Path)
	} else if errors.Is(err, os.ErrPermission) {
		return "", fmt.Errorf("no permission to use %s: run as root, or as the node's user", path)
	}
	return text, err
}
