package lab

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strconv"
	"sync"

	"github.com/vishvananda/netns"
	"golang.org/x/sys/unix"

	"ovngo/internal/daemon"
)

const maxGuests = 1000

// guests is the supervisor's side of plug and exec. It keeps each guest's
// network namespace open, and answers with the number of that descriptor.
type guests struct {
	mu     sync.Mutex
	byPort map[string]netns.NsHandle
}

const (
	createGuest = "guest/create"
	findGuest   = "guest/find"
)

func (g *guests) commands() []daemon.Command {
	g.byPort = map[string]netns.NsHandle{}
	command := func(name string, create bool) daemon.Command {
		return daemon.Command{Name: name, Usage: "PORT", MinArgs: 1, MaxArgs: 1, Run: func(args []string) (string, error) {
			namespace, err := g.namespace(args[0], create)
			return strconv.Itoa(int(namespace)), err
		}}
	}
	return []daemon.Command{command(createGuest, true), command(findGuest, false)}
}

func (g *guests) namespace(port string, create bool) (netns.NsHandle, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	namespace, exists := g.byPort[port]
	switch {
	case exists:
		return namespace, nil
	case !create:
		return netns.None(), fmt.Errorf(`port %q has no guest: make one with "ovngo lab plug"`, port)
	case len(g.byPort) >= maxGuests:
		return netns.None(), fmt.Errorf("a lab holds at most %d guests", maxGuests)
	}
	err := onSpareThread(func() (err error) {
		namespace, err = netns.New()
		return err
	})
	if err != nil {
		return netns.None(), fmt.Errorf("cannot create a network namespace for port %q: %w", port, err)
	}
	g.byPort[port] = namespace
	return namespace, nil
}

// onSpareThread runs f on a thread that is then thrown away, so f may move it
// into other namespaces.
func onSpareThread(f func() error) error {
	result := make(chan error)
	go func() {
		runtime.LockOSThread()
		if unix.Gettid() == unix.Getpid() {
			// The main thread's namespaces are those that /proc shows for the process.
			// Holding it makes the next goroutine take another.
			defer runtime.UnlockOSThread()
			result <- onSpareThread(f)
			return
		}
		result <- f()
	}()
	return <-result
}

// A running lab is one seen from outside.
type running struct {
	dir        Dir
	supervisor int
}

func find(dir Dir) (running, error) {
	if err := requireRoot(); err != nil {
		return running{}, err
	}
	pid, err := daemon.RunningPID(dir.path(supervisorFile))
	if err != nil {
		return running{}, err
	}
	if pid <= 0 {
		return running{}, fmt.Errorf(`no lab is running in %s: start one with "ovngo lab%s"`, dir, dir.flag())
	}
	return running{dir: dir, supervisor: pid}, nil
}

// namespace returns the path of one of the lab's own namespaces.
func (r running) namespace(kind string) string {
	return fmt.Sprintf("/proc/%d/ns/%s", r.supervisor, kind)
}

// A guest is a network namespace, and the name of the switch's end of its link.
type guest struct{ namespace, device string }

// guest asks the supervisor, with createGuest or findGuest, for a port's guest.
func (r running) guest(ctx context.Context, command, port string) (guest, error) {
	answer, err := daemon.Call(ctx, r.dir.path(controlSocket), command, port)
	if errors.Is(err, fs.ErrNotExist) {
		return guest{}, fmt.Errorf("the lab in %s is still starting: wait until it says that it is ready", r.dir)
	}
	if err != nil {
		return guest{}, err
	}
	var descriptor int
	if _, err := fmt.Sscan(answer, &descriptor); err != nil {
		return guest{}, fmt.Errorf("the lab's supervisor answered %q: %w", answer, err)
	}
	return guest{
		namespace: fmt.Sprintf("/proc/%d/fd/%d", r.supervisor, descriptor),
		device:    fmt.Sprintf("guest%d", descriptor),
	}, nil
}
