package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"ovngo/internal/daemon"
	"ovngo/ovsdb/remote"
)

// daemonFlags are the flags that every daemon takes.
type daemonFlags struct {
	options daemon.Options
	tls     tlsFlags
}

func addDaemonFlags(cmd *cobra.Command, options daemon.Options) *daemonFlags {
	f := &daemonFlags{options: options}
	cmd.Flags().SortFlags = false
	f.tls.declare(cmd.Flags())
	f.options.Flags(cmd.Flags())
	cmd.Flags().Func("syslog-target", "", func(string) error { return errors.New("it is not supported: use --syslog-method=udp:IP:PORT") })
	cmd.Flags().Lookup("syslog-target").Hidden = true
	addVersionFlag(cmd, options.Name)
	return f
}

// run calls body in the daemon's process, having first set *tls.
func (f *daemonFlags) run(cmd *cobra.Command, tls *remote.TLSOptions, body func(context.Context, *daemon.Daemon) error) (err error) {
	if *tls, err = f.tls.options(); err != nil {
		return err
	}
	return daemon.Run(cmd.Context(), f.options, body)
}
