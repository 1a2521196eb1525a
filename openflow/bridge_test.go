package openflow

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience only turns a hang into a failure.
const patience = 2 * time.Minute

// A bridge is br0 of a private Open vSwitch on the dummy datapath, with ports 1 and 2.
type bridge struct {
	t        testing.TB
	dir      string
	vswitchd *exec.Cmd
}

func newBridge(t testing.TB) *bridge {
	t.Helper()
	b := &bridge{t: t, dir: socketDir(t)}
	db := filepath.Join(b.dir, "conf.db")
	b.run("ovsdb-tool", "create", db)
	b.daemon("ovsdb-server", db, "--remote=punix:"+filepath.Join(b.dir, "db.sock"))
	b.await("db.sock")
	b.run("ovs-vsctl", "--retry", "--no-wait", "init", "--", "add-br", "br0",
		"--", "set", "bridge", "br0", "datapath_type=dummy", "fail_mode=secure",
		"--", "add-port", "br0", "p1", "--", "set", "interface", "p1", "type=dummy", "ofport_request=1",
		"--", "add-port", "br0", "p2", "--", "set", "interface", "p2", "type=dummy", "ofport_request=2")
	b.start()
	return b
}

// socketDir is short enough for the path of a socket, which t.TempDir may not be.
func socketDir(t testing.TB) string {
	dir, err := os.MkdirTemp("", "of")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	return dir
}

func (b *bridge) target() string { return "unix:" + filepath.Join(b.dir, "br0.mgmt") }

func (b *bridge) command(name string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(name); err != nil {
		name = "/usr/sbin/" + name
	}
	cmd := exec.Command(name, args...)
	cmd.Env = append(os.Environ(), "OVS_RUNDIR="+b.dir, "OVS_DBDIR="+b.dir, "OVS_LOGDIR="+b.dir, "OVS_SYSCONFDIR="+b.dir)
	return cmd
}

func (b *bridge) run(name string, args ...string) string {
	b.t.Helper()
	out, err := b.command(name, args...).CombinedOutput()
	if err != nil {
		b.t.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, out)
	}
	return string(out)
}

func (b *bridge) ofctl(command string, args ...string) string {
	b.t.Helper()
	return b.run("ovs-ofctl", append([]string{"-O", "OpenFlow15", "--no-names", command, b.target()}, args...)...)
}

func (b *bridge) appctl(args ...string) string {
	b.t.Helper()
	return b.run("ovs-appctl", append([]string{"-t", "ovs-vswitchd"}, args...)...)
}

func (b *bridge) daemon(name string, args ...string) *exec.Cmd {
	cmd := b.command(name, append(args, "--pidfile", "--log-file", "--no-chdir")...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(b.t, cmd.Start())
	b.t.Cleanup(func() { kill(cmd) })
	return cmd
}

// kill does nothing to a process that is already gone.
func kill(cmd *exec.Cmd) {
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
}

func (b *bridge) await(file string) {
	eventually(b.t, file+" exists", func() bool {
		_, err := os.Stat(filepath.Join(b.dir, file))
		return err == nil
	})
}

func (b *bridge) start() {
	b.vswitchd = b.daemon("ovs-vswitchd", "--enable-dummy", "--disable-system", "--disable-system-route")
	b.await("br0.mgmt")
}

func (b *bridge) stop() {
	kill(b.vswitchd)
	must(b.t, os.Remove(filepath.Join(b.dir, "br0.mgmt")))
}

// A state is all that a Switch manages.
type state struct {
	flows  []Flow
	groups []Group
	meters []Meter
	tlvs   []TLV
}

func (b *bridge) read() (s state) {
	b.t.Helper()
	ctx := b.t.Context()
	c, err := Dial(ctx, b.target())
	must(b.t, err)
	defer c.Close()
	s.flows, err = c.Flows(ctx)
	must(b.t, err)
	s.groups, err = c.Groups(ctx)
	must(b.t, err)
	s.meters, err = c.Meters(ctx)
	must(b.t, err)
	s.tlvs, err = c.TLVs(ctx)
	must(b.t, err)
	return s
}

func (b *bridge) holds(want state) {
	b.t.Helper()
	got := b.read()
	sameSet(b.t, got.flows, want.flows)
	sameSet(b.t, got.groups, want.groups)
	sameSet(b.t, got.meters, want.meters)
	sameSet(b.t, got.tlvs, want.tlvs)
}

func sameSet[T comparable](t testing.TB, got, want []T) {
	t.Helper()
	surplus := map[T]int{}
	for _, v := range got {
		surplus[v]++
	}
	for _, v := range want {
		surplus[v]--
	}
	for v, n := range surplus {
		if n > 0 {
			t.Errorf("unexpected: %.400v", v)
		} else if n < 0 {
			t.Errorf("missing:    %.400v", v)
		}
	}
}

// A client is a running Switch.
type client struct {
	*Switch
	t          testing.TB
	generation uint64
	stop       func()
}

func (b *bridge) client() *client { return startClient(b.t, SwitchConfig{Target: b.target()}) }

func startClient(t testing.TB, config SwitchConfig) *client {
	s, err := NewSwitch(config)
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.Run(ctx)
	}()
	c := &client{Switch: s, t: t, stop: func() { cancel(); <-done }}
	t.Cleanup(c.stop)
	return c
}

func (c *client) set(s state) *client {
	for _, f := range s.flows {
		c.SetFlow(f)
	}
	for _, g := range s.groups {
		c.SetGroup(g)
	}
	for _, m := range s.meters {
		c.SetMeter(m)
	}
	for _, t := range s.tlvs {
		c.SetTLV(t)
	}
	return c
}

// sync commits, and waits for the confirmation.
func (c *client) sync() Status {
	c.t.Helper()
	c.generation++
	c.Commit(c.generation)
	return c.await(func(s Status) bool { return s.Confirmed == c.generation })
}

// syncClean is sync for a commit of which nothing may be refused.
func (c *client) syncClean() {
	c.t.Helper()
	for _, r := range c.sync().Refused {
		c.t.Errorf("%v", r)
	}
}

func (c *client) await(done func(Status) bool) Status {
	c.t.Helper()
	timeout := time.After(patience)
	s := c.Status()
	for !done(s) {
		select {
		case s = <-c.Updates():
		case <-timeout:
			c.t.Fatalf("the status stayed %+v", s)
		}
	}
	return s
}

func (c *client) mods() uint64 {
	s := c.Stats()
	return s.FlowMods + s.GroupMods + s.MeterMods + s.TLVMods
}

func eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it never came true that %s", what)
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func failsWith(t testing.TB, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// refusedFor checks that there is one refusal for each text, in order.
func refusedFor(t testing.TB, s Status, texts ...string) {
	t.Helper()
	if !slices.EqualFunc(s.Refused, texts, func(r Refusal, text string) bool { return strings.Contains(r.Error(), text) }) {
		t.Errorf("got the refusals %q, want %q", s.Refused, texts)
	}
}
