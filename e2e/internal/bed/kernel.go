package bed

import (
	"fmt"

	"github.com/vishvananda/netlink"
)

// Kernel, set before the first bed is made, selects the kernel datapath. Guests
// then keep their offloads, and their tags come from VLAN devices.
var Kernel bool

// buildOnVLAN makes a guest whose interface is a VLAN device on a link of n.
func (b *Bed) buildOnVLAN(g *Guest, n *Namespace, link string, tag Tag) error {
	trunk, err := n.links.LinkByName(link)
	if err != nil {
		return err
	}
	if err := b.house(g); err != nil {
		return err
	}
	vlan := &netlink.Vlan{LinkAttrs: netlink.NewLinkAttrs(), VlanId: int(tag.VLAN), VlanProtocol: netlink.VlanProtocol(tag.Kind)}
	vlan.Name, vlan.HardwareAddr, vlan.MTU = g.vif(), g.MAC, guestMTU
	vlan.ParentIndex, vlan.Namespace = trunk.Attrs().Index, netlink.NsFd(g.handle)
	// The kernel also looks for the name beside the trunk, which may be a GuestLink itself.
	if err = n.links.LinkAdd(vlan); err == nil {
		g.link, err = g.links.LinkByName(vlan.Name)
	}
	if err == nil {
		err = g.links.LinkSetName(g.link, GuestLink)
	}
	if err != nil {
		g.close()
		return fmt.Errorf("making VLAN %d on %s: %w", tag.VLAN, link, err)
	}
	b.guests = append(b.guests, g)
	return g.configure()
}
