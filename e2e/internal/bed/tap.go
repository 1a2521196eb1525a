package bed

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// OpenTap joins a guest that was never plugged to a tap device of a host, as a hypervisor does.
func (g *Guest) OpenTap(h *Host, name string) error {
	if g.host == nil || g.plugged {
		return fmt.Errorf("%s must be an unplugged guest of a host", g.Name)
	}
	if _, err := h.links.LinkByName(name); err != nil { // or it would be made here
		return fmt.Errorf("tap device %s: %w", name, err)
	}
	request, err := unix.NewIfreq(name)
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI)
	var fd int
	if err := h.Do(func() (err error) {
		fd, err = unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		return err
	}); err != nil {
		return err
	}
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		return errors.Join(fmt.Errorf("tap device %s: %w", name, err), unix.Close(fd))
	}
	tap := os.NewFile(uintptr(fd), name)
	wire, err := g.host.OpenWire(g.vif())
	if err != nil {
		return errors.Join(err, tap.Close())
	}
	g.relays = append(g.relays, tap, wire)
	asItIs := func(frame []byte) []byte { return frame }
	go relay(tap, wire, asItIs)
	go relay(wire, tap, asItIs)
	return nil
}
