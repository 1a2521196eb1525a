package controller

import (
	"errors"
	"io/fs"
	"net/netip"
	"os"
	"time"

	"github.com/vishvananda/netlink"
)

// host is what the machine offers for settings that are left out. It is read once, at start.
type host struct {
	name           string
	address        netip.Addr
	kernelDatapath bool  // false only if it is known to be missing
	hasSouthbound  bool  // given, and not named by ovn-remote
	startedAt      int64 // in milliseconds since 1970
}

func inspectHost(config Config) host {
	name, _ := os.Hostname() // a chassis can do without
	if !config.Address.IsValid() {
		config.Address = defaultAddress()
	}
	return host{
		name:           name,
		address:        config.Address,
		kernelDatapath: config.Settings[keyDatapathType] != "" || hasKernelDatapath(),
		hasSouthbound:  config.SB != nil,
		startedAt:      time.Now().UnixMilli(),
	}
}

// hasKernelDatapath asks for the datapath's netlink family, which loads its module if there is one.
func hasKernelDatapath() bool {
	_, err := netlink.GenlFamilyGet("ovs_datapath")
	return !errors.Is(err, fs.ErrNotExist)
}

// defaultAddress returns an IPv4 address of the link with the default route,
// or else the loopback address, which serves a chassis that is alone.
func defaultAddress() netip.Addr {
	routes, _ := netlink.RouteList(nil, netlink.FAMILY_V4) // none can be read, none is used
	for _, route := range routes {
		if route.Dst != nil && !route.Dst.IP.IsUnspecified() {
			continue
		}
		if address, ok := addressOfLink(route.LinkIndex); ok {
			return address
		}
	}
	return netip.AddrFrom4([4]byte{127, 0, 0, 1})
}

func addressOfLink(index int) (netip.Addr, bool) {
	link, err := netlink.LinkByIndex(index)
	if err != nil {
		return netip.Addr{}, false
	}
	addresses, _ := netlink.AddrList(link, netlink.FAMILY_V4)
	for _, a := range addresses {
		if a.IP.IsGlobalUnicast() {
			return netip.AddrFromSlice(a.IP.To4())
		}
	}
	return netip.Addr{}, false
}
