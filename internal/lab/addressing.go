package lab

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"ovngo/schema/nb"
)

// An addressing is how a guest's interface is configured.
type addressing struct {
	mac       net.HardwareAddr // nil keeps the kernel's choice
	addresses []netip.Prefix
	gateways  []netip.Addr // at most one of each family
}

var errUnassigned = errors.New("its dynamic addresses have not been assigned")

// addressingOf derives a guest's configuration from its port's first entry with
// a MAC address, and from the networks of the routers on its switch.
func addressingOf(v view, port nb.LogicalSwitchPort) (addressing, error) {
	words, err := addressEntry(v, port)
	if err != nil || len(words) == 0 {
		return addressing{}, err
	}
	var a addressing
	if a.mac, err = net.ParseMAC(words[0]); err != nil || len(a.mac) != 6 {
		return a, fmt.Errorf("%q in its addresses is not a MAC address", words[0])
	}
	routers, subnet := networksAround(v, port)
	for _, word := range words[1:] {
		if err := a.add(word, routers, subnet); err != nil {
			return a, err
		}
	}
	return a, nil
}

func addressEntry(v view, port nb.LogicalSwitchPort) ([]string, error) {
	for entry := range port.Addresses(v).All() {
		words := strings.Fields(entry)
		if slices.Contains(words, "dynamic") {
			assigned, ok := port.DynamicAddresses(v)
			if !ok {
				return nil, errUnassigned
			}
			return strings.Fields(assigned), nil
		}
		if len(words) > 0 && entry != "unknown" {
			return words, nil
		}
	}
	return nil, nil
}

// add takes the prefix length from the first of these that has one: a router's
// network, the address as written, the switch's subnet, and custom.
func (a *addressing) add(word string, routers []netip.Prefix, subnet netip.Prefix) error {
	written, prefixErr := netip.ParsePrefix(word)
	ip, err := netip.ParseAddr(word)
	if prefixErr == nil {
		ip = written.Addr()
	} else if err != nil || ip.Zone() != "" {
		return fmt.Errorf("%q in its addresses is not an IP address", word)
	}
	bits := 64
	switch i := slices.IndexFunc(routers, func(network netip.Prefix) bool { return network.Contains(ip) }); {
	case i >= 0:
		bits = routers[i].Bits()
		if !slices.ContainsFunc(a.gateways, func(gateway netip.Addr) bool { return gateway.Is4() == ip.Is4() }) {
			a.gateways = append(a.gateways, routers[i].Addr())
		}
	case prefixErr == nil:
		bits = written.Bits()
	case subnet.Contains(ip):
		bits = subnet.Bits()
	case ip.Is4():
		bits = 24
	}
	a.addresses = append(a.addresses, netip.PrefixFrom(ip, bits))
	return nil
}

// networksAround returns the routers' networks on a port's switch, and the
// switch's own subnet. northd reports those that are malformed.
func networksAround(v view, port nb.LogicalSwitchPort) (routers []netip.Prefix, subnet netip.Prefix) {
	attached := map[string]bool{}
	for _, sw := range rowsOf(v, nb.LogicalSwitchTable) {
		if !sw.Ports(v).Has(port) {
			continue
		}
		subnet, _ = netip.ParsePrefix(sw.OtherConfig(v).Get("subnet"))
		for neighbour := range sw.Ports(v).All() {
			if neighbour.Type(v) == "router" {
				attached[neighbour.Options(v).Get("router-port")] = true
			}
		}
	}
	routerPorts := rowsOf(v, nb.LogicalRouterPortTable)
	slices.SortFunc(routerPorts, func(a, b nb.LogicalRouterPort) int { return strings.Compare(a.Name(v), b.Name(v)) })
	for _, routerPort := range routerPorts {
		for text := range routerPort.Networks(v).All() {
			if network, err := netip.ParsePrefix(text); err == nil && attached[routerPort.Name(v)] {
				routers = append(routers, network)
			}
		}
	}
	return routers, subnet
}

func (a addressing) String() string {
	var words []string
	if a.mac != nil {
		words = append(words, a.mac.String())
	}
	for _, address := range a.addresses {
		words = append(words, address.String())
	}
	if len(a.addresses) == 0 {
		words = append(words, "(no IP address)")
	}
	for _, gateway := range a.gateways {
		words = append(words, "via "+gateway.String())
	}
	return strings.Join(words, " ")
}
