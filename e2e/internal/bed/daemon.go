package bed

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A Daemon is a process that can be ended and started again.
type Daemon struct {
	Name string

	host  *Host
	argv  []string
	ready func() error // waits, after each start, until the daemon is of use
	cmd   *exec.Cmd    // nil while it is not meant to run
	ended chan struct{}
}

// launch starts a daemon that plays the given parts.
func (h *Host) launch(name string, parts []string, ready func() error, argv ...string) (*Daemon, error) {
	d := &Daemon{Name: h.Name + "/" + name, host: h, argv: argv, ready: ready}
	h.bed.daemons = append(h.bed.daemons, d)
	for _, part := range append(parts, d.Name) {
		if !slices.Contains(h.bed.parts[part], d) {
			h.bed.parts[part] = append(h.bed.parts[part], d)
		}
	}
	return d, Start(d)
}

// Start runs daemons at once, each with the arguments that it first had, and
// waits until all are ready.
func Start(daemons ...*Daemon) error {
	for _, d := range daemons {
		if err := d.spawn(); err != nil {
			return err
		}
	}
	for _, d := range daemons {
		if d.ready == nil {
			continue
		}
		if err := d.ready(); err != nil {
			return err
		}
	}
	return nil
}

func (d *Daemon) spawn() error {
	if d.cmd != nil {
		return fmt.Errorf("%s is already running", d.Name)
	}
	log, err := os.OpenFile(d.logPath(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	cmd, ended := d.host.command(d.argv), make(chan struct{})
	cmd.Stdout, cmd.Stderr = log, log
	if err := d.host.Do(cmd.Start); err != nil {
		return err
	}
	d.cmd, d.ended = cmd, ended
	go func() {
		_ = cmd.Wait()
		close(ended)
	}()
	return nil
}

// End signals the daemon and waits for it to exit.
func (d *Daemon) End(signal syscall.Signal) error {
	if d.cmd == nil {
		return fmt.Errorf("%s is not running", d.Name)
	}
	if err := errors.Join(d.check(), d.cmd.Process.Signal(signal)); err != nil {
		return err
	}
	select {
	case <-d.ended:
		d.cmd = nil
		return nil
	case <-time.After(Patience):
		return fmt.Errorf("%s still runs %v after signal %d", d.Name, Patience, signal)
	}
}

// Running reports whether the daemon has been started and not ended.
func (d *Daemon) Running() bool { return d.cmd != nil }

// PID is the process id of a running daemon.
func (d *Daemon) PID() int { return d.cmd.Process.Pid }

// Log is all that the daemon has printed, over all its starts.
func (d *Daemon) Log() string {
	text, err := os.ReadFile(d.logPath())
	if err != nil {
		return err.Error()
	}
	return string(text)
}

func (d *Daemon) logPath() string {
	return filepath.Join(d.host.Dir, strings.TrimPrefix(d.Name, d.host.Name+"/")+".out")
}

// check reports a daemon that ended without being told to.
func (d *Daemon) check() error {
	if d.cmd == nil {
		return nil
	}
	select {
	case <-d.ended:
		return fmt.Errorf("%s ended by itself: %v", d.Name, d.cmd.ProcessState)
	default:
		return nil
	}
}

// stockDaemon is the command line of a stock daemon that logs to stderr alone.
func stockDaemon(program string, args ...string) []string {
	return append([]string{program, "-vconsole:info", "-vsyslog:off", "-vmemory:warn"}, args...)
}
