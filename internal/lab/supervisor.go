package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"

	"ovngo/internal/daemon"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

const startLimit = time.Minute

// Supervise is the first process of a lab's namespaces. It starts the daemons,
// tells out how to use them, and returns when ctx ends or one of them does.
func Supervise(ctx context.Context, dir Dir, out io.Writer) error {
	if os.Getpid() != 1 {
		return errors.New(`only "ovngo lab" can start a lab's supervisor`)
	}
	if err := prepareNamespaces(); err != nil {
		return err
	}
	pidFile, err := daemon.CreatePIDFile(dir.path(supervisorFile), false)
	if err != nil {
		return err
	}
	defer func() { _ = pidFile.Close() }()

	running, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	daemons, err := startDaemons(running, dir)
	if err == nil {
		go func() { fail(reap(daemons)) }()
		err = serve(running, dir, out)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func prepareNamespaces() error {
	// Mounts made here stay here, and the host's later ones still arrive.
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_SLAVE, ""); err != nil {
		return fmt.Errorf("cannot separate the lab's mounts (%w): in a container, run it with --privileged", err)
	}
	if err := unix.Mount("proc", "/proc", "proc", unix.MS_NOSUID|unix.MS_NODEV|unix.MS_NOEXEC, ""); err != nil {
		return fmt.Errorf("cannot mount the lab's /proc (%w): in a container, run it with --privileged", err)
	}
	// The switch's ends of the guests' links must not speak IPv6 for themselves.
	err := os.WriteFile("/proc/sys/net/ipv6/conf/default/disable_ipv6", []byte("1"), 0)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return netlink.LinkSetUp(&netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: "lo"}})
}

// startDaemons returns the daemons' names by pid. They are never stopped one by
// one: their data is thrown away, and the kernel ends them with this process.
func startDaemons(ctx context.Context, dir Dir) (map[int]string, error) {
	ovs := func(program string, args ...string) *exec.Cmd {
		return exec.Command(program, append(args, "-vconsole:emer", "-vsyslog:off", "--log-file", "--pidfile", "--unixctl="+program+".ctl")...)
	}
	daemons := map[int]string{}
	start := func(name string, cmd *exec.Cmd) error {
		cmd.Env, cmd.Stderr = dir.environment(), os.Stderr
		if err := cmd.Start(); err != nil {
			return fmt.Errorf("cannot start %s: %w", name, err)
		}
		daemons[cmd.Process.Pid] = name
		return nil
	}
	database := dir.path(ovsFolder, "conf.db")
	if err := dir.runTool(ctx, "ovsdb-tool", "create", database); err != nil {
		return nil, err
	}
	// With --detach the command returns once the socket listens. The daemon is then
	// adopted by this process.
	server := ovs("ovsdb-server", database, "--remote=punix:db.sock", "--detach", "--no-chdir")
	if err := dir.runTool(ctx, server.Args...); err != nil {
		return nil, err
	}
	pid, err := daemon.RunningPID(dir.path(ovsFolder, "ovsdb-server.pid"))
	if err != nil {
		return nil, err
	}
	daemons[pid] = "ovsdb-server"
	if err := dir.runTool(ctx, "ovs-vsctl", "--no-wait", "init"); err != nil {
		return nil, err
	}
	node := daemon.Self(context.Background(), "all-in-one", "--system-id=lab", "--datapath-type=netdev", "-vconsole:warn")
	return daemons, errors.Join(start("ovs-vswitchd", ovs("ovs-vswitchd", "--disable-system")), start("ovngo all-in-one", node))
}

// runTool runs one of Open vSwitch's commands on the lab's instance.
func (d Dir) runTool(ctx context.Context, args ...string) error {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Env = append(d.environment(), "OVS_SYSLOG_METHOD=null")
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s failed (%w): %s", args[0], err, strings.TrimSpace(string(output)))
	}
	return nil
}

// reap collects ended processes, as the first of a PID namespace must, until
// one of them is a daemon.
func reap(daemons map[int]string) error {
	for {
		var status unix.WaitStatus
		pid, err := unix.Wait4(-1, &status, 0, nil)
		switch name := daemons[pid]; {
		case errors.Is(err, unix.EINTR):
		case err != nil:
			return fmt.Errorf("cannot wait for the lab's daemons: %w", err)
		case name != "" && status.Signaled():
			return fmt.Errorf("the lab's %s was ended by %s", name, unix.SignalName(status.Signal()))
		case name != "":
			return fmt.Errorf("the lab's %s exited with status %d", name, status.ExitStatus())
		}
	}
}

func serve(ctx context.Context, dir Dir, out io.Writer) error {
	if err := awaitChassis(ctx, dir); err != nil {
		return err
	}
	control, err := daemon.ListenControl(dir.path(controlSocket), slog.Default(), new(guests).commands()...)
	if err != nil {
		return err
	}
	defer func() { _ = control.Close() }()
	printUsage(out, dir)
	<-ctx.Done()
	return context.Cause(ctx)
}

func awaitChassis(ctx context.Context, dir Dir) error {
	ctx, cancel := context.WithTimeoutCause(ctx, startLimit, fmt.Errorf("the lab's chassis did not register within %v", startLimit))
	defer cancel()
	tables := []*ovsdb.Table{sb.SBGlobalTable.Table, sb.ChassisTable.Table}
	return watch(ctx, dir.sbRemote(), tables, func(v view) (bool, error) {
		return len(rowsOf(v, sb.SBGlobalTable)) > 0 && len(rowsOf(v, sb.ChassisTable)) > 0, nil
	})
}

func printUsage(out io.Writer, dir Dir) {
	fmt.Fprintf(out, `The lab is ready. In another root shell, point the stock tools at it:

  export OVN_RUNDIR=%s OVS_RUNDIR=%s
  ovn-nbctl ls-add blue -- lsp-add blue a -- lsp-set-addresses a '02:00:00:00:00:0a 10.0.0.10'
  ovngo lab plug%[3]s a
  ovngo lab exec%[3]s a -- ip address

Ctrl-C stops the lab and removes it.
`, shellWord(dir.path(ovnFolder)), shellWord(dir.path(ovsFolder)), dir.flag())
}

// flag is what a command line needs to name this lab.
func (d Dir) flag() string {
	if d == DefaultDir {
		return ""
	}
	return " --dir " + shellWord(string(d))
}

func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
