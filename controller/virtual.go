package controller

import (
	"slices"
	"strings"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A virtual port is bound to the parent that last announced its address, for as
// long as that parent stays on the chassis.
var virtualByKey = engine.NewIndex[portKey, sb.PortBinding](program, "virtual ports")

func init() {
	addService(func(w *wiring) packet.Service {
		return packet.VirtualPorts(func(c packet.VirtualClaim) { w.offer(seenVirtual(c)) })
	})
	portRows.Each(followVirtualParent)
}

// virtualBinding is where a virtual port is. The zero value is nowhere.
type virtualBinding struct {
	chassis sb.Chassis
	parent  string
}

func virtualBindingOf(r *engine.Run, port sb.PortBinding) virtualBinding {
	parent, _ := port.VirtualParent(r)
	return virtualBinding{port.Chassis(r), parent}
}

// canHoldVirtual reports whether parent is here, and is one of the port's parents.
func canHoldVirtual(r *engine.Run, port sb.PortBinding, parent string) bool {
	row, ok := portsByName.Only(r, parent)
	return ok && isResident(r, row) && slices.Contains(strings.Split(port.Options(r).Get("virtual-parents"), ","), parent)
}

// followVirtualParent releases a port whose parent has left, and binds it again
// if it has lost only its chassis, as when that row is deleted.
func followVirtualParent(r *engine.Run, port sb.PortBinding) {
	if port.Type(r) != "virtual" {
		return
	}
	virtualByKey.Add(r, portKey{uint32(port.Datapath(r).TunnelKey(r)), keyOf(r, port)}, port)
	me, now := thisChassis(r), virtualBindingOf(r, port)
	if me.IsZero() || !started.get(r) || now.chassis != me && !now.chassis.IsZero() {
		return
	}
	up, _ := port.Up(r)
	switch held := canHoldVirtual(r, port, now.parent); {
	case held && (now.chassis != me || !up):
		sbWrites.Add(r, moveVirtual{takeVirtual{port, virtualBinding{me, now.parent}}, now})
	case !held && now.chassis == me:
		sbWrites.Add(r, moveVirtual{takeVirtual{port: port}, now})
	}
}

// seenVirtual is a parent's announcement of a virtual port's address.
type seenVirtual packet.VirtualClaim

func (s seenVirtual) subject() sighting {
	s.Parent = 0
	return s
}

func (s seenVirtual) record(r *engine.Run) (sbWrite, bool) {
	port, found := virtualByKey.Only(r, portKey{s.Datapath, s.Port})
	parent, _ := presentByKey.Only(r, portKey{s.Datapath, s.Parent})
	to := virtualBinding{thisChassis(r), parent.LogicalPort(r)}
	return takeVirtual{port, to}, found && !to.chassis.IsZero() && canHoldVirtual(r, port, to.parent) && virtualBindingOf(r, port) != to
}

// takeVirtual binds a virtual port, wherever it was.
type takeVirtual struct {
	port sb.PortBinding
	to   virtualBinding
}

func (w takeVirtual) addTo(t *ovsdb.Transaction, _ int64) {
	t.Update(sb.PortBindingTable.Table, w.port.UUID(), append(w.to.values(), sb.PortBindingColumns.Up.To(!w.to.chassis.IsZero()))...)
}

// moveVirtual is takeVirtual, unless another parent has taken the port first.
type moveVirtual struct {
	takeVirtual
	from virtualBinding
}

func (w moveVirtual) addTo(t *ovsdb.Transaction, now int64) {
	t.Verify(sb.PortBindingTable.Table, w.port.UUID(), w.from.values()...)
	w.takeVirtual.addTo(t, now)
}

func (b virtualBinding) values() []ovsdb.Value {
	c := &sb.PortBindingColumns
	parent := ovsdb.Value{Column: c.VirtualParent.Column}
	if b.parent != "" {
		parent = c.VirtualParent.To(b.parent)
	}
	return []ovsdb.Value{c.Chassis.To(b.chassis), parent}
}
