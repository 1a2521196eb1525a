// Package lab runs a throwaway OVN deployment that carries real packets: a
// private Open vSwitch on the userspace datapath, ovngo all-in-one, and guests.
//
//	ovngo lab                      owns the directory
//	└─ supervisor                  first process of new PID, mount and network namespaces
//	   ├─ ovsdb-server, ovs-vswitchd
//	   ├─ ovngo all-in-one
//	   └─ a network namespace for each guest, held as an open file
//
// The supervisor dies with its parent. The kernel then ends every process of
// the lab, and with them its namespaces and devices, so there is nothing to
// clean up on the host but the directory.
package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"ovngo/internal/daemon"
)

// stopLimit is how long Run waits for the supervisor to go.
const stopLimit = 3 * time.Second

// Run runs a lab in dir until ctx ends, and then removes it. supervisorArgs are
// the arguments that make this program call [Supervise] for the same directory.
func Run(ctx context.Context, dir Dir, supervisorArgs ...string) (err error) {
	if err := checkHost(); err != nil {
		return err
	}
	release, err := dir.claim()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, release()) }()

	// The death signal is sent when the thread that made the child ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	supervisor := daemon.Self(ctx, supervisorArgs...)
	supervisor.Stdout, supervisor.Stderr = os.Stdout, os.Stderr
	supervisor.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags: unix.CLONE_NEWPID | unix.CLONE_NEWNS | unix.CLONE_NEWNET,
		Pdeathsig:  unix.SIGKILL,
		Setsid:     true,
	}
	if err := supervisor.Start(); err != nil {
		return fmt.Errorf("cannot create the lab's namespaces (%w): in a container, run it with --privileged", err)
	}
	return awaitSupervisor(ctx, supervisor)
}

func awaitSupervisor(ctx context.Context, supervisor *exec.Cmd) error {
	var err error
	exited := make(chan struct{})
	go func() {
		defer close(exited)
		err = supervisor.Wait()
	}()
	select {
	case <-exited:
		if ctx.Err() != nil {
			return nil
		}
		return daemon.ChildStatus(err)
	case <-ctx.Done():
	}
	// The kernel keeps the supervisor until every dead process of the lab has been
	// collected by its parent, which a suspended "lab exec" will not do.
	select {
	case <-exited:
	case <-time.After(stopLimit):
		_ = supervisor.Process.Kill()
	}
	return nil
}

func requireRoot() error {
	if os.Geteuid() != 0 {
		return errors.New("a lab is made of network namespaces, which need root: run this command with sudo")
	}
	return nil
}

func checkHost() error {
	if err := requireRoot(); err != nil {
		return err
	}
	for _, program := range []string{"ovs-vswitchd", "ovsdb-server", "ovsdb-tool", "ovs-vsctl"} {
		if _, err := exec.LookPath(program); err != nil {
			return fmt.Errorf("%s is not in PATH: install Open vSwitch (openvswitch-switch on Debian and Ubuntu)", program)
		}
	}
	if _, err := os.Stat("/dev/net/tun"); err != nil {
		return errors.New(`the userspace datapath needs /dev/net/tun: run "modprobe tun", or pass that device to the container`)
	}
	return nil
}
