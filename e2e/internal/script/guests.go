package script

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/probe"
)

// guest makes a guest on a host, on a physical network or inside another guest.
func (r *run) guest(args []string) error {
	o := parseOptions(args[2:])
	g := &bed.Guest{Name: args[0], Port: cmp.Or(o.text("port"), args[0]), MAC: o.mac("mac")}
	g.Gateways = option(o, "via", parseAddresses)
	if h, err := r.bed.Host(args[1]); err == nil {
		return r.hostedGuest(g, h, o)
	}
	if p, err := r.bed.Provider(args[1]); err == nil {
		return r.physicalGuest(g, p, o)
	}
	if parent, err := r.bed.Guest(args[1]); err == nil {
		return r.nestedGuest(g, parent, o)
	}
	return fmt.Errorf("no host, provider network or guest %q", args[1])
}

func (r *run) hostedGuest(g *bed.Guest, h *bed.Host, o *options) error {
	bare, unplugged := o.flag("bare"), o.flag("unplugged")
	if err := errors.Join(o.finish(), r.address(g, o.words, bare)); err != nil {
		return err
	}
	if err := r.bed.AddGuest(g, h); err != nil {
		return err
	}
	if err := r.equip(g); err != nil || unplugged {
		return err
	}
	return r.plug([]string{g.Name, h.Name})
}

func (r *run) equip(g *bed.Guest) error {
	station, err := probe.NewStation(g)
	if err == nil {
		r.stations = append(r.stations, station)
	}
	return err
}

// address completes a guest from its port in NB. An address with no length is
// in a /24 or /64, and the default gateway is the first address of that subnet.
func (r *run) address(g *bed.Guest, addresses []string, bare bool) error {
	if g.MAC == nil {
		mac, fromNB, err := r.portAddresses(g.Port)
		if err != nil {
			return err
		}
		if g.MAC = mac; len(addresses) == 0 && !bare {
			addresses = fromNB
		}
	}
	for _, text := range addresses {
		switch {
		case strings.Contains(text, "/"):
		case strings.Contains(text, ":"):
			text += "/64"
		default:
			text += "/24"
		}
		prefix, err := netip.ParsePrefix(text)
		if err != nil {
			return err
		}
		g.Addresses = append(g.Addresses, prefix)
		gateway := prefix.Masked().Addr().Next()
		sameFamily := func(a netip.Addr) bool { return a.Is4() == gateway.Is4() }
		if gateway != prefix.Addr() && prefix.Contains(gateway) && !slices.ContainsFunc(g.Gateways, sameFamily) {
			g.Gateways = append(g.Gateways, gateway)
		}
	}
	return nil
}

// portAddresses returns the port's first entry that starts with a MAC.
func (r *run) portAddresses(port string) (net.HardwareAddr, []string, error) {
	central, err := r.bed.Central()
	if err != nil {
		return nil, nil, err
	}
	output, err := central.Run("ovn-nbctl", "get", "Logical_Switch_Port", port, "dynamic_addresses", "addresses")
	if err != nil {
		return nil, nil, err
	}
	for entry := range strings.SplitSeq(output.Stdout, `"`) {
		if words := strings.Fields(entry); len(words) > 0 && !slices.Contains(words, "dynamic") {
			if mac, err := net.ParseMAC(words[0]); err == nil {
				return mac, words[1:], nil
			}
		}
	}
	return nil, nil, fmt.Errorf("port %s has no MAC in NB: give the guest mac=", port)
}

func parseAddresses(list string) (addresses []netip.Addr, err error) {
	for text := range strings.SplitSeq(list, ",") {
		address, err := netip.ParseAddr(text)
		if err != nil {
			return nil, err
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

func (r *run) plug(args []string) error {
	g, guestErr := r.bed.Guest(args[0])
	h, hostErr := r.bed.Host(args[1])
	if err := errors.Join(guestErr, hostErr); err != nil {
		return err
	}
	if len(args) > 2 && args[2] != "nowait" {
		return fmt.Errorf("unknown option %s", args[2])
	}
	if err := g.Plug(h); err != nil || len(args) > 2 {
		return err
	}
	if err := g.AwaitInstalled(); err != nil {
		return err
	}
	return r.bed.Sync()
}

func (r *run) unplug(args []string) error {
	g, err := r.bed.Guest(args[0])
	if err != nil {
		return err
	}
	return g.Unplug()
}

func (r *run) listen(args []string) error {
	station, err := r.station(args[0])
	if err != nil {
		return err
	}
	for _, text := range args[1:] {
		port, err := parsePort(text)
		if err != nil {
			return err
		}
		if err := station.Listen(port); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) station(name string) (*probe.Station, error) {
	for _, s := range r.stations {
		if s.Name == name {
			return s, nil
		}
	}
	return nil, fmt.Errorf("no guest %q", name)
}
