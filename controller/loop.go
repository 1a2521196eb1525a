package controller

// Concurrency: the goroutine of Run owns the core and everything in loop. The
// Open vSwitch client, the switch, the packet handlers and each write in flight
// have goroutines of their own, and reach the loop through the channels that
// await lists. The loop never waits for any of them.

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"strings"
	"sync"
	"time"

	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/vswitch"
	"ovngo/ovsdb"
	"ovngo/ovsdb/remote"
)

type loop struct {
	*operator
	config Config
	log    *slog.Logger
	core   *core
	tasks  sync.WaitGroup

	local       *vswitch.Client
	localWriter writer[vswitch.Edit]

	remote   string       // the ovn-remote that was last dialled
	keys     vswitch.Keys // and with which keys
	source   ovsdb.Source // what that gave
	sbWriter writer[sbWrite]

	link      *link // nil until the integration bridge exists
	outlet    outlet
	handlers  *packet.Handlers
	sightings chan sighting
}

func newLoop(config Config, o *operator) *loop {
	log := config.Logger
	l := &loop{
		operator: o, config: config, log: log, core: newCore(inspectHost(config), log),
		local: vswitch.NewClient(config.OVSDatabase, config.Settings, log),
		localWriter: writer[vswitch.Edit]{
			name: "Open vSwitch", log: log,
			isRefusal: func(err error) bool { return errors.Is(err, vswitch.ErrRefused) },
			isRoutine: func(_ vswitch.Edit, err error) bool { return errors.Is(err, vswitch.ErrAway) },
		},
		sbWriter: writer[sbWrite]{
			name: "Southbound", log: log,
			isRefusal: func(err error) bool { return refusalTag(err) != "" },
			isRoutine: isRoutineFailure,
		},
		sightings: make(chan sighting, maxSightings),
	}
	l.handlers = newHandlers(l.core.wiring, &l.outlet, l.sightings)
	return l
}

func refusalTag(err error) string {
	if refused, ok := errors.AsType[*ovsdb.Error](err); ok {
		return refused.Tag()
	}
	return ""
}

// isRoutineFailure is true of a lost connection, which its client logs, and of
// a race with another chassis for a port or to store the same address.
func isRoutineFailure(w sbWrite, err error) bool {
	if errors.Is(err, ovsdb.ErrDisconnected) || errors.Is(err, ovsdb.ErrClosed) {
		return true
	}
	switch w.(type) {
	case rebind:
		return refusalTag(err) == "timed out"
	case bindMAC, locateStation:
		return refusalTag(err) == "constraint violation"
	}
	return false
}

func (l *loop) run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer l.leaveSouthbound()
	defer l.tasks.Wait()
	defer stop()

	l.tasks.Go(func() { l.local.Run(ctx) })
	l.tasks.Go(func() { l.handlers.Run(ctx) })
	makeDevices := deviceWorker(l.core.wiring)
	l.tasks.Go(func() { makeDevices(ctx) })
	for ctx.Err() == nil && l.ending == nil {
		if err := l.await(ctx); err != nil {
			return err
		}
		began := time.Now()
		if l.departed != nil {
			l.leave(ctx)
		} else {
			l.core.settle()
			l.write(ctx, l.core.takeSBWrites, l.core.takeLocalEdits)
		}
		l.work.Round(began)
	}
	return l.ending
}

// await hands the core the next thing that happens.
func (l *loop) await(ctx context.Context) error {
	if l.paused {
		l.awaitCommand(ctx)
		return nil
	}
	select {
	case <-ctx.Done():
	case call := <-l.desk.Calls():
		call()
	case u := <-l.local.Updates():
		l.core.applyLocal(u)
		l.followRemote()
		defer l.followProbes()
		return l.followBridge(ctx, u)
	case <-l.core.view.ready():
		l.core.view.take()
	case status := <-l.link.updates():
		awaited := len(l.core.installer.checkpoints)
		l.link.release(l.core.installer.confirm(status))
		if len(l.core.installer.checkpoints) < awaited {
			l.holdReport()
		}
	case <-l.link.overdue():
		l.link.start(ctx, &l.tasks)
	case s := <-l.sightings:
		l.core.learn(s)
	case <-l.core.wiring.found:
		l.core.wiring.receive()
	case failed := <-l.sbWriter.done:
		l.sbWriter.finish(failed)
		l.core.view.take() // or the same writes would be sent again
	case failed := <-l.localWriter.done:
		l.localWriter.finish(failed)
	case <-l.sbWriter.retry:
		l.sbWriter.wake()
	case <-l.localWriter.retry:
		l.localWriter.wake()
	}
	return nil
}

func (l *loop) write(ctx context.Context, writes func() []sbWrite, edits func() []vswitch.Edit) {
	if session := l.core.view.session; !l.sbWriter.busy {
		l.sbWriter.start(ctx, &l.tasks, writes(), func(ctx context.Context, writes []sbWrite) error {
			return session.Transact(ctx, transactionOf(writes, time.Now().UnixMilli()))
		})
	}
	if !l.localWriter.busy {
		l.localWriter.start(ctx, &l.tasks, edits(), l.local.Apply)
	}
}

// followRemote opens the Southbound database once the chassis has a name, and
// again whenever ovn-remote changes, or the keys that it needs.
func (l *loop) followRemote() {
	e := l.core.engine
	e.Settle()
	target, keys := setting(e.Peek(), keyRemote), vswitch.Keys{}
	if strings.Contains(target, "ssl:") {
		keys = system.get(e.Peek()).Keys
	}
	switch {
	case setting(e.Peek(), keySystemID) == "":
	case l.config.SB != nil:
		if l.core.view.session == nil {
			l.core.view.open(l.config.SB)
		}
	case target != l.remote || keys != l.keys:
		l.leaveSouthbound()
		l.remote, l.keys = target, keys
		dialFailure.set(e, "")
		if target == "" {
			return
		}
		source, err := l.config.Dial(target, remote.TLSOptions{
			PrivateKey: keys.PrivateKey, Certificate: keys.Certificate, CACert: keys.CACert, BootstrapCA: keys.BootstrapCA,
		})
		if err != nil {
			dialFailure.set(e, err.Error())
			return
		}
		l.source = source
		l.core.view.open(source)
	}
}

func (l *loop) leaveSouthbound() {
	l.core.view.close()
	if closer, ok := l.source.(io.Closer); ok {
		if err := closer.Close(); err != nil {
			l.log.Warn("cannot close the Southbound connection", "remote", l.remote, "error", err)
		}
	}
	l.source = nil
}

// followBridge keeps a link to the integration bridge.
func (l *loop) followBridge(ctx context.Context, u vswitch.Update) (err error) {
	if l.link != nil && l.link.bridge != u.Bridge.Name {
		l.link.stop()
		l.link = nil
		l.outlet.current.Store(nil)
		l.core.installer.attach(nil)
	}
	if u.Bridge.UUID == "" {
		return nil
	}
	if l.link == nil {
		if l.link, err = newLink(l.config.OVSRunDir, u.Bridge.Name, l.handlers, l.log); err != nil {
			return err
		}
		l.outlet.current.Store(l.link.sw)
		l.core.installer.attach(l.link.sw)
	}
	l.link.follow(ctx, &l.tasks, u)
	return nil
}
