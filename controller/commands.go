package controller

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strconv"
	"time"

	"ovngo/internal/appctl"
	"ovngo/internal/engine"
	"ovngo/openflow"
)

// An operator is what the commands have asked of the controller. It outlives a
// loop that starts afresh, and belongs to the loop's goroutine.
type operator struct {
	loop *loop
	desk *appctl.Desk
	work appctl.Work

	paused      bool
	reportDelay time.Duration
	departed    chan struct{} // nil unless the chassis is leaving; gets a token when it has left
	ending      error         // why the loop is to end, if it is
}

func run(ctx context.Context, config Config) error {
	o := &operator{desk: appctl.DeskOf(ctx)}
	o.work = appctl.Work{
		Name: "flow-generation", Log: config.Logger,
		Runs:     func() map[string]int { return o.loop.core.engine.RunsByRule() },
		Counters: func() map[string]uint64 { return o.loop.counters() },
	}
	o.desk.Open(o.commands(config.Logger)...)
	defer o.desk.Close()
	for {
		o.loop, o.ending = newLoop(config, o), nil
		o.work.Restarted()
		if err := o.loop.run(ctx); errors.Is(err, errExit) {
			return nil
		} else if !errors.Is(err, errAfresh) {
			return err
		}
	}
}

// commands are those of ovn-controller(8), but for the ones about the connection.
func (o *operator) commands(log *slog.Logger) []appctl.Command {
	recompute := func() string { return o.loop.recompute() }
	queued := slices.Concat(o.work.Commands(), listings(func() *engine.Engine { return o.loop.core.engine }), []appctl.Command{
		{Name: "inject-pkt", Usage: "MICROFLOW", MinArgs: 1, MaxArgs: 1, Run: func(args []string) (string, error) { return "", o.loop.inject(args[0]) }},
		appctl.Says("recompute", recompute),
		appctl.Says("inc-engine/recompute", recompute),
		appctl.Says("debug/pause", func() string { return o.setPaused(true) }),
		appctl.Says("debug/resume", func() string { return o.setPaused(false) }),
		appctl.Says("debug/status", o.status),
		{Name: "debug/delay-nb-cfg-report", Usage: "SECONDS", MinArgs: 1, MaxArgs: 1, Run: o.delayReports},
	})
	return append(o.desk.OnLoop(queued...),
		appctl.Command{Name: "exit", Usage: "[--restart]", MaxArgs: 1, Run: func(args []string) (string, error) { return "", o.exit(args, log) }},
		// The stock daemon has a cache of translated flows, and waits a while before it removes anything.
		appctl.Says("lflow-cache/flush", noCache),
		appctl.Says("flush-lflow-cache", noCache),
		appctl.Says("lflow-cache/show-stats", func() string { return "Enabled: false" }),
		appctl.Says("debug/ignore-startup-delay", func() string { return "no effect: there is no startup delay" }))
}

func noCache() string { return "no effect: there is no cache of logical flows" }

// setPaused stops and starts the following of both databases. Packets are still answered.
func (o *operator) setPaused(paused bool) string {
	if o.paused != paused && o.departed == nil {
		o.paused = paused
		o.loop.log.Info("now " + o.status())
	}
	return ""
}

func (o *operator) status() string {
	if o.paused {
		return "paused"
	}
	return "running"
}

func (o *operator) awaitCommand(ctx context.Context) {
	select {
	case <-ctx.Done():
	case call := <-o.desk.Calls():
		call()
	}
}

func (o *operator) delayReports(args []string) (string, error) {
	seconds, err := strconv.ParseUint(args[0], 10, 31)
	if err != nil {
		return "", fmt.Errorf("%q is not a number of seconds", args[0])
	}
	o.reportDelay = time.Duration(seconds) * time.Second
	reportAfter.set(o.loop.core.engine, 0)
	return fmt.Sprintf("nb_cfg is now reported %d seconds late", seconds), nil
}

// holdReport starts the delay for an nb_cfg that has just been confirmed, unless one is running.
func (l *loop) holdReport() {
	if now := time.Now(); l.reportDelay > 0 && reportAfter.get(l.core.engine.Peek()) < now.UnixMilli() {
		reportAfter.set(l.core.engine, now.Add(l.reportDelay).UnixMilli())
	}
}

func (l *loop) counters() map[string]uint64 {
	var s openflow.Stats
	if l.link != nil {
		s = l.link.sw.Stats()
	}
	return map[string]uint64{
		"openflow_connections": s.Connections, "flow_mods": s.FlowMods, "group_mods": s.GroupMods, "meter_mods": s.MeterMods,
		"packets_in": s.PacketsIn, "packets_dropped": s.PacketsDropped, "packets_out": s.PacketsOut, "packets_refused": s.PacketsRefused,
	}
}
