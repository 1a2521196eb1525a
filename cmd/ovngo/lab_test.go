package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// newLabSite's stock tools point at the lab in its folder "lab".
func newLabSite(t *testing.T) *sandbox {
	s := newSite(t)
	s.env = append(s.env, "OVN_RUNDIR="+s.path("lab/ovn"), "OVS_RUNDIR="+s.path("lab/ovs"))
	return s
}

// labProcesses lists the processes in the PID namespace of the site's lab.
func (s *sandbox) labProcesses() map[string]int {
	namespace, err := os.Readlink(fmt.Sprintf("/proc/%d/ns/pid", s.holder("lab/supervisor.pid")))
	s.check(err)
	links, err := filepath.Glob("/proc/[0-9]*/ns/pid")
	s.check(err)
	processes := map[string]int{}
	for _, link := range links {
		if other, _ := os.Readlink(link); other == namespace {
			var pid int
			_, _ = fmt.Sscanf(link, "/proc/%d", &pid)
			line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
			words := append(strings.Split(string(line), "\x00"), "")
			processes[filepath.Base(words[0])+" "+words[1]] = pid
		}
	}
	return processes
}

func (s *sandbox) addPort(sw, port, addresses string) {
	s.run("ovn-nbctl --may-exist ls-add", sw, "--", "lsp-add", sw, port, "--", "lsp-set-addresses", port, addresses)
}

func (s *sandbox) addRouterPort(sw, mac string, networks ...string) {
	s.run("ovn-nbctl --may-exist lr-add r -- lrp-add r r-"+sw+" "+mac, networks...)
	s.run(fmt.Sprintf("ovn-nbctl lsp-add %s %[1]s-r -- set Logical_Switch_Port %[1]s-r type=router addresses=router options:router-port=r-%[1]s", sw))
}

func TestLabCarriesPacketsAndLeavesNothing(t *testing.T) {
	s := newLabSite(t)
	lab := s.start("ovngo lab --dir lab")
	lab.awaitOutput("Ctrl-C")
	s.contains(lab.output(), "export OVN_RUNDIR="+s.path("lab/ovn"), "ovngo lab plug --dir "+s.path("lab"))

	const odd = `b "quoted", -- $(odd)\ é`
	s.addPort("blue", "a", "02:00:00:00:01:10 10.0.1.10 fd00:1::10")
	s.addPort("green", odd, "02:00:00:00:02:10 10.0.2.10 fd00:2::10")
	s.addRouterPort("blue", "02:00:00:00:01:01", "10.0.1.1/26", "fd00:1::1/80")
	s.addRouterPort("green", "02:00:00:00:02:01", "10.0.2.1/24", "fd00:2::1/64")
	s.prints("a is up: 02:00:00:00:01:10 10.0.1.10/26 fd00:1::10/80 via 10.0.1.1 via fd00:1::1", "ovngo lab --dir lab plug a")
	s.prints("up", "ovn-nbctl lsp-get-up a")
	s.run("ovngo lab --dir lab plug", odd)
	s.run("ovn-nbctl --wait=hv sync")
	s.run("ovngo lab --dir lab exec a -- ping -c1 -w30 10.0.2.10")
	s.run("ovngo lab --dir lab exec a -- ping -c1 -w30 fd00:2::10")
	// The guest answers with a reset only if the checksum of the SYN is right.
	refusal, _ := s.try("ovngo lab --dir lab exec a -- bash -c", "echo >/dev/tcp/10.0.2.10/9")
	s.contains(refusal, "Connection refused")

	s.prints("eth0\nlo", "ovngo lab --dir lab exec a -- ls /sys/class/net")
	s.prints(s.dir, "ovngo lab --dir lab exec a -- pwd")
	if _, err := s.try("ovngo lab --dir lab exec a -- sh -c", "exit 7"); exitStatus(err) != 7 {
		t.Errorf("got %v, want the command's status, 7", err)
	}
	server := s.start("ovngo lab --dir lab exec a -- sh -c", "echo it is ready; exec sleep 600")
	s.check(server.cmd.Process.Signal(syscall.SIGTERM))
	if status := server.wait(); status != 128+int(syscall.SIGTERM) {
		t.Errorf("status %d after SIGTERM", status)
	}

	s.run("ovn-nbctl --wait=hv lsp-set-addresses a", "02:00:00:00:01:11 10.0.1.11")
	s.prints("a is up: 02:00:00:00:01:11 10.0.1.11/26 via 10.0.1.1", "ovngo lab --dir lab plug a")
	if addresses := s.run("ovngo lab --dir lab exec a -- ip address"); strings.Contains(addresses, "10.0.1.10") || strings.Contains(addresses, "fd00") {
		t.Errorf("old addresses remain:\n%s", addresses)
	}
	s.run("ovngo lab --dir lab exec a -- ping -c1 -w30 10.0.2.10")

	processes := s.labProcesses()
	hostNetwork := s.run("readlink /proc/self/ns/net")
	for name, pid := range processes {
		if s.run(fmt.Sprintf("readlink /proc/%d/ns/net", pid)) == hostNetwork {
			t.Errorf("%s is on the host's network", name)
		}
	}
	lab.stop()
	for _, pid := range processes {
		s.awaitGone(pid)
	}
	s.prints("", "ls -A")
}

func TestKilledLabLeavesNothingRunningAndOthersAlone(t *testing.T) {
	s, other := newLabSite(t), newLabSite(t)
	lab := s.start("ovngo lab --dir lab")
	other.start("ovngo lab --dir lab")
	s.refuses("a lab is already running", "ovngo lab --dir lab")
	s.addPort("blue", "a", "02:00:00:00:00:0a 10.0.0.10")
	s.run("ovngo lab --dir lab plug a")
	s.run("ovngo lab --dir lab exec a -- sh -c", "setsid sleep 600 >/dev/null 2>&1 &")
	s.await("the guest's daemon", func() bool { return s.labProcesses()["sleep 600"] != 0 })

	processes := s.labProcesses()
	if len(processes) != 5 {
		t.Errorf("the lab's processes are %v, want a supervisor, three daemons and sleep", processes)
	}
	lab.kill()
	for _, pid := range processes {
		s.awaitGone(pid)
	}
	s.refuses("no lab is running in", "ovngo lab --dir lab exec a -- true")

	s.start("ovngo lab --dir lab")
	s.prints("", "ovn-nbctl ls-list")
	other.addPort("blue", "a", "unknown")
	other.prints("a is up: (no IP address)", "ovngo lab --dir lab plug a")
}

func TestSuspendedCommandDoesNotHoldUpTheLab(t *testing.T) {
	s := newLabSite(t)
	lab := s.start("ovngo lab --dir lab")
	s.addPort("blue", "a", "unknown")
	s.run("ovngo lab --dir lab plug a")
	command := s.start("ovngo lab --dir lab exec a -- sh -c", "echo it is ready; exec sleep 600")
	s.check(command.cmd.Process.Signal(syscall.SIGSTOP))
	lab.stop()
	s.prints("", "ls -A")
}

func TestLabRefusals(t *testing.T) {
	s := newLabSite(t)
	s.check(os.MkdirAll(s.path("mine/ovn"), 0o700))
	s.refuses("holds files that are not a lab's", "ovngo lab --dir mine")
	s.prints("ovn", "ls -A mine")
	s.refuses("install Open vSwitch", "env PATH=/absent "+binary+" lab --dir lab")
	s.refuses(`only "ovngo lab" can start`, "ovngo lab --dir lab supervise")

	lab := s.start("ovngo lab --dir lab")
	s.addPort("blue", "a", "02:00:00:00:00:0a 10.0.0.10")
	s.addRouterPort("blue", "02:00:00:00:00:01", "10.0.0.1/24")
	s.refuses(`port "b": there is no such logical switch port`, "ovngo lab --dir lab plug b")
	s.refuses(`its type is "router"`, "ovngo lab --dir lab plug blue-r")
	s.refuses(`port "a" has no guest`, "ovngo lab --dir lab exec a -- true")
	s.refuses("name a port and a command", "ovngo lab --dir lab exec a")
	s.run("ovngo lab --dir lab plug a")
	s.refuses("executable file not found", "ovngo lab --dir lab exec a -- absent")

	s.check(syscall.Kill(s.labProcesses()["ovs-vswitchd --disable-system"], syscall.SIGKILL))
	if status := lab.wait(); status != 1 || s.exists("lab") {
		t.Errorf("after losing a daemon the lab exited with status %d, or stayed", status)
	}
	s.contains(lab.output(), "the lab's ovs-vswitchd was ended by SIGKILL")
}

func TestDemo(t *testing.T) {
	s := newSite(t)
	script, err := os.ReadFile("../../scripts/demo.sh")
	s.check(err)
	s.env = append(s.env, "TMPDIR="+s.dir)
	passed, blocked, _ := strings.Cut(s.run("bash -c", string(script), "demo.sh", binary), "acl-add")
	s.contains(passed, "64 bytes from 10.0.2.10", "ttl=63")
	s.contains(blocked, " 0 received")
	s.prints("", "ls -A")
}
