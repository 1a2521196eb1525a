package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/internal/node"
)

const noReplication = `this server does not replicate; keep a copy with "ovngo db export"`

// absentFeatures are the stock flags that are refused, with the reason.
var absentFeatures = map[string]string{
	"sync-from":           noReplication,
	"sync-exclude-tables": noReplication,
	"active":              noReplication,
	"record":              "this server does not record or replay its input",
	"replay":              "this server does not record or replay its input",
}

func ovsdbServerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ovsdb-server [flags] [FILE...]",
		Short: "Serve stock database files, in place of the stock daemon",
		Long: `Serve database files made by "ovsdb-tool create", of any schema.

Each FILE is imported once into FILE.ovngo and never altered, so it goes stale:
"ovngo db export" writes a current one. The default FILE is OVS_DBDIR/conf.db.`,
		Args: cobra.ArbitraryArgs,
	}
	var config node.FileServer
	cmd.Flags().StringArrayVar(&config.Remotes, "remote", nil, "listen on or connect to `REMOTE`, or follow those in db:DB,TABLE,COLUMN")
	cmd.Flags().StringVar(&config.Run, "run", "", "run a shell `COMMAND`, and stop when it ends")
	noDefault := cmd.Flags().Bool("no-dbs", false, "without a FILE, serve no database until one is added")
	cmd.Flags().Bool("disable-file-column-diff", false, "write no column differences to files, which is always so")
	for name := range absentFeatures {
		cmd.Flags().String(name, "", "")
		flag := cmd.Flags().Lookup(name)
		flag.Hidden, flag.NoOptDefVal = true, "given"
	}
	common := addDaemonFlags(cmd, daemon.Options{Name: "ovsdb-server", RunDir: daemon.OVSRunDir(), LogDir: daemon.OVSLogDir()})
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		if err := refuseAbsentFeatures(cmd, files); err != nil {
			return err
		}
		if config.Files = files; len(files) == 0 && !*noDefault {
			config.Files = []string{daemon.OVSDBDir().File("conf.db")}
		}
		return common.run(cmd, &config.TLS, func(ctx context.Context, d *daemon.Daemon) error {
			return node.RunFileServer(ctx, d, config)
		})
	}
	return cmd
}

func refuseAbsentFeatures(cmd *cobra.Command, files []string) error {
	for name, reason := range absentFeatures {
		if cmd.Flags().Changed(name) {
			return fmt.Errorf("--%s is not supported: %s", name, reason)
		}
	}
	for _, file := range files {
		if strings.HasPrefix(file, "relay:") {
			return fmt.Errorf("%s: relays are not supported; connect the clients to the database itself", file)
		}
	}
	return nil
}
