package node

import (
	"context"
	"fmt"

	"ovngo/internal/appctl"
	"ovngo/internal/daemon"
	"ovngo/northd"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// Northd configures northd alone, as a client of databases elsewhere.
type Northd struct {
	NB, SB string // lists of remotes
	TLS    remote.TLSOptions
	Paused bool // at the start
}

// RunNorthd runs northd until ctx ends.
func RunNorthd(ctx context.Context, d *daemon.Daemon, config Northd) error {
	options := clientOptions(d, config.TLS)
	options.LeaderOnly = true
	north, err := remote.NewClient(config.NB, nb.Schema, options)
	if err != nil {
		return fmt.Errorf("--ovnnb-db: %w", err)
	}
	south, err := remote.NewClient(config.SB, sb.Schema, options)
	if err != nil {
		return fmt.Errorf("--ovnsb-db: %w", err)
	}
	r := northdRole(d, northd.Config{NB: north, SB: south})
	r.desk.StartPaused = config.Paused
	return serve(ctx, d, nil, r)
}

func northdRole(d *daemon.Daemon, config northd.Config) role {
	config.Logger = d.Log.With("module", "northd")
	return role{
		program: "ovn-northd",
		desk:    appctl.NewDesk(),
		commands: append(
			connectionCommands("nb-connection-status", "nb-cluster-state-reset", func() ovsdb.Source { return config.NB }),
			connectionCommands("sb-connection-status", "sb-cluster-state-reset", func() ovsdb.Source { return config.SB })...),
		run: func(ctx context.Context) error { return northd.Run(ctx, config) },
	}
}
