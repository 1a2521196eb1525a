// Package bed runs OVN deployments on real Open vSwitch, in network namespaces.
// Each of database, northd and controller is ovngo or the stock daemon.
//
//	            hub (a Linux bridge)
//	     |           |          |           |
//	   mgmt       uplink      mgmt       uplink
//	172.16.0.1    br-phy   172.16.0.2    br-phy
//	           172.17.0.1             172.17.0.2    tunnels
//	SB, NB,       br-int                 br-int
//	northd        |    |                    |
//	            guest guest               guest
//
// The first host of each zone also runs its central parts. SB is reached over
// mgmt, so it stays reachable while Open vSwitch is down. A Bed is for one goroutine.
package bed

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/vishvananda/netlink"
)

// Patience bounds every wait for something that should happen. It is reached
// only on the way to a failure, so it is generous.
var Patience = 90 * time.Second

// A Bed is one deployment.
type Bed struct {
	Mix Mix
	// Dummy, set before the first host is added, selects the dummy datapath,
	// whose ports have no devices.
	Dummy bool

	dir     string
	hub     *Namespace
	hosts   []*Host
	zone    *Host // the central host of the zone in use
	guests  []*Guest
	daemons []*Daemon
	parts   map[string][]*Daemon
}

// New makes an empty deployment with its files in a new directory under parent.
func New(mix Mix, parent string) (*Bed, error) {
	if !inSandbox() {
		return nil, errors.New("bed.New needs bed.EnterSandbox first")
	}
	dir, err := os.MkdirTemp(parent, "")
	if err != nil {
		return nil, err
	}
	hub, err := newNamespace(map[string]string{"ipv6/conf/default/disable_ipv6": "1"})
	if err != nil {
		return nil, err
	}
	bridge := &netlink.Bridge{LinkAttrs: netlink.NewLinkAttrs()}
	bridge.Name = "hub"
	b := &Bed{Mix: mix, dir: dir, hub: hub, parts: map[string][]*Daemon{}}
	return b, errors.Join(os.Chmod(dir, 0o755), hub.links.LinkAdd(bridge), hub.raise("hub"))
}

// Close kills the daemons and removes everything.
func (b *Bed) Close() {
	for _, d := range slices.Backward(b.daemons) {
		_ = d.End(syscall.SIGKILL)
	}
	for _, g := range b.guests {
		g.close()
	}
	for _, h := range b.hosts {
		h.close()
	}
	b.hub.close()
	_ = os.RemoveAll(b.dir)
}

// Part returns the daemons that play a part: "database", "northd",
// "HOST/controller", "HOST/ovs", or one daemon's own name.
func (b *Bed) Part(name string) ([]*Daemon, error) {
	if daemons := b.parts[name]; daemons != nil {
		return daemons, nil
	}
	return nil, fmt.Errorf("no part %q; there are %s", name, strings.Join(slices.Sorted(maps.Keys(b.parts)), ", "))
}

// Check reports daemons that have ended by themselves.
func (b *Bed) Check() error {
	var errs []error
	for _, d := range b.daemons {
		errs = append(errs, d.check())
	}
	return errors.Join(errs...)
}

// Await polls condition until it holds, for at most patience.
func (b *Bed) Await(patience time.Duration, condition func() error) error {
	for start := time.Now(); ; {
		err := condition()
		if err == nil {
			return nil
		}
		if dead := b.Check(); dead != nil {
			return dead
		}
		if time.Since(start) > patience {
			return fmt.Errorf("after %v: %w", patience, err)
		}
		time.Sleep(max(time.Millisecond, time.Since(start)/50)) // overshoots a timed wait by 2% at most
	}
}

// Logs returns the last lines of every daemon's log.
func (b *Bed) Logs(lines int) string {
	var text strings.Builder
	for _, d := range b.daemons {
		all := slices.Collect(strings.Lines(d.Log()))
		fmt.Fprintf(&text, "--- %s: %s\n", d.Name, strings.Join(d.argv, " "))
		if cut := len(all) - lines; cut > 0 {
			fmt.Fprintf(&text, "(%d earlier lines)\n", cut)
			all = all[cut:]
		}
		text.WriteString(strings.Join(all, ""))
	}
	return text.String()
}

// Sync returns once every chassis forwards by the present contents of NB.
func (b *Bed) Sync() error {
	if _, err := b.Central(); err != nil {
		return err
	}
	for _, central := range b.zones() {
		if _, err := central.Run("ovn-nbctl", "--wait=hv", "sync"); err != nil {
			return err
		}
	}
	return b.DropCaches()
}

// DropCaches forgets what was derived from earlier flows: each datapath's
// cached flows, which Open vSwitch revalidates only some time after it
// confirms a change, and each guest's neighbours.
func (b *Bed) DropCaches() error {
	errs := []error{b.eachSwitch("revalidator/purge")}
	for _, g := range b.guests {
		errs = append(errs, g.forgetNeighbours())
	}
	return errors.Join(errs...)
}

// Drain returns once the switches have forwarded the packets sent so far,
// however busy the machine is. The userspace datapath forwards in the loop
// that also answers appctl, so each round moves a packet at least one hop.
func (b *Bed) Drain() error {
	const hops = 8 // a neighbour exchange, then a request and its reply, over a tunnel
	for range hops {
		if err := b.eachSwitch("version"); err != nil {
			return err
		}
	}
	return nil
}

func (b *Bed) eachSwitch(command string) error {
	for _, h := range b.hosts {
		if h.vswitchd != nil && h.vswitchd.Running() {
			if err := h.appctl(command); err != nil {
				return err
			}
		}
	}
	return nil
}
