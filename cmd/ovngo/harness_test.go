package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"ovngo/internal/daemon"
)

// These tests run the built program beside the stock tools. Those of the lab
// and of privileges need root.
var binary string

// patience is how long a test waits for what should come at once.
const patience = time.Minute

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "ovngo-bin")
	if err == nil {
		err = os.Chmod(dir, 0o755)
	}
	if err == nil {
		binary = filepath.Join(dir, "ovngo")
		build := exec.Command("go", "build", "-buildvcs=false", "-o", binary, ".")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	status := 1
	if err == nil {
		status = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, "cannot build ovngo:", err)
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// A sandbox is a directory that is the working directory of its commands, and
// every directory of OVN and Open vSwitch.
type sandbox struct {
	*testing.T
	dir string
	env []string
}

func newSite(t *testing.T) *sandbox {
	dir, err := os.MkdirTemp("", "ovngo") // short enough for socket names
	s := &sandbox{T: t, dir: dir, env: []string{"PATH=" + os.Getenv("PATH"), "OVS_SYSLOG_METHOD=null"}}
	s.check(err)
	t.Cleanup(func() { s.check(os.RemoveAll(dir)) })
	for _, kind := range []string{"RUNDIR", "DBDIR", "LOGDIR", "SYSCONFDIR"} {
		s.env = append(s.env, "OVN_"+kind+"="+dir, "OVS_"+kind+"="+dir)
	}
	return s
}

func (s *sandbox) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *sandbox) path(name string) string { return filepath.Join(s.dir, name) }

func (s *sandbox) read(name string) string {
	s.Helper()
	content, err := os.ReadFile(s.path(name))
	s.check(err)
	return string(content)
}

func (s *sandbox) exists(name string) bool {
	_, err := os.Lstat(s.path(name))
	return err == nil
}

// command splits line at spaces, and appends the extra arguments as they are.
func (s *sandbox) command(ctx context.Context, line string, extra ...string) *exec.Cmd {
	args := append(strings.Fields(line), extra...)
	if args[0] == "ovngo" {
		args[0] = binary
	}
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir, cmd.Env, cmd.WaitDelay = s.dir, s.env, patience
	return cmd
}

// try returns what a command prints on both outputs, trimmed.
func (s *sandbox) try(line string, extra ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	output, err := s.command(ctx, line, extra...).CombinedOutput()
	return strings.TrimSpace(string(output)), err
}

func (s *sandbox) run(line string, extra ...string) string {
	s.Helper()
	output, err := s.try(line, extra...)
	if err != nil {
		s.Fatalf("%s %q: %v\n%s", line, extra, err, output)
	}
	return output
}

// prints runs a command that must print exactly want.
func (s *sandbox) prints(want, line string, extra ...string) {
	s.Helper()
	if output := s.run(line, extra...); output != want {
		s.Errorf("%s %q printed\n%s\nwant\n%s", line, extra, output, want)
	}
}

// refuses runs a command that must fail with status 1 and one line, holding want.
func (s *sandbox) refuses(want, line string, extra ...string) {
	s.Helper()
	output, err := s.try(line, extra...)
	if exitStatus(err) != 1 || !strings.Contains(output, want) || strings.Contains(output, "\n") {
		s.Errorf("%s %q: %v\n%s\nwant status 1 and one line with %q", line, extra, err, output, want)
	}
}

func (s *sandbox) contains(text string, wanted ...string) {
	s.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			s.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func exitStatus(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

func (s *sandbox) await(what string, condition func() bool) {
	s.Helper()
	for deadline := time.Now().Add(patience); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatal("gave up waiting for " + what)
		}
	}
}

// holder returns the live process that holds a pid file, or 0.
func (s *sandbox) holder(pidFile string) int {
	s.Helper()
	pid, err := daemon.RunningPID(s.path(pidFile))
	s.check(err)
	return pid
}

// detach runs a command that goes to the background, and stops it after the test.
func (s *sandbox) detach(pidFile, line string, extra ...string) string {
	s.Helper()
	s.Cleanup(func() { s.end(pidFile, syscall.SIGTERM) })
	return s.run(line, extra...)
}

// end signals the holder of a pid file, if any, and waits until it is gone.
func (s *sandbox) end(pidFile string, signal syscall.Signal) {
	s.Helper()
	if pid := s.holder(pidFile); pid > 0 {
		s.check(syscall.Kill(pid, signal))
		s.awaitGone(pid)
	}
}

func (s *sandbox) awaitGone(pid int) {
	s.Helper()
	s.await(fmt.Sprint("the end of process ", pid), func() bool {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
		return err != nil || bytes.Contains(status, []byte("State:\tZ")) && bytes.Contains(status, []byte("Threads:\t1\n"))
	})
}

// A process is a command that runs in the foreground.
type process struct {
	*sandbox
	cmd    *exec.Cmd
	exited chan struct{}
	err    error // set before exited is closed

	mu      sync.Mutex
	printed bytes.Buffer
}

// start starts a command and waits for it to say that it "is ready".
func (s *sandbox) start(line string, extra ...string) *process {
	s.Helper()
	p := &process{sandbox: s, cmd: s.command(context.Background(), line, extra...), exited: make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr = p, p
	s.check(p.cmd.Start())
	go func() {
		p.err = p.cmd.Wait()
		close(p.exited)
	}()
	s.Cleanup(func() {
		_ = p.cmd.Process.Kill()
		<-p.exited
		if s.Failed() {
			s.Logf("%s printed:\n%s", line, p.output())
		}
	})
	p.awaitOutput("is ready")
	return p
}

func (p *process) Write(b []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.Write(b)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.printed.String()
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) awaitOutput(text string) {
	p.Helper()
	p.await(strconv.Quote(text), func() bool { return p.hasExited() || strings.Contains(p.output(), text) })
	if !strings.Contains(p.output(), text) {
		p.Fatalf("the process ended (%v) without printing %q", p.err, text)
	}
}

// wait returns the exit status, which is -1 after death by a signal.
func (p *process) wait() int {
	p.Helper()
	p.await("the process to exit", p.hasExited)
	return exitStatus(p.err)
}

func (p *process) stop() {
	p.Helper()
	p.check(p.cmd.Process.Signal(syscall.SIGTERM))
	if p.wait() != 0 {
		p.Errorf("after SIGTERM: %v", p.err)
	}
}

func (p *process) kill() {
	p.Helper()
	p.check(p.cmd.Process.Kill())
	p.wait()
}
