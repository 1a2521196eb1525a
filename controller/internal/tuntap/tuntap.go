// Package tuntap makes and removes the tap devices of ports that the controller plugs itself.
package tuntap

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"syscall"
	"time"

	"github.com/vishvananda/netlink"

	"ovngo/controller/internal/packet"
)

const (
	// alias marks the devices made here. No other is ever adopted or removed,
	// whatever name a port asks for.
	alias = "ovngo-plugged"

	maxName    = 15
	retryDelay = time.Second
)

// An Order is what should become of a device. Any change has it carried out again.
type Order struct {
	Absent bool
	Listed bool // Open vSwitch has a row for it
}

// An Outcome is the result of the last order.
type Outcome struct {
	Order
	Failure string
	// Missing says that a listed device is not there. It is not made until the row has
	// gone, because the userspace datapath would stay attached to the old one.
	Missing bool
}

// IsName reports whether both Linux and Open vSwitch take a name as it is.
func IsName(name string) bool {
	isOdd := func(c rune) bool { return c <= ' ' || c > '~' || strings.ContainsRune(`/\:%`, c) }
	return name != "" && len(name) <= maxName && name != "." && name != ".." && !strings.ContainsFunc(name, isOdd)
}

// Run carries out orders, by device name, until ctx ends. A withdrawn order
// removes its device. A deletion by others has the order carried out again. Devices outlive Run.
func Run(ctx context.Context, fed <-chan struct{}, orders *packet.Feed[string, Order], outcomes *packet.Feed[string, Outcome]) {
	standing, undone := map[string]Order{}, map[string]Order{}
	var links watch
	defer links.stop()
	for {
		var retry <-chan time.Time
		if len(undone) > 0 || len(standing) > 0 && links.updates == nil {
			retry = time.After(retryDelay)
		}
		select {
		case <-ctx.Done():
			return
		case <-fed:
		case <-retry:
		case update, open := <-links.updates:
			if !open {
				links.stop()
				continue
			}
			name := update.Attrs().Name
			if order, ours := standing[name]; ours && update.Header.Type == syscall.RTM_DELLINK {
				undone[name] = order
			}
		}
		for name, order := range orders.Take() {
			if order != nil {
				standing[name], undone[name] = *order, *order
				continue
			}
			delete(standing, name)
			delete(undone, name)
			_ = remove(name) // only a device that never reached the bridge can be left, and no row names it
			outcomes.Delete(name)
		}
		if len(standing) == 0 {
			links.stop()
		} else if links.updates == nil {
			links.start()
			maps.Copy(undone, standing) // a deletion may have gone unheard
		}
		for name, order := range undone {
			outcome := carryOut(name, order)
			if outcomes.Set(name, outcome); outcome.Failure == "" {
				delete(undone, name)
			}
		}
	}
}

func carryOut(name string, order Order) Outcome {
	link, err := find(name)
	switch {
	case err != nil:
	case order.Absent:
		err = remove(name)
	case link == nil && order.Listed:
		return Outcome{Order: order, Missing: true}
	default:
		err = create(name, link)
	}
	if err != nil {
		return Outcome{Order: order, Failure: err.Error()}
	}
	return Outcome{Order: order}
}

// find returns nil if there is no such device.
func find(name string) (netlink.Link, error) {
	link, err := netlink.LinkByName(name)
	if _, missing := errors.AsType[netlink.LinkNotFoundError](err); missing {
		return nil, nil
	}
	return link, err
}

// create makes the device unless link is it already, and brings it up.
func create(name string, link netlink.Link) error {
	switch {
	case link == nil:
		tap := &netlink.Tuntap{LinkAttrs: netlink.NewLinkAttrs(), Mode: netlink.TUNTAP_MODE_TAP, Flags: netlink.TUNTAP_TUN_EXCL | netlink.TUNTAP_NO_PI}
		tap.Name = name
		if err := netlink.LinkAdd(tap); err != nil {
			return fmt.Errorf("cannot create it: %w", err)
		}
		if err := netlink.LinkSetAlias(tap, alias); err != nil {
			return errors.Join(err, netlink.LinkDel(tap))
		}
		link = tap
	case link.Attrs().Alias != alias:
		return errors.New("the host has another device of that name")
	}
	return netlink.LinkSetUp(link)
}

func remove(name string) error {
	link, err := find(name)
	if err != nil || link == nil || link.Attrs().Alias != alias {
		return err
	}
	return netlink.LinkDel(link)
}
