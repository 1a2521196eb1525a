package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func (s *sandbox) workingDirectory(pid int) string {
	dir, err := os.Readlink(fmt.Sprintf("/proc/%d/cwd", pid))
	s.check(err)
	return dir
}

func (s *sandbox) statusField(pid int, name string) int {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	s.check(err)
	value, err := strconv.Atoi(string(regexp.MustCompile(`\n` + name + `:\t(\d+)`).FindSubmatch(status)[1]))
	s.check(err)
	return value
}

func TestDetachReturnsOnceServing(t *testing.T) {
	s := newSite(t)
	s.detach("ovngo.pid", "ovngo central --detach --pidfile --data-dir relative --log-file=my.log")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	pid := s.holder("ovngo.pid")
	if dir := s.workingDirectory(pid); dir != "/" {
		t.Errorf("the daemon stayed in %s", dir)
	}
	s.prints("ovngo", fmt.Sprintf("cat /proc/%d/comm", pid))
	s.refuses(fmt.Sprintf("already running as pid %d", pid), "ovngo central --detach --monitor --pidfile --log-file=")

	s.check(os.Rename(s.path("my.log"), s.path("my.log.1")))
	s.prints("", "ovn-appctl -t ovngo vlog/reopen")
	s.prints("", "ovn-appctl -t ovngo vlog/set unixctl:file:dbg")
	s.prints(`nothing has logged as module "nrothd" so far`, "ovn-appctl -t ovngo vlog/set nrothd:dbg")
	s.contains(s.run("ovn-appctl -t ovngo vlog/list"), "unixctl           INFO        OFF        DBG")
	s.prints("", "ovn-appctl -t ovngo exit")
	s.awaitGone(pid)
	s.contains(s.read("my.log"), "|unixctl|DBG|received a command command=exit")
	s.prints("my.log\nmy.log.1\nrelative", "ls -A")
}

func TestMonitorRestartsOnlyAfterACrash(t *testing.T) {
	s := newSite(t)
	s.detach("ovngo.pid", "ovngo central --detach --monitor --pidfile --data-dir relative")
	s.run("ovn-nbctl --wait=sb ls-add blue")
	monitor := s.statusField(s.holder("ovngo.pid"), "PPid")

	s.end("ovngo.pid", syscall.SIGABRT)
	s.await("a restart", func() bool { return strings.Count(s.read("ovngo.log"), "is ready") == 2 })
	s.prints("blue", "ovn-nbctl --bare --columns=name list Logical_Switch")
	s.contains(s.read("ovngo.log"), "|monitor|ERR|the daemon crashed and will be restarted", "goroutine ")

	s.end("ovngo.pid", syscall.SIGKILL)
	s.awaitGone(monitor)
	if pid := s.holder("ovngo.pid"); pid != 0 {
		t.Errorf("process %d was started after SIGKILL", pid)
	}
}

func TestMonitorInTheForegroundPassesOnSIGTERM(t *testing.T) {
	s := newSite(t)
	s.start("ovngo central --monitor --pidfile").stop()
	s.prints("ovngo\novngo.log", "ls -A")
}

func TestUserAndNoChdir(t *testing.T) {
	s := newSite(t)
	s.check(os.Chmod(s.dir, 0o777))
	output := s.detach("ovngo.pid", "ovngo central --detach --no-chdir --pidfile --user nobody -vPATTERN:console:%m")
	s.contains(output, `|WARN|ignored a log setting "PATTERN:console:%m"`)
	pid := s.holder("ovngo.pid")
	if uid, dir := s.statusField(pid, "Uid"), s.workingDirectory(pid); uid != 65534 || dir != s.dir {
		t.Errorf("running as user %d in %s", uid, dir)
	}
}
