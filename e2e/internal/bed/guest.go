package bed

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"

	"github.com/vishvananda/netlink"
)

// GuestLink is the name of each guest's one interface.
const GuestLink = "eth0"

// guestMTU leaves room for a tunnel header on the 1,500-byte underlay.
const guestMTU = 1400

// guestSettings keep a guest silent until a scenario makes it speak, and willing
// to hear any source.
var guestSettings = map[string]string{
	"ipv6/conf/default/accept_dad":           "0",
	"ipv6/conf/default/router_solicitations": "0",
	"ipv4/conf/all/rp_filter":                "0",
	"ipv4/conf/default/rp_filter":            "0",
}

// A Guest is a network namespace on a veth, standing for a VM or container.
type Guest struct {
	*Namespace
	Name      string
	Port      string // its logical switch port
	MAC       net.HardwareAddr
	Addresses []netip.Prefix
	Gateways  []netip.Addr

	link netlink.Link
	host *Host // of the veth's other end; nil for a physical or nested guest
	// plugged is whether that end is a port of br-int.
	plugged bool
	relays  []io.Closer
}

// AddGuest builds the guest that g describes on a host, unplugged.
func (b *Bed) AddGuest(g *Guest, h *Host) error {
	g.host = h
	return b.build(g, h.Namespace)
}

// build makes the guest, with the other end of its veth in far.
func (b *Bed) build(g *Guest, far *Namespace) error {
	if err := b.house(g); err != nil {
		return err
	}
	veth := netlink.NewVeth(netlink.NewLinkAttrs())
	veth.Name, veth.HardwareAddr, veth.MTU = GuestLink, g.MAC, guestMTU
	veth.PeerName, veth.PeerNamespace = g.vif(), netlink.NsFd(far.handle)
	if err := g.links.LinkAdd(veth); err != nil {
		g.close()
		return fmt.Errorf("making veth %s: %w", g.vif(), err)
	}
	g.link, b.guests = veth, append(b.guests, g)
	// The userspace datapath would forward packets whose checksum is left to the device.
	if !Kernel {
		if _, err := g.Run("ethtool", "-K", GuestLink, "tx", "off"); err != nil {
			return err
		}
	}
	return errors.Join(far.raise(g.vif()), g.configure())
}

// house checks the guest's name, and gives it an empty namespace.
func (b *Bed) house(g *Guest) (err error) {
	if _, err := b.Place(g.Name); err == nil {
		return fmt.Errorf("the name %q is taken", g.Name)
	}
	g.Namespace, err = newNamespace(guestSettings)
	return err
}

func (g *Guest) configure() error {
	err := g.raise(GuestLink, g.Addresses...)
	for _, gateway := range g.Gateways {
		err = errors.Join(err, g.links.RouteAdd(&netlink.Route{LinkIndex: g.LinkIndex(), Gw: gateway.AsSlice()}))
	}
	return err
}

func (g *Guest) close() {
	for _, socket := range g.relays {
		_ = socket.Close()
	}
	g.Namespace.close()
}

// Guest finds a guest by name.
func (b *Bed) Guest(name string) (*Guest, error) {
	for _, g := range b.guests {
		if g.Name == name {
			return g, nil
		}
	}
	return nil, fmt.Errorf("no guest %q", name)
}

// LinkIndex is the index of the guest's interface.
func (g *Guest) LinkIndex() int { return g.link.Attrs().Index }

func (g *Guest) vif() string { return "vif-" + g.Name }

// Plug adds the guest to br-int on a host. The guest keeps its sockets and
// addresses when that is another host than before, as a migrating VM does.
func (g *Guest) Plug(h *Host) error {
	if g.host == nil {
		return fmt.Errorf("%s is a physical or nested guest, and cannot be plugged", g.Name)
	}
	if g.plugged {
		return fmt.Errorf("%s is plugged into %s: unplug it first", g.Name, g.host.Name)
	}
	if h != g.host {
		vif, err := g.host.links.LinkByName(g.vif())
		if err != nil {
			return err
		}
		if err := errors.Join(g.host.links.LinkSetNsFd(vif, int(h.handle)), h.raise(g.vif())); err != nil {
			return err
		}
	}
	g.host, g.plugged = h, true
	if _, err := h.Run("ovs-vsctl", "wait-until", "Bridge", "br-int"); err != nil {
		return err
	}
	_, err := h.Run("ovs-vsctl", "add-port", "br-int", g.vif(),
		"--", "set", "Interface", g.vif(), fmt.Sprintf("external_ids:iface-id=%q", g.Port))
	return err
}

// AwaitInstalled waits for the controller to declare the guest's flows installed.
func (g *Guest) AwaitInstalled() error {
	_, err := g.host.Run("ovs-vsctl", "wait-until", "Interface", g.vif(), "external_ids:ovn-installed=true")
	return err
}

// Unplug takes the guest out of br-int.
func (g *Guest) Unplug() error {
	if !g.plugged {
		return fmt.Errorf("%s is not plugged in", g.Name)
	}
	g.plugged = false
	_, err := g.host.Run("ovs-vsctl", "del-port", "br-int", g.vif())
	return err
}

func (g *Guest) forgetNeighbours() error {
	neighbours, err := g.links.NeighList(g.LinkIndex(), netlink.FAMILY_ALL)
	if err != nil && !errors.Is(err, netlink.ErrDumpInterrupted) {
		return err
	}
	for _, n := range neighbours {
		if n.State&(netlink.NUD_PERMANENT|netlink.NUD_NOARP) == 0 {
			_ = g.links.NeighDel(&n) // it may have expired meanwhile
		}
	}
	return nil
}
