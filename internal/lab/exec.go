package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"

	"ovngo/internal/daemon"
)

// Exec runs a command in a port's guest, with this process's files, environment
// and working directory. A command that fails gives a [daemon.ExitStatus].
func Exec(ctx context.Context, dir Dir, port string, args []string) error {
	lab, err := find(dir)
	if err != nil {
		return err
	}
	guest, err := lab.guest(ctx, findGuest, port)
	if err != nil {
		return err
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if cmd.Dir, err = os.Getwd(); err != nil {
		return err
	}
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, unix.SIGTERM, unix.SIGHUP, unix.SIGINT, unix.SIGQUIT)
	defer signal.Stop(signals)
	err = onSpareThread(func() error {
		if err := lab.enterGuest(guest); err != nil {
			return err
		}
		return cmd.Start()
	})
	if err != nil {
		return err
	}
	return relaySignals(cmd, signals)
}

// enterGuest prepares the calling thread so that its children are processes of
// the lab, and so end with it, on the guest's network.
func (r running) enterGuest(g guest) error {
	// Only a thread with a root directory of its own may change mount namespace.
	if err := unix.Unshare(unix.CLONE_FS); err != nil {
		return fmt.Errorf("cannot enter the lab: %w", err)
	}
	// The mount namespace comes last, because it changes what /proc shows.
	err := errors.Join(enter(g.namespace, unix.CLONE_NEWNET),
		enter(r.namespace("pid"), unix.CLONE_NEWPID), enter(r.namespace("mnt"), unix.CLONE_NEWNS))
	if err != nil {
		return err
	}
	// /sys/class/net shows the devices of whoever mounted it. Where a container
	// forbids this mount, the command can do without.
	if unix.Unshare(unix.CLONE_NEWNS) == nil {
		_ = unix.Mount("sysfs", "/sys", "sysfs", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, "")
	}
	return nil
}

func relaySignals(cmd *exec.Cmd, signals <-chan os.Signal) error {
	finished := make(chan error, 1)
	go func() { finished <- cmd.Wait() }()
	for {
		select {
		case received := <-signals:
			// A terminal sends its keys' signals to the command as well.
			if fromKeys := received == unix.SIGINT || received == unix.SIGQUIT; !fromKeys || !inForeground() {
				_ = cmd.Process.Signal(received)
			}
		case err := <-finished:
			if exit, ok := errors.AsType[*exec.ExitError](err); ok && !exit.Exited() {
				return daemon.ExitStatus(128 + exit.Sys().(syscall.WaitStatus).Signal()) // as a shell reports it
			}
			return daemon.ChildStatus(err)
		}
	}
}

func inForeground() bool {
	group, err := unix.IoctlGetUint32(unix.Stdin, unix.TIOCGPGRP)
	return err == nil && int(group) == unix.Getpgrp()
}
