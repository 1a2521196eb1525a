package controller

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"ovngo/internal/appctl"
	"ovngo/openflow"
)

// A dummySwitch is the directory of a real Open vSwitch with the dummy datapath.
type dummySwitch string

func (d dummySwitch) command(name string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(name); err != nil {
		name = "/usr/sbin/" + name
	}
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = string(d), append(os.Environ(), "OVS_RUNDIR="+string(d), "OVS_DBDIR="+string(d), "OVS_SYSCONFDIR="+string(d))
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	return cmd
}

func startDummySwitch(t *testing.T) dummySwitch {
	dir, err := os.MkdirTemp("", "ovs") // t.TempDir can be too long for a socket
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	d := dummySwitch(dir)
	spawn := func(cmd *exec.Cmd) {
		must(t, cmd.Start())
		t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	}
	must(t, d.command("ovsdb-tool", "create", "conf.db").Run())
	spawn(d.command("ovsdb-server", "conf.db", "--remote=punix:db.sock"))
	waitFor(t, "the database", func() bool { return d.command("ovs-vsctl", "--no-wait", "init").Run() == nil })
	spawn(d.command("ovs-vswitchd", "--enable-dummy", "--disable-system", "--disable-system-route"))
	return d
}

func waitFor(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestADifferenceMakesTheControllerStartAfresh(t *testing.T) {
	ovs, s, desk := startDummySwitch(t), newSouthbound(t), appctl.NewDesk()
	s.port(s.datapath(1, "logical-switch"), "a", 1)
	s.commit()
	must(t, ovs.command("ovs-vsctl", "--timeout=30", "add-br", "br-int", "--", "set", "Bridge", "br-int", "datapath_type=dummy", "fail_mode=secure",
		"--", "add-port", "br-int", "vif", "--", "set", "Interface", "vif", "type=dummy", "external_ids:iface-id=a").Run())

	// A rule that reads something behind the engine's back goes stale.
	right := clearLogicalRegisters
	clearLogicalRegisters = openflow.Concat(right, openflow.Load(openflow.PktMark.All(), openflow.Uint(0xdecade)))
	defer func() { clearLogicalRegisters = right }()
	bridgeHas := func(text string) bool {
		flows, _ := ovs.command("ovs-ofctl", "-O", "OpenFlow15", "--no-stats", "dump-flows", "br-int").Output()
		return strings.Contains(string(flows), text)
	}

	ctx, stop := context.WithCancel(appctl.WithDesk(t.Context(), desk))
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() {
		settings := map[string]string{keySystemID: "hv1", "ovn-encap-ip": "192.0.2.1", "ovn-bridge-datapath-type": "dummy"}
		if err := Run(ctx, Config{SB: s.db, OVSRunDir: string(ovs), Settings: settings}); err != nil {
			t.Error(err)
		}
		stop()
	})
	commands, open := desk.Commands(ctx)
	if !open {
		t.Fatal("the controller has ended")
	}
	recompute := func() string {
		text, err := commands[slices.IndexFunc(commands, func(c appctl.Command) bool { return c.Name == "recompute" })].Run(nil)
		must(t, err)
		return text
	}
	waitFor(t, "the port", func() bool {
		return ovs.command("ovs-vsctl", "get", "Interface", "vif", "external_ids:ovn-installed").Run() == nil && bridgeHas("0xdecade")
	})
	must(t, desk.Do(func() { clearLogicalRegisters = right }))

	if got := recompute(); !strings.Contains(got, "stale flow") {
		t.Fatalf("recompute says %q", got)
	}
	waitFor(t, "the mended flows", func() bool { return !bridgeHas("0xdecade") && bridgeHas("in_port=1") })
	if got := recompute(); !strings.HasPrefix(got, "no difference") {
		t.Errorf("a second recompute says %q", got)
	}
}
