// Package daemon is what every ovngo daemon has in common with the stock ones:
// their directories, log format and levels, pid files, the control socket that
// ovs-appctl talks to, and running in the background.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
)

// A Daemon is the running process. Its methods are for one goroutine at a time.
type Daemon struct {
	// Log's lines belong to the module named by their "module" attribute.
	Log *slog.Logger

	options Options
	book    *logbook
	stop    context.CancelFunc
	parent  *os.File // the pipe of a process that waits for Ready, if any
	held    []io.Closer
}

// Run makes this process a daemon and calls body, whose context ends on SIGTERM,
// SIGINT, SIGHUP or "exit". The body must call Ready once it serves.
//
// With Detach or Monitor, Run starts the program again with the same arguments,
// and body runs in that process instead.
func Run(ctx context.Context, options Options, body func(context.Context, *Daemon) error) error {
	ctx, stop := WithSignals(ctx)
	defer stop()
	stage, parent := inheritedStage()
	if stage == stageCommand && options.Detach {
		return detach(ctx, options)
	}
	d := &Daemon{options: options, book: newLogbook(os.Stderr), stop: stop, parent: parent}
	d.Log = d.book.logger(strings.ReplaceAll(options.Name, "-", "_"))
	if stage != stageWorker && options.Monitor {
		return d.monitor(ctx)
	}
	err := d.start()
	if err == nil {
		err = body(ctx, d)
	}
	if err != nil {
		d.book.leaveConsole() // The caller prints it there.
		d.Log.Log(ctx, levelEmergency, err.Error())
	}
	for _, resource := range slices.Backward(d.held) {
		_ = resource.Close()
	}
	d.book.closeFile()
	return err
}

// WithSignals returns a context that ends at the first request to terminate.
// A second request ends the process at once.
func WithSignals(ctx context.Context) (context.Context, context.CancelFunc) {
	signals := []os.Signal{syscall.SIGTERM, syscall.SIGINT}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(ctx, signals...)
	context.AfterFunc(ctx, stop)
	// A console that has gone away loses log lines; it does not end the daemon.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return ctx, stop
}

func (d *Daemon) start() error {
	if d.options.User != "" {
		if err := becomeUser(d.options.User); err != nil {
			return err
		}
	}
	if err := d.configureLog(); err != nil {
		return err
	}
	if d.options.LogFile != "" {
		path, err := d.options.LogDir.Prepare(Absolute(d.options.LogFile))
		if err != nil {
			return err
		}
		if err := d.book.openFile(path); err != nil {
			return err
		}
	}
	if d.options.PIDFile != "" {
		return d.HoldPIDFile(d.options.PIDFile)
	}
	return nil
}

func (d *Daemon) configureLog() (err error) {
	if d.book.syslog, err = newSyslogSender(d.options.Name, d.options.SyslogMethod); err != nil {
		return err
	}
	for _, spec := range d.options.Verbose {
		if err := d.book.setLevels(spec); err != nil && !errors.Is(err, errFixedFormat) {
			return err
		}
	}
	return nil
}

// Name is that of the program that the daemon was started as.
func (d *Daemon) Name() string { return d.options.Name }

// HoldPIDFile claims a pid file until the daemon ends. Claiming it again does nothing.
func (d *Daemon) HoldPIDFile(name string) error {
	path, err := d.options.RunDir.Prepare(name)
	if err != nil {
		return err
	}
	for _, resource := range d.held {
		if file, ok := resource.(*PIDFile); ok && file.path == path {
			return nil
		}
	}
	file, err := CreatePIDFile(path, d.options.OverwritePIDFile)
	if err == nil {
		d.held = append(d.held, file)
	}
	return err
}

func (d *Daemon) holdControl(program, socket string, commands []Command) error {
	path, err := d.options.RunDir.Prepare(cmp.Or(socket, defaultSocket(program)))
	if err != nil {
		return err
	}
	control, err := ListenControl(path, d.Log, append(d.standardCommands(program), commands...)...)
	if err == nil {
		d.held = append(d.held, control)
	}
	return err
}

// StandIn offers the pid file and control socket of a stock program whose job
// this daemon does, so that ovs-appctl finds it where it always has. An empty
// socket name means PROGRAM.PID.ctl.
func (d *Daemon) StandIn(program, pidFile, socket string, commands ...Command) error {
	if err := d.HoldPIDFile(pidFile); err != nil {
		return err
	}
	return d.holdControl(program, socket, commands)
}

// StandDown gives up PROGRAM.pid and PROGRAM.PID.ctl, so that another process can do that job.
func (d *Daemon) StandDown(program string) {
	d.held = slices.DeleteFunc(d.held, func(resource io.Closer) (drop bool) {
		switch r := resource.(type) {
		case *PIDFile:
			drop = r.path == d.options.RunDir.File(program+".pid")
		case *Control:
			drop = r.path == d.options.RunDir.File(defaultSocket(program))
		}
		if drop {
			_ = resource.Close()
		}
		return drop
	})
}

func defaultSocket(program string) string { return fmt.Sprintf("%s.%d.ctl", program, os.Getpid()) }

// CheckRunDir finds out early whether Ready will be able to make its socket there.
func (d *Daemon) CheckRunDir() (err error) {
	if d.options.Control != "none" {
		_, err = d.options.RunDir.Prepare(cmp.Or(d.options.Control, defaultSocket(d.options.Name)))
	}
	return err
}

// Ready opens the daemon's own control socket, with the standard commands and
// these, and lets the command that started it with --detach return.
func (d *Daemon) Ready(commands ...Command) error {
	if d.options.Control != "none" {
		if err := d.holdControl(d.options.Name, d.options.Control, commands); err != nil {
			return err
		}
	}
	d.Log.Info(Version(d.options.Name) + " is ready")
	for _, spec := range d.options.Verbose {
		if _, err := parseLevelSpec(spec); err != nil {
			d.Log.Warn("ignored a " + err.Error())
		}
	}
	for _, name := range d.book.unusedModules() {
		d.Log.Warn("a log level is set for a module that has logged nothing so far", "name", name)
	}
	return d.releaseParent()
}
