package main

import (
	"context"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/internal/node"
)

func controllerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ovn-controller [flags] [OVS-DATABASE]",
		Short: "Run the controller alone, in place of the stock daemon",
		Long: `Run the controller with the settings in the external_ids of the Open_vSwitch table.

OVS-DATABASE is unix:FILE or tcp:HOST:PORT. The default is db.sock in OVS_RUNDIR.`,
		Args: countArgs(0, 1, "the only argument is the Open vSwitch database, as in unix:/run/openvswitch/db.sock"),
	}
	name := cmd.Flags().StringP("system-id", "n", "", "the chassis's `NAME` (overrides external_ids:system-id)")
	config := node.Config{Chassis: &node.Chassis{}}
	common := addDaemonFlags(cmd, daemon.Options{Name: "ovn-controller", RunDir: daemon.OVNRunDir(), LogDir: daemon.OVNLogDir()})
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 {
			config.Chassis.Database = args[0]
		}
		if *name != "" {
			config.Chassis.Settings = map[string]string{"system-id": *name}
		}
		return common.run(cmd, &config.TLS, func(ctx context.Context, d *daemon.Daemon) error {
			return node.Run(ctx, d, config)
		})
	}
	return cmd
}
