package main

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/internal/node"
)

func northdCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "ovn-northd", Short: "Run northd alone, in place of the stock daemon", Args: cobra.NoArgs}
	var config node.Northd
	runDir := daemon.OVNRunDir()
	cmd.Flags().StringVar(&config.NB, "ovnnb-db", cmp.Or(os.Getenv("OVN_NB_DB"), "unix:"+runDir.File("ovnnb_db.sock")), "the Northbound database's `REMOTE`")
	cmd.Flags().StringVar(&config.SB, "ovnsb-db", cmp.Or(os.Getenv("OVN_SB_DB"), "unix:"+runDir.File("ovnsb_db.sock")), "the Southbound database's `REMOTE`")
	cmd.Flags().BoolVar(&config.Paused, "dry-run", false, "start paused: follow the databases, and write nothing until \"resume\"")
	cmd.Flags().Int("n-threads", 1, "accepted, and needs no effect: northd computes only what has changed")
	common := addDaemonFlags(cmd, daemon.Options{Name: "ovn-northd", RunDir: runDir, LogDir: daemon.OVNLogDir()})
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return common.run(cmd, &config.TLS, func(ctx context.Context, d *daemon.Daemon) error {
			return node.RunNorthd(ctx, d, config)
		})
	}
	return cmd
}
