package bed

import (
	"errors"
	"fmt"
	"strings"

	"github.com/vishvananda/netlink"
)

// A Provider is a physical network: a learning switch that carries every VLAN.
// It is a Linux bridge beside the hub, so it outlives the failure of any host.
type Provider struct {
	hub    *Namespace
	bridge netlink.Link
}

// Provider finds a physical network by name.
func (b *Bed) Provider(name string) (*Provider, error) {
	bridge, err := b.hub.links.LinkByName("net-" + name)
	if err != nil {
		return nil, fmt.Errorf("no provider network %q: %w", name, err)
	}
	return &Provider{b.hub, bridge}, nil
}

// AddProvider makes a physical network, unless it exists.
func (b *Bed) AddProvider(name string) (*Provider, error) {
	if p, err := b.Provider(name); err == nil {
		return p, nil
	}
	snooping := false
	bridge := &netlink.Bridge{LinkAttrs: netlink.NewLinkAttrs(), MulticastSnooping: &snooping}
	bridge.Name = "net-" + name
	if err := b.hub.links.LinkAdd(bridge); err != nil {
		return nil, fmt.Errorf("making bridge %s: %w", bridge.Name, err)
	}
	return &Provider{b.hub, bridge}, b.hub.raise(bridge.Name)
}

func (p *Provider) name() string { return strings.TrimPrefix(p.bridge.Attrs().Name, "net-") }

// admit makes a link in the hub's namespace a port of the network.
func (p *Provider) admit(name string) error {
	port, err := p.hub.links.LinkByName(name)
	if err != nil {
		return err
	}
	return p.hub.links.LinkSetMaster(port, p.bridge)
}

// Connect gives a host the bridge br-NAME with the uplink to-NAME, and adds it to ovn-bridge-mappings.
func (p *Provider) Connect(h *Host) error {
	bridge, uplink, far := "br-"+p.name(), "to-"+p.name(), fmt.Sprint(h.number, "-", p.name())
	if err := errors.Join(h.wire(uplink, p.hub, far), p.admit(far)); err != nil {
		return err
	}
	const key = "external_ids:ovn-bridge-mappings"
	before, err := h.Run("ovs-vsctl", "--if-exists", "get", "Open_vSwitch", ".", key)
	if err != nil {
		return err
	}
	mappings := strings.TrimPrefix(strings.Trim(before.Stdout, "\"\n")+","+p.name()+":"+bridge, ",")
	_, err = h.Run("ovs-vsctl", "add-br", bridge, "--", "set", "Bridge", bridge, "datapath_type="+h.bed.Datapath(),
		"--", "add-port", bridge, uplink, "--", "set", "Open_vSwitch", ".", fmt.Sprintf("%s=%q", key, mappings))
	return err
}

// AddPhysicalGuest builds the guest that g describes on a physical network, in the VLAN of tag.
func (b *Bed) AddPhysicalGuest(g *Guest, p *Provider, tag Tag) error {
	if tag == (Tag{}) {
		if err := b.build(g, b.hub); err != nil {
			return err
		}
		return p.admit(g.vif())
	}
	trunk, port := "tag-"+g.Name, "sw-"+g.Name
	if err := errors.Join(b.hub.wire(trunk, b.hub, port), p.admit(port)); err != nil {
		return err
	}
	return b.buildTagged(g, b.hub, trunk, tag)
}

// AddNestedGuest builds the guest that g describes as a container, whose frames
// pass its parent's interface with a tag.
func (b *Bed) AddNestedGuest(g, parent *Guest, tag Tag) error {
	return b.buildTagged(g, parent.Namespace, GuestLink, tag)
}

// buildTagged makes a guest whose frames pass a link of n with a tag. Not every
// kernel has VLAN devices, so a relay does their work for the userspace datapath.
func (b *Bed) buildTagged(g *Guest, n *Namespace, link string, tag Tag) error {
	if Kernel {
		return b.buildOnVLAN(g, n, link, tag)
	}
	if err := b.build(g, b.hub); err != nil {
		return err
	}
	access, err := b.hub.OpenWire(g.vif())
	if err != nil {
		return err
	}
	trunk, err := n.OpenWire(link)
	if err != nil {
		return errors.Join(err, access.Close())
	}
	g.relays = append(g.relays, access, trunk)
	go relay(access, trunk, tag.On)
	go relay(trunk, access, func(frame []byte) []byte {
		if outer, rest := Untag(frame); outer == tag {
			return rest
		}
		return nil
	})
	return nil
}
