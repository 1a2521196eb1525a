package node

import (
	"context"

	"ovngo/internal/appctl"
	"ovngo/internal/daemon"
)

// A role is northd or the controller. It has the pid file and the control
// socket of the stock program, and can be told to exit while the rest goes on.
type role struct {
	program  string
	desk     *appctl.Desk
	commands []daemon.Command // besides those at the desk
	run      func(context.Context) error
}

// serve runs the parts and the roles until ctx ends, one of them fails, or the
// only one exits.
func serve(ctx context.Context, d *daemon.Daemon, parts []part, roles ...role) error {
	if err := d.CheckRunDir(); err != nil {
		return err
	}
	alone := len(parts)+len(roles) == 1
	exited := make(chan string, len(roles))
	for _, r := range roles {
		if r.program != d.Name() { // before it touches anything: the stock daemon may be running
			if err := d.HoldPIDFile(r.program + ".pid"); err != nil {
				return err
			}
		}
		parts = append(parts, part{r.program, func(ctx context.Context) error {
			err := r.run(appctl.WithDesk(ctx, r.desk))
			if err == nil && !alone && ctx.Err() == nil {
				exited <- r.program
				<-ctx.Done()
			}
			return err
		}})
	}
	// From here on, only this part uses d.
	return runParts(ctx, append(parts, part{"control socket", func(ctx context.Context) error {
		if err := offerCommands(ctx, d, roles); err != nil {
			return err
		}
		for {
			select {
			case program := <-exited:
				d.StandDown(program)
				d.Log.Warn(program + " was told to exit. The rest of the node goes on; restart the node to bring it back")
			case <-ctx.Done():
				return nil
			}
		}
	}})...)
}

func offerCommands(ctx context.Context, d *daemon.Daemon, roles []role) error {
	var own []daemon.Command
	for _, r := range roles {
		offered, ok := r.desk.Commands(ctx)
		if !ok {
			return ctx.Err()
		}
		commands := append(r.commands, offered...)
		if r.program == d.Name() {
			own = commands
		} else if err := d.StandIn(r.program, r.program+".pid", "", commands...); err != nil {
			return err
		}
	}
	return d.Ready(own...)
}
