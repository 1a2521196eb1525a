package daemon

// Go cannot fork, so --detach and --monitor run the program again, with a
// variable that tells the new process its stage:
//
//	command --detach--> monitor --monitor--> worker
//
// Either step may be absent. Each child inherits a pipe on which it writes one
// byte when the worker is ready. Until then all share the command's standard
// error, so a failure to start is printed there by the process that met it.

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	stageVariable = "OVNGO_DAEMON_STAGE"
	stageCommand  = ""
	stageMonitor  = "monitor"
	stageWorker   = "worker"

	parentDescriptor = 3

	// restartInterval is the least time between two restarts by the monitor.
	restartInterval = 10 * time.Second

	// crashStatus is how the Go runtime exits on a panic or a fatal signal.
	crashStatus = 2
)

// An ExitStatus is the failure of a child process that has already said why.
// The program should exit with that status and print nothing.
type ExitStatus int

func (s ExitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// ChildStatus turns the error of a finished child into an ExitStatus if the
// child exited by itself.
func ChildStatus(err error) error {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return ExitStatus(exit.ExitCode())
	}
	return err
}

// Self returns a command that runs this program again, even if its file has
// been replaced since. Ending ctx sends it SIGTERM.
func Self(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "/proc/self/exe", args...)
	cmd.Args[0] = os.Args[0]
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	return cmd
}

// RestoreName undoes the name "exe" that the kernel gives a process started by
// Self. Init scripts compare a daemon's name with the one they expect.
func RestoreName() {
	_ = os.WriteFile("/proc/self/comm", []byte(filepath.Base(os.Args[0])), 0)
}

func inheritedStage() (stage string, parent *os.File) {
	stage = os.Getenv(stageVariable)
	if stage == stageCommand {
		return stage, nil
	}
	_ = os.Unsetenv(stageVariable)
	unix.CloseOnExec(parentDescriptor)
	return stage, os.NewFile(parentDescriptor, "parent")
}

// startStage starts cmd as the given stage and waits until it is ready or gone.
func startStage(cmd *exec.Cmd, stage string) (ready bool, err error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return false, err
	}
	defer func() { _ = reader.Close() }()
	cmd.Env = append(os.Environ(), stageVariable+"="+stage)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.ExtraFiles = []*os.File{writer}
	err = cmd.Start()
	_ = writer.Close()
	if err != nil {
		return false, fmt.Errorf("cannot start the daemon's process: %w", err)
	}
	n, _ := reader.Read(make([]byte, 1))
	return n == 1, nil
}

func detach(ctx context.Context, options Options) error {
	stage := stageWorker
	if options.Monitor {
		stage = stageMonitor
	}
	// The child is interrupted along with this process only while it starts.
	starting, interrupt := context.WithCancel(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, interrupt)()
	cmd := Self(starting, os.Args[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if ready, err := startStage(cmd, stage); ready || err != nil {
		return err
	}
	if err := cmd.Wait(); err != nil && !errors.Is(err, context.Canceled) {
		return ChildStatus(err)
	}
	return errors.New("the daemon stopped before it was ready")
}

// releaseParent reports readiness, having let go of the terminal if detached.
func (d *Daemon) releaseParent() error {
	if d.parent == nil {
		return nil
	}
	if d.options.Detach {
		if err := d.leaveTerminal(); err != nil {
			return fmt.Errorf("cannot detach: %w", err)
		}
	}
	_, _ = d.parent.Write([]byte{1}) // A parent that has gone needs no news.
	_ = d.parent.Close()
	d.parent = nil
	return nil
}

func (d *Daemon) leaveTerminal() error {
	if !d.options.NoChdir {
		if err := os.Chdir("/"); err != nil {
			return err
		}
	}
	null, err := os.OpenFile(os.DevNull, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	for fd := range 3 {
		err = errors.Join(err, unix.Dup3(int(null.Fd()), fd, 0))
	}
	return errors.Join(err, null.Close())
}

// monitor runs the worker, and runs it again whenever it crashes.
func (d *Daemon) monitor(ctx context.Context) error {
	if err := d.configureLog(); err != nil {
		return err
	}
	dir, logFile := Absolute("."), Absolute(d.options.LogFile)
	var restarted time.Time
	for {
		cmd := Self(ctx, os.Args[1:]...)
		cmd.Dir = dir
		ready, err := startStage(cmd, stageWorker)
		if ready {
			err = d.releaseParent()
		}
		if err != nil {
			return err
		}
		err = cmd.Wait()
		if errors.Is(err, context.Canceled) {
			return nil
		}
		if neverServed := !ready && restarted.IsZero(); neverServed || !crashed(cmd.ProcessState) {
			return ChildStatus(err)
		}
		d.reportCrash(logFile, cmd.ProcessState)
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(time.Until(restarted.Add(restartInterval))):
			restarted = time.Now()
		}
	}
}

// reportCrash holds the log file only for its one line, so that rotating the
// worker's log leaves no old file open here.
func (d *Daemon) reportCrash(logFile string, state *os.ProcessState) {
	if d.options.LogFile != "" && d.book.openFile(logFile) == nil {
		defer d.book.closeFile()
	}
	d.Log.Error("the daemon crashed and will be restarted", moduleKey, "monitor", "pid", state.Pid(), "cause", state)
}

func crashed(state *os.ProcessState) bool {
	faults := []syscall.Signal{unix.SIGABRT, unix.SIGBUS, unix.SIGFPE, unix.SIGILL, unix.SIGSEGV, unix.SIGXCPU, unix.SIGXFSZ}
	status := state.Sys().(syscall.WaitStatus)
	return state.ExitCode() == crashStatus || status.Signaled() && slices.Contains(faults, status.Signal())
}
