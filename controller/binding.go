package controller

import (
	"cmp"
	"slices"
	"strings"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	// plugged has the working interfaces of the bridge, by their iface-id.
	plugged = engine.NewIndex[string, string](program, "plugged interfaces")

	// guests has the interface of each port that is bound here or is about to
	// be, and of each localport.
	guests = engine.NewIndex[sb.PortBinding, guest](program, "guests")
	// hosted has the guests, and the ports that are bound here without an
	// interface of their own: containers, gateways and external ports.
	hosted = engine.NewIndex[sb.PortBinding, guest](program, "hosted ports")
	// installedGuests are the hosted ports whose flows the switch has confirmed.
	installedGuests = engine.NewInput[guest, only](program, "installed guests")
)

// A guest is a logical port together with the interface that carries it.
type guest struct {
	port    sb.PortBinding
	iface   string // its name
	ofport  openflow.Port
	encapIP string
}

func init() {
	interfaces.Each(notePlug)
	plugged.Keys().Each(bindPort)
	guests.Each(attachGuest)
	containerPorts.Each(bindContainer)
	hosted.Each(claimPort)
	portRows.Each(releasePort)
	interfaces.Each(markInterface)
}

func notePlug(r *engine.Run, name string) {
	switch i, _ := interfaces.Get(r, name); {
	case i.LogicalPort == "" || i.Tunnel.ID != "":
	case i.OFPort < 0:
		reportLocal(r, "Interface", "ofport", i.UUID, "%q cannot carry logical port %q: %s", name, i.LogicalPort, failure(i))
	case i.OFPort > 0:
		plugged.Add(r, i.LogicalPort, name)
	}
}

func failure(i vswitch.Interface) string { return cmp.Or(i.Error, "Open vSwitch could not set it up") }

// bindPort decides whether a port that has an interface here belongs here.
func bindPort(r *engine.Run, name string) {
	soughtPorts.Add(r, name)
	port, ok := portsByName.Only(r, name)
	if !ok {
		return
	}
	isLocalport := port.Type(r) == typeLocalport
	if !isVIF(r, port) && !isLocalport {
		reportPort(r, port, sb.PortBindingColumns.Type.Column, "it has an interface on this chassis, which only plain ports and localports can use")
		return
	}
	ifaceName, iface, ok := chooseInterface(r, port)
	if !ok || !isLocalport && !mayBind(r, port, iface) {
		return
	}
	g := guest{port, ifaceName, openflow.Port(iface.OFPort), iface.EncapIP}
	guests.Add(r, port, g)
	hosted.Add(r, port, g)
	guestDatapaths.Add(r, port.Datapath(r))
	if !isLocalport && requestedRole(r, port) == roleAdditional {
		additionalPorts.Add(r, port)
	}
}

func attachGuest(r *engine.Run, port sb.PortBinding, g guest) {
	attachments.Add(r, port, attachment{ofport: g.ofport})
}

// bindContainer puts a nested port where its parent is, on a VLAN of the parent's interface.
func bindContainer(r *engine.Run, port sb.PortBinding) {
	parent := parentOf(r, port)
	g, ok := guests.Only(r, parent)
	if !ok || !isVIF(r, parent) {
		return
	}
	tag, _ := port.Tag(r)
	if tag == 0 {
		reportPort(r, port, sb.PortBindingColumns.Tag.Column, "it is nested in %q, but has no tag", parent.LogicalPort(r))
		return
	}
	g.port = port
	hosted.Add(r, port, g)
	if requestedRole(r, parent) == roleAdditional {
		additionalPorts.Add(r, port)
	}
	attachments.Add(r, port, attachment{g.ofport, uint16(tag), ethTypeVLAN})
	guestDatapaths.Add(r, port.Datapath(r))
}

// parentOf returns the port that a container is nested in, or zero.
func parentOf(r *engine.Run, port sb.PortBinding) (parent sb.PortBinding) {
	if name, _ := port.ParentPort(r); name != "" && port.Type(r) == typePlain {
		parent, _ = portsByName.Only(r, name)
	}
	return parent
}

// hostPort binds a port that has no interface to this chassis.
func hostPort(r *engine.Run, port sb.PortBinding) {
	hosted.Add(r, port, guest{port: port})
	guestDatapaths.Add(r, port.Datapath(r))
}

// chooseInterface returns the interface that has the port's iface-id-ver. Of
// several it takes the highest OpenFlow port, which is usually the newest.
func chooseInterface(r *engine.Run, port sb.PortBinding) (name string, chosen vswitch.Interface, ok bool) {
	version, count := port.Options(r).Get("iface-id-ver"), 0
	for _, candidate := range plugged.Sorted(r, port.LogicalPort(r), strings.Compare) {
		if i, _ := interfaces.Get(r, candidate); version == "" || version == i.Version {
			if count++; i.OFPort > chosen.OFPort {
				name, chosen = candidate, i
			}
		}
	}
	switch {
	case count == 0:
		reportPort(r, port, sb.PortBindingColumns.Options.Column, "its interface on this chassis lacks iface-id-ver=%q", version)
	case count > 1:
		reportPort(r, port, sb.PortBindingColumns.LogicalPort.Column, "%d interfaces have its iface-id; only %q is used", count, name)
	}
	return name, chosen, count > 0
}

// mayBind settles which chassis gets a port that has interfaces on several:
// the requested one, or else the last to plug it in. An interface that has held
// the port and lost it does not take it back, so no two chassis fight for ever.
func mayBind(r *engine.Run, port sb.PortBinding, iface vswitch.Interface) bool {
	switch requestedRole(r, port) {
	case roleMain, roleAdditional:
		return true
	case roleExcluded:
		return false
	case roleOpen, roleMainByHostname:
	}
	owner := port.Chassis(r)
	if owner.IsZero() || owner == thisChassis(r) || iface.Marks.Claimed != claimMark(r, iface) {
		return true
	}
	reportPort(r, port, sb.PortBindingColumns.Chassis.Column,
		"chassis %q took it, but it still has an interface here: remove one of the two, or set options:requested-chassis", owner.Name(r))
	return false
}

func claimMark(r *engine.Run, i vswitch.Interface) string {
	return i.LogicalPort + "@" + setting(r, keySystemID)
}

// claimPort binds a port to this chassis, and calls it up once its flows are in place.
func claimPort(r *engine.Run, port sb.PortBinding, g guest) {
	me := thisChassis(r)
	if me.IsZero() || !started.get(r) {
		return
	}
	if additionalPorts.Has(r, port) {
		keepAdditional(r, port, true, preferredEncap(r, g))
		return
	}
	if !isResident(r, port) || isOverruled(r, port) {
		return
	}
	owner, encap := port.Chassis(r), preferredEncap(r, g)
	wasUp, _ := port.Up(r)
	up := installedGuests.Has(r, g) || owner == me && wasUp
	if owner != me || up != wasUp || port.Encap(r) != encap {
		sbWrites.Add(r, rebind{port: port, from: owner, to: me, encap: encap, up: up})
	}
}

// preferredEncap returns the encapsulation that an interface asks for with encap-ip, or zero.
func preferredEncap(r *engine.Run, g guest) sb.Encap {
	if g.encapIP == "" {
		return sb.Encap{}
	}
	address, _ := parseAddress(g.encapIP)
	for _, kind := range ownTypes.Get(r, only{}) {
		if encap, owner := encapAt(r, kind, address); owner == thisChassis(r) {
			return encap
		}
	}
	if !slices.Contains(ownAddresses.Get(r, only{}), address) {
		reportPort(r, g.port, sb.PortBindingColumns.Encap.Column, "its interface has encap-ip=%q, which is not in %s", g.encapIP, keyEncapIP)
	}
	return sb.Encap{}
}

func releasePort(r *engine.Run, port sb.PortBinding) {
	if isBoundHere(r, port) && !isResident(r, port) && started.get(r) {
		sbWrites.Add(r, rebind{port: port, from: thisChassis(r)})
	}
	// A chassis that is promoted stays listed until it is the main one, so that it misses no packet.
	if isAdditionalHere(r, port) && !additionalPorts.Has(r, port) && (isBoundHere(r, port) || !isResident(r, port)) && started.get(r) {
		keepAdditional(r, port, false, sb.Encap{})
	}
}

// rebind moves a port, unless another chassis has moved it first.
type rebind struct {
	port     sb.PortBinding
	from, to sb.Chassis
	encap    sb.Encap
	up       bool
}

func (w rebind) addTo(t *ovsdb.Transaction, _ int64) {
	table, c := sb.PortBindingTable.Table, &sb.PortBindingColumns
	t.Verify(table, w.port.UUID(), c.Chassis.To(w.from))
	t.Update(table, w.port.UUID(), c.Chassis.To(w.to), c.Up.To(w.up), c.Encap.To(w.encap))
}

// markInterface keeps ovn-installed, for which CMSs wait, and the mark that mayBind reads.
func markInterface(r *engine.Run, name string) {
	i, _ := interfaces.Get(r, name)
	if i.LogicalPort == "" && i.Marks == (vswitch.Marks{}) || !started.get(r) {
		return
	}
	port, _ := portsByName.Only(r, i.LogicalPort)
	g, _ := guests.Only(r, port)
	holds := g.iface == name && isBoundHere(r, port)
	up, _ := port.Up(r)
	ready := holds && up || g.iface == name && (port.Type(r) == typeLocalport || isAdditionalHere(r, port))

	// A restarted controller leaves the mark in place while it checks the flows.
	if installed := ready && (i.Marks.Installed || installedGuests.Has(r, g)); installed != i.Marks.Installed {
		localEdits.Add(r, vswitch.SetInstalled{Interface: i.UUID, Installed: installed})
	}
	switch mark := claimMark(r, i); {
	case i.Marks.Claimed != "" && g.iface == name && additionalPorts.Has(r, port): // it may yet be promoted
		localEdits.Add(r, vswitch.SetClaimed{Interface: i.UUID})
	case i.Marks.Claimed == mark:
	case holds && isResident(r, port):
		localEdits.Add(r, vswitch.SetClaimed{Interface: i.UUID, Claimed: mark})
	case i.Marks.Claimed != "":
		localEdits.Add(r, vswitch.SetClaimed{Interface: i.UUID})
	}
}
