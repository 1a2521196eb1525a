package main

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ovngo/internal/daemon"
	"ovngo/internal/node"
	"ovngo/ovsdb/remote"
)

const (
	roleAll     = "all"
	roleCentral = "central"
	roleChassis = "chassis"
)

func allInOneCommand() *cobra.Command {
	return nodeCommand(roleAll, &cobra.Command{
		Use:   "all-in-one",
		Short: "Run the databases, northd and the controller",
		Long: `Run the databases, northd and the controller in one process.

The databases are served on ovnnb_db.sock and ovnsb_db.sock in OVN_RUNDIR, where
ovn-nbctl and ovn-sbctl look for them. The controller drives the Open vSwitch in
OVS_RUNDIR. No TCP port is opened unless a flag or a Connection row asks for one.

With --cluster-addr it founds a cluster, which others then --join.`,
	})
}

func centralCommand() *cobra.Command {
	return nodeCommand(roleCentral, &cobra.Command{Use: "central", Short: "Run the databases and northd",
		Long: "Run the databases and northd.\n\nWith --cluster-addr it founds a cluster, which others then --join."})
}

func chassisCommand() *cobra.Command {
	return nodeCommand(roleChassis, &cobra.Command{Use: "chassis", Short: "Run the controller, for a central node elsewhere",
		Long: "Run the controller, for a central node elsewhere.\n\nName that node with --ovn-remote, or --join a cluster."})
}

// chassisSettings are the flags that override keys of Open_vSwitch's external_ids.
var chassisSettings = []struct {
	flag, key, usage string
	check            func(string) error
}{
	{"ovn-remote", "ovn-remote", "connect to the Southbound database at `REMOTE`, such as tcp:192.0.2.1:6642", nil},
	{"system-id", "system-id", "the chassis's `NAME`", nil},
	{"encap-type", "ovn-encap-type", "the tunnels' `TYPE`", checkEncapTypes},
	{"encap-ip", "ovn-encap-ip", "the `IP` address at which other chassis reach this one", checkAddresses},
	{"bridge", "ovn-bridge", "the integration bridge's `NAME`", nil},
	{"datapath-type", "ovn-bridge-datapath-type", "the integration bridge's datapath `TYPE`: system or netdev", nil},
}

// nodeFlags are declared for every role, so that one given to the wrong role is
// refused as such and not as unknown.
type nodeFlags struct {
	set     *pflag.FlagSet
	role    string
	central node.Central
	cluster clusterFlags
}

func nodeCommand(role string, cmd *cobra.Command) *cobra.Command {
	f := &nodeFlags{set: cmd.Flags(), role: role}
	f.declare()
	logDir := daemon.OVNLogDir()
	common := addDaemonFlags(cmd, daemon.Options{Name: "ovngo", RunDir: daemon.OVNRunDir(), LogDir: logDir, LogFile: logDir.File("ovngo.log")})
	cmd.Args = cobra.NoArgs
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config, err := f.config(&common.tls)
		if err != nil {
			return err
		}
		return daemon.Run(cmd.Context(), common.options, func(ctx context.Context, d *daemon.Daemon) error {
			return node.Run(ctx, d, config)
		})
	}
	return cmd
}

func (f *nodeFlags) declare() {
	if f.role == roleAll {
		f.set.StringVar(&f.role, "role", roleAll, "the `ROLE` to take: all, central or chassis")
	}
	f.set.StringVar(&f.central.DataDir, "data-dir", node.DefaultDataDir(), "keep the databases, and the certificates of a cluster, in `DIR`")
	f.set.StringArrayVar(&f.central.NBRemotes, "nb-remote", nil, "also serve the Northbound database on `REMOTE`, such as ptcp:6641:127.0.0.1")
	f.set.StringArrayVar(&f.central.SBRemotes, "sb-remote", nil, "also serve the Southbound database on `REMOTE`, such as pssl:6642")
	f.set.BoolVar(&f.central.NoNorthd, "no-northd", false, "leave northd to another process")
	f.cluster.declare(f.set)
	for _, setting := range chassisSettings {
		f.set.String(setting.flag, "", setting.usage+" (overrides external_ids:"+setting.key+")")
	}
	f.set.VisitAll(func(flag *pflag.Flag) { flag.Hidden = f.role != roleAll && f.objection(flag.Name) != "" })
}

// objection says why a flag does not apply to the role, if it does not.
func (f *nodeFlags) objection(flag string) string {
	switch flag {
	case "nb-remote", "sb-remote", "no-northd", "cluster-addr", "voters":
		if f.role == roleChassis {
			return "it runs neither the databases nor northd"
		}
	case "name":
		if f.role == roleChassis {
			return "a chassis joins under its --system-id"
		}
	case "ovn-remote":
		if f.role == roleAll {
			return "its controller uses the Southbound database in the same process"
		}
	}
	for _, setting := range chassisSettings {
		if setting.flag == flag && f.role == roleCentral {
			return "it runs no controller"
		}
	}
	return ""
}

func (f *nodeFlags) config(tls *tlsFlags) (config node.Config, err error) {
	if f.role != roleAll && f.role != roleCentral && f.role != roleChassis {
		return config, fmt.Errorf("--role is all, central or chassis, not %q", f.role)
	}
	f.set.Visit(func(flag *pflag.Flag) {
		if reason := f.objection(flag.Name); reason != "" {
			err = fmt.Errorf("--%s does not apply to role %s: %s", flag.Name, f.role, reason)
		}
	})
	if err != nil {
		return config, err
	}
	if config.TLS, err = tls.options(); err != nil {
		return config, err
	}
	if f.central.DataDir == "" {
		return config, errors.New("--data-dir needs a value")
	}
	if config.Cluster, err = f.clusterOptions(config.TLS); err != nil {
		return config, err
	}
	if f.role != roleChassis {
		config.Central = &f.central
	}
	if f.role != roleCentral {
		config.Chassis = &node.Chassis{}
		config.Chassis.Settings, err = f.settings(config.TLS)
	}
	return config, err
}

func (f *nodeFlags) settings(tls remote.TLSOptions) (map[string]string, error) {
	settings := map[string]string{}
	for _, setting := range chassisSettings {
		if !f.set.Changed(setting.flag) {
			continue
		}
		value := f.set.Lookup(setting.flag).Value.String()
		if value == "" {
			return nil, fmt.Errorf("--%s needs a value", setting.flag)
		}
		if setting.check != nil {
			if err := setting.check(value); err != nil {
				return nil, fmt.Errorf("--%s: %w", setting.flag, err)
			}
		}
		settings[setting.key] = value
	}
	if list, given := settings["ovn-remote"]; given {
		if err := node.CheckRemotes(list, tls); err != nil {
			return nil, fmt.Errorf("--ovn-remote: %w", err)
		}
	}
	return settings, nil
}

func checkAddresses(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		if _, err := netip.ParseAddr(text); err != nil {
			return fmt.Errorf("%q is not an IP address", text)
		}
	}
	return nil
}

func checkEncapTypes(list string) error {
	for text := range strings.SplitSeq(list, ",") {
		if text != "geneve" && text != "vxlan" && text != "stt" {
			return fmt.Errorf("%q is not geneve, vxlan or stt", text)
		}
	}
	return nil
}
