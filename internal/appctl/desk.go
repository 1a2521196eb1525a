// Package appctl carries ovn-appctl's commands from a control socket to northd
// or the controller, which know nothing of sockets and export no command.
package appctl

import (
	"context"
	"errors"
)

// A Command is something that ovs-appctl can ask of a daemon. Commands of
// different connections run concurrently.
type Command struct {
	Name             string
	Usage            string // the arguments, for list-commands
	MinArgs, MaxArgs int
	Run              func(args []string) (string, error)
}

// Plain makes a command that takes no argument.
func Plain(name string, run func() (string, error)) Command {
	return Command{Name: name, Run: func([]string) (string, error) { return run() }}
}

// Says makes a command that takes no argument and cannot fail.
func Says(name string, text func() string) Command {
	return Plain(name, func() (string, error) { return text(), nil })
}

// ErrStopping is the answer of a loop that has ended.
var ErrStopping = errors.New("the daemon is stopping")

// A Desk is where one event loop offers its commands. The loop calls Open, runs
// what it receives from Calls, and calls Close when it ends.
type Desk struct {
	// StartPaused asks the loop to begin as if it had been sent "pause".
	StartPaused bool

	commands       []Command
	opened, closed chan struct{}
	calls          chan func()
}

// NewDesk returns a desk that has yet to be opened.
func NewDesk() *Desk {
	return &Desk{opened: make(chan struct{}), closed: make(chan struct{}), calls: make(chan func())}
}

type deskKey struct{}

// WithDesk gives a desk to the loop that is run under the result.
func WithDesk(ctx context.Context, d *Desk) context.Context {
	return context.WithValue(ctx, deskKey{}, d)
}

// DeskOf returns the context's desk, or else one that nobody comes to.
func DeskOf(ctx context.Context) *Desk {
	if d, ok := ctx.Value(deskKey{}).(*Desk); ok {
		return d
	}
	return NewDesk()
}

// Open offers the commands.
func (d *Desk) Open(commands ...Command) {
	d.commands = commands
	close(d.opened)
}

// Close turns away the commands that wait for the loop, and all later ones.
func (d *Desk) Close() { close(d.closed) }

// Closed is closed by Close.
func (d *Desk) Closed() <-chan struct{} { return d.closed }

// Commands waits for Open. It reports false if ctx ends first.
func (d *Desk) Commands(ctx context.Context) ([]Command, bool) {
	select {
	case <-d.opened:
		return d.commands, true
	case <-ctx.Done():
		return nil, false
	}
}

// Calls delivers work for the loop's goroutine.
func (d *Desk) Calls() <-chan func() { return d.calls }

// Do runs f on the loop's goroutine, and waits for it.
func (d *Desk) Do(f func()) error {
	done := make(chan struct{})
	select {
	case d.calls <- func() { defer close(done); f() }:
		<-done
		return nil
	case <-d.closed:
		return ErrStopping
	}
}

// OnLoop returns the commands, changed to run on the loop's goroutine. Those
// that health checks send should do without: the loop can be busy for seconds.
func (d *Desk) OnLoop(commands ...Command) (queued []Command) {
	for _, c := range commands {
		run := c.Run
		c.Run = func(args []string) (text string, err error) {
			if stopped := d.Do(func() { text, err = run(args) }); stopped != nil {
				return "", stopped
			}
			return text, err
		}
		queued = append(queued, c)
	}
	return queued
}
