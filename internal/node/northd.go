package node

import (
	"context"
	"fmt"

	"ovngo/internal/daemon"
	"ovngo/northd"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// Northd configures northd alone, as a client of databases elsewhere.
type Northd struct {
	NB, SB string // lists of remotes
	TLS    remote.TLSOptions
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
	if err := d.Ready(); err != nil {
		return err
	}
	return runParts(ctx, northdPart(d, northd.Config{NB: north, SB: south}))
}

func northdPart(d *daemon.Daemon, config northd.Config) part {
	config.Logger = d.Log.With("module", "northd")
	return part{"northd", func(ctx context.Context) error { return northd.Run(ctx, config) }}
}
