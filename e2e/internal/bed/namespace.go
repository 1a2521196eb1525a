package bed

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"
)

// A Namespace is a nameless network namespace, kept alive by a descriptor.
type Namespace struct {
	handle netns.NsHandle
	links  *netlink.Handle
	env    []string // of the programs that run in it
}

// newNamespace applies settings, keyed by path under /proc/sys/net.
func newNamespace(settings map[string]string) (*Namespace, error) {
	n := &Namespace{env: []string{"PATH=" + os.Getenv("PATH")}}
	err := onSpareThread(func() (err error) {
		if n.handle, err = netns.New(); err != nil {
			return err
		}
		for path, value := range settings {
			if err := os.WriteFile("/proc/sys/net/"+path, []byte(value), 0); err != nil {
				return err
			}
		}
		if n.links, err = netlink.NewHandle(unix.NETLINK_ROUTE); err != nil {
			return err
		}
		return n.raise("lo")
	})
	if err != nil {
		return nil, fmt.Errorf("making a network namespace: %w", err)
	}
	return n, nil
}

// onSpareThread runs f on a thread that no other goroutine will use afterwards.
func onSpareThread(f func() error) error {
	done := make(chan error)
	go func() {
		runtime.LockOSThread()
		done <- f()
	}()
	return <-done
}

// Do runs f in the namespace. Sockets and processes that f makes stay there.
func (n *Namespace) Do(f func() error) error {
	return onSpareThread(func() error {
		if err := netns.Set(n.handle); err != nil {
			return err
		}
		return f()
	})
}

// Output is what a program printed.
type Output struct{ Stdout, Stderr string }

// ErrFailed marks a program that ran and chose to exit with a failure.
var ErrFailed = errors.New("failed")

// Run runs a program in the namespace until it exits, for at most Patience.
func (n *Namespace) Run(argv ...string) (Output, error) {
	var stdout, stderr bytes.Buffer
	cmd := n.command(argv)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := n.Do(cmd.Start); err != nil {
		return Output{}, err
	}
	timer := time.AfterFunc(Patience, func() { _ = cmd.Process.Kill() })
	err := cmd.Wait()
	output := Output{stdout.String(), stderr.String()}
	line := strings.Join(argv, " ")
	status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus)
	switch {
	case !timer.Stop():
		err = fmt.Errorf("%s: still running after %v", line, Patience)
	case cmd.ProcessState.ExitCode() > 0, status.Signal() == unix.SIGALRM: // how the ctl tools obey --timeout
		err = fmt.Errorf("%s: %w: %s", line, ErrFailed, strings.TrimSpace(output.Stderr))
	case err != nil:
		err = fmt.Errorf("%s: %w", line, err)
	}
	return output, err
}

func (n *Namespace) command(argv []string) *exec.Cmd {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Env, cmd.Dir, cmd.WaitDelay = n.env, Scratch, time.Second
	return cmd
}

// wire joins two namespaces with a veth pair.
func (n *Namespace) wire(name string, far *Namespace, farName string) error {
	veth := netlink.NewVeth(netlink.NewLinkAttrs())
	veth.Name, veth.PeerName, veth.PeerNamespace = name, farName, netlink.NsFd(far.handle)
	if err := n.links.LinkAdd(veth); err != nil {
		return fmt.Errorf("making veth %s: %w", name, err)
	}
	return errors.Join(n.raise(name), far.raise(farName))
}

// raise brings a link up with the given addresses.
func (n *Namespace) raise(name string, addresses ...netip.Prefix) error {
	link, err := n.links.LinkByName(name)
	if err != nil {
		return fmt.Errorf("link %s: %w", name, err)
	}
	for _, a := range addresses {
		network := &net.IPNet{IP: a.Addr().AsSlice(), Mask: net.CIDRMask(a.Bits(), a.Addr().BitLen())}
		if err := n.links.AddrReplace(link, &netlink.Addr{IPNet: network, Flags: unix.IFA_F_NODAD}); err != nil {
			return fmt.Errorf("adding %v to %s: %w", a, name, err)
		}
	}
	return n.links.LinkSetUp(link)
}

func (n *Namespace) close() {
	n.links.Close()
	_ = n.handle.Close()
}
