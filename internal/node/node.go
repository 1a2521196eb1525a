// Package node assembles the databases, northd and the controller into the
// processes that ovngo runs.
package node

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"ovngo/internal/daemon"
	"ovngo/internal/site"
	"ovngo/northd"
	"ovngo/ovsdb/remote"
)

// Config says which roles a node has. At least one is set.
type Config struct {
	Central *Central
	Chassis *Chassis
	// Cluster may be nil. A central node then is a member if its data directory says so.
	Cluster *site.Options
	// TLS names the keys of the database servers, or of a lone chassis's client.
	TLS remote.TLSOptions
}

// Run runs a node until ctx ends or a part of it fails.
func Run(ctx context.Context, d *daemon.Daemon, config Config) (err error) {
	var parts []part
	var roles []role
	var given footing
	if config.Central != nil {
		central, openErr := openCentral(ctx, d, config)
		if openErr != nil {
			return unlessStopped(ctx, openErr)
		}
		defer func() { err = errors.Join(err, central.close()) }()
		parts, given = central.parts(), central.footing()
		if !config.Central.NoNorthd {
			roles = append(roles, northdRole(d, northd.Config{NB: central.nb, SB: central.sb, SharedStore: true}))
		}
	} else if config.Cluster != nil {
		chassis, joinErr := joinAsChassis(ctx, d, config)
		if joinErr != nil {
			return unlessStopped(ctx, joinErr)
		}
		defer func() { err = errors.Join(err, chassis.close()) }()
		parts, given, config.Chassis = chassis.parts(), chassis.footing(), chassis.named(*config.Chassis)
	}
	if config.Chassis != nil {
		controller, err := controllerRole(d, *config.Chassis, given, config.TLS)
		if err != nil {
			return err
		}
		roles = append(roles, controller)
	}
	return serve(ctx, d, parts, roles...)
}

// unlessStopped drops an error that says only that the node was told to stop.
func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

// A part is work that goes on until its context ends.
type part struct {
	name string
	run  func(context.Context) error
}

// runParts stops all parts when one returns, and gives the first failure.
func runParts(ctx context.Context, parts ...part) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	failures := make(chan error, len(parts))
	var running sync.WaitGroup
	for _, p := range parts {
		running.Go(func() {
			defer stop()
			if err := unlessStopped(ctx, p.run(ctx)); err != nil {
				failures <- fmt.Errorf("%s: %w", p.name, err)
			}
		})
	}
	running.Wait()
	close(failures)
	return <-failures
}
