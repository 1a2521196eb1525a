package controller

import (
	"cmp"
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

	// guests has the interface of each port that is bound here, or is about to be.
	guests = engine.NewIndex[sb.PortBinding, guest](program, "guests")
	// hosted has the guests, and the ports that are bound here without an
	// interface of their own: containers, gateways and external ports.
	hosted = engine.NewIndex[sb.PortBinding, guest](program, "hosted ports")
	// installedGuests are the hosted ports whose flows the switch has confirmed.
	installedGuests = engine.NewInput[guest, only](program, "installed guests")
)

// A guest is a logical port together with the interface that carries it.
type guest struct {
	port   sb.PortBinding
	iface  string // its name
	ofport openflow.Port
}

func init() {
	interfaces.Each(notePlug)
	plugged.Keys().Each(bindPort)
	guests.Each(claimPort)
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
	if !isVIF(r, port) {
		reportPort(r, port, sb.PortBindingColumns.Type.Column, "it has an interface on this chassis, which can bind only plain ports")
		return
	}
	ifaceName, iface, ok := chooseInterface(r, port)
	if ok && mayBind(r, port, iface) {
		g := guest{port, ifaceName, openflow.Port(iface.OFPort)}
		guests.Add(r, port, g)
		hosted.Add(r, port, g)
		guestDatapaths.Add(r, port.Datapath(r))
	}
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
	me, name := thisChassis(r), setting(r, keySystemID)
	if requested, _, _ := strings.Cut(port.Options(r).Get("requested-chassis"), ","); requested != "" {
		if requested == name || !me.IsZero() && port.RequestedChassis(r) == me {
			return true
		}
		if requested != hostname(r) {
			return false
		}
	}
	owner := port.Chassis(r)
	if owner.IsZero() || owner == me || iface.Marks.Claimed != claimMark(r, iface) {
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
	owner, installed := port.Chassis(r), installedGuests.Has(r, g)
	if up, _ := port.Up(r); owner != me || installed && !up {
		sbWrites.Add(r, rebind{port: port, from: owner, to: me, up: installed})
	}
}

func releasePort(r *engine.Run, port sb.PortBinding) {
	if me := thisChassis(r); !me.IsZero() && port.Chassis(r) == me && !guests.Any(r, port) && started.get(r) {
		sbWrites.Add(r, rebind{port: port, from: me})
	}
}

// rebind moves a port, unless another chassis has moved it first.
type rebind struct {
	port     sb.PortBinding
	from, to sb.Chassis
	up       bool
}

func (w rebind) addTo(t *ovsdb.Transaction, _ int64) {
	table, c := sb.PortBindingTable.Table, &sb.PortBindingColumns
	t.Verify(table, w.port.UUID(), c.Chassis.To(w.from))
	t.Update(table, w.port.UUID(), c.Chassis.To(w.to), c.Up.To(w.up), c.Encap.To(sb.Encap{}))
}

// markInterface keeps ovn-installed, for which CMSs wait, and the mark that mayBind reads.
func markInterface(r *engine.Run, name string) {
	i, _ := interfaces.Get(r, name)
	if i.LogicalPort == "" && i.Marks == (vswitch.Marks{}) || !started.get(r) {
		return
	}
	port, _ := portsByName.Only(r, i.LogicalPort)
	g, _ := guests.Only(r, port)
	me := thisChassis(r)
	holds := g.iface == name && !me.IsZero() && port.Chassis(r) == me
	up, _ := port.Up(r)

	// A restarted controller leaves the mark in place while it checks the flows.
	if installed := holds && up && (i.Marks.Installed || installedGuests.Has(r, g)); installed != i.Marks.Installed {
		localEdits.Add(r, vswitch.SetInstalled{Interface: i.UUID, Installed: installed})
	}
	switch mark := claimMark(r, i); {
	case i.Marks.Claimed == mark:
	case holds:
		localEdits.Add(r, vswitch.SetClaimed{Interface: i.UUID, Claimed: mark})
	case i.Marks.Claimed != "":
		localEdits.Add(r, vswitch.SetClaimed{Interface: i.UUID})
	}
}
