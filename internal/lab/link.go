package lab

import (
	"errors"
	"fmt"
	"net"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

const guestDevice = "eth0"

// enter moves the calling thread into the namespace at path.
func enter(path string, kind int) error {
	fd, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err == nil {
		err = errors.Join(unix.Setns(fd, kind), unix.Close(fd))
	}
	if err != nil {
		return fmt.Errorf("cannot enter the namespace %s: %w", path, err)
	}
	return nil
}

func inNetwork(namespace string, f func() error) error {
	return onSpareThread(func() error {
		if err := enter(namespace, unix.CLONE_NEWNET); err != nil {
			return err
		}
		return f()
	})
}

// createLink joins the current namespace to the guest's, unless that is done.
func (g guest) createLink() error {
	if _, err := netlink.LinkByName(g.device); err == nil {
		return nil
	}
	namespace, err := unix.Open(g.namespace, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer func() { _ = unix.Close(namespace) }()
	attributes := netlink.NewLinkAttrs()
	attributes.Name, attributes.Flags = g.device, net.FlagUp
	veth := netlink.NewVeth(attributes)
	veth.PeerName, veth.PeerNamespace = guestDevice, netlink.NsFd(namespace)
	return netlink.LinkAdd(veth)
}

// apply replaces the configuration of the current namespace's interface.
func (a addressing) apply() error {
	link, err := netlink.LinkByName(guestDevice)
	if err != nil {
		return err
	}
	if err := resetLink(link, a.mac); err != nil {
		return err
	}
	for _, prefix := range a.addresses {
		ip := prefix.Addr()
		address := &netlink.Addr{IPNet: &net.IPNet{IP: ip.AsSlice(), Mask: net.CIDRMask(prefix.Bits(), ip.BitLen())}}
		if ip.Is6() {
			address.Flags = unix.IFA_F_NODAD // usable at once
		}
		if err := netlink.AddrReplace(link, address); err != nil {
			return fmt.Errorf("address %s: %w", prefix, err)
		}
	}
	for _, gateway := range a.gateways {
		if err := netlink.RouteReplace(&netlink.Route{LinkIndex: link.Attrs().Index, Gw: gateway.AsSlice()}); err != nil {
			return fmt.Errorf("default route via %s: %w", gateway, err)
		}
	}
	return nil
}

// resetLink leaves link up and bare. Taking it down drops its routes, its
// neighbours and its IPv6 addresses.
func resetLink(link netlink.Link, mac net.HardwareAddr) error {
	if err := errors.Join(netlink.LinkSetDown(link), disableChecksumOffload(guestDevice)); err != nil {
		return err
	}
	addresses, err := netlink.AddrList(link, netlink.FAMILY_ALL)
	if err != nil {
		return err
	}
	for _, address := range addresses {
		// Secondary addresses go with their primary.
		if err := netlink.AddrDel(link, &address); err != nil && !errors.Is(err, unix.EADDRNOTAVAIL) {
			return err
		}
	}
	if mac != nil {
		if err := netlink.LinkSetHardwareAddr(link, mac); err != nil {
			return fmt.Errorf("MAC address %s: %w", mac, err)
		}
	}
	loopback := &netlink.Device{LinkAttrs: netlink.LinkAttrs{Name: "lo"}}
	return errors.Join(netlink.LinkSetUp(loopback), netlink.LinkSetUp(link))
}

// disableChecksumOffload does what "ethtool -K DEVICE tx off" does. A veth leaves
// checksums for hardware to fill in, and the userspace datapath does not.
func disableChecksumOffload(device string) error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer func() { _ = unix.Close(socket) }()
	value := struct{ command, data uint32 }{command: unix.ETHTOOL_STXCSUM}
	request := struct { // struct ifreq
		name [unix.IFNAMSIZ]byte
		data unsafe.Pointer
		_    [16]byte
	}{data: unsafe.Pointer(&value)}
	copy(request.name[:], device)
	if _, _, errno := unix.Syscall(unix.SYS_IOCTL, uintptr(socket), unix.SIOCETHTOOL, uintptr(unsafe.Pointer(&request))); errno != 0 {
		return fmt.Errorf("cannot turn off checksum offload: %w", errno)
	}
	return nil
}
