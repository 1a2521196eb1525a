package controller

import (
	"net"
	"net/netip"

	"ovngo/controller/internal/ether"
	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// The priorities of a router's neighbors: a static binding either overrides a
// learnt one or stands in for it.
const (
	priorityOverriding = 150
	priorityLearnt     = 100
	priorityFallback   = 50
)

const (
	ethTypeARP     = 0x0806
	ethTypeIPv6    = 0x86dd
	protocolICMPv6 = 58
)

var (
	macBindingRows    = engine.Rows(program, sb.MACBindingTable)
	staticBindingRows = engine.Rows(program, sb.StaticMACBindingTable)
	macBindingsByName = engine.NewIndex[neighborName, sb.MACBinding](program, "MAC bindings")

	// neighbors is watched, so that the packets that wait for one can go on.
	neighbors = engine.NewSet[packet.Neighbor](program, "neighbors")
	// boundNeighbors tells the packet handlers when one is gone.
	boundNeighbors = engine.NewOutput[packet.Neighbor, struct{}](program, "bound neighbors")
)

type neighborName struct {
	port string
	ip   netip.Addr
}

// neighborColumns are the columns that MAC_Binding and Static_MAC_Binding have in common.
type neighborColumns[R ovsdb.RowID] struct{ port, ip, mac ovsdb.ScalarColumn[R, string] }

func init() {
	macBindingRows.Each(installLearntNeighbor)
	staticBindingRows.Each(installStaticNeighbor)
	addService(func(w *wiring) packet.Service { return &packet.Bindings{Changes: feed(w, boundNeighbors)} })
	addService(func(*wiring) packet.Service { return packet.MTUWriter{} })
}

func installLearntNeighbor(r *engine.Run, row sb.MACBinding) {
	if ip, ok := parseAddress(row.IP(r)); ok {
		macBindingsByName.Add(r, neighborName{row.LogicalPort(r), ip}, row)
	}
	c := &sb.MACBindingColumns
	installNeighbor(r, row, neighborColumns[sb.MACBinding]{c.LogicalPort, c.IP, c.MAC}, priorityLearnt)
}

func installStaticNeighbor(r *engine.Run, row sb.StaticMACBinding) {
	priority := uint16(priorityFallback)
	if row.OverrideDynamicMAC(r) {
		priority = priorityOverriding
	}
	c := &sb.StaticMACBindingColumns
	installNeighbor(r, row, neighborColumns[sb.StaticMACBinding]{c.LogicalPort, c.IP, c.MAC}, priority)
}

// installNeighbor fills the tables that get_arp, lookup_arp and their IPv6 twins consult.
func installNeighbor[R ovsdb.RowID](r *engine.Run, row R, c neighborColumns[R], priority uint16) {
	port, ok := portsByName.Only(r, c.port.Of(r, row))
	if !ok {
		return
	}
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	ip, ok := parseAddress(c.ip.Of(r, row))
	if !ok {
		problems.Report(r, c.ip.Column, ovsdb.UUID(row), "%q is not an IP address", c.ip.Of(r, row))
		return
	}
	mac, ok := readMAC(r, c.mac, row)
	if !ok {
		return
	}
	key, field := keyOf(r, port), layout.NeighborIPv4
	announces := d.from(key).WithExact(openflow.EthSrc, openflow.MAC(mac)).WithUint(openflow.EthType, ethTypeARP)
	if ip.Is6() {
		field = layout.NeighborIPv6
		announces = announces.WithUint(openflow.EthType, ethTypeIPv6).WithUint(openflow.IPProto, protocolICMPv6).WithUint(openflow.ICMPv6Code, 0)
	}
	f, found := flowsOf(r, row), raise(layout.FlagLookupMAC)
	f.add(layout.TableMACBinding, priority, d.towards(key).WithExact(field, openflow.IP(ip)),
		openflow.SetField(openflow.EthDst, openflow.MAC(mac)).Then(found))
	f.add(layout.TableMACLookup, priority, announces.WithExact(field, openflow.IP(ip)), found)
	releaseHeld(r, packet.Neighbor{Datapath: d.key, Port: key, IP: ip, MAC: mac})
	if redirect, ok := redirectPortOf(r, port); ok { // packets have been turned to it by the time they are held
		releaseHeld(r, packet.Neighbor{Datapath: d.key, Port: keyOf(r, redirect), IP: ip, MAC: mac})
	}
}

func releaseHeld(r *engine.Run, n packet.Neighbor) {
	neighbors.Add(r, n)
	boundNeighbors.Put(r, n, struct{}{})
}

// redirectPortOf returns the chassisredirect port of a distributed gateway port.
func redirectPortOf(r *engine.Run, port sb.PortBinding) (sb.PortBinding, bool) {
	redirect, ok := portsByName.Only(r, "cr-"+port.LogicalPort(r))
	return redirect, ok && redirect.Type(r) == "chassisredirect"
}

func readMAC[R ovsdb.RowID](r *engine.Run, c ovsdb.ScalarColumn[R, string], row R) (mac [6]byte, ok bool) {
	if mac, ok = ether.Parse(c.Of(r, row)); !ok {
		problems.Report(r, c.Column, ovsdb.UUID(row), "%q is not an Ethernet address", c.Of(r, row))
	}
	return mac, ok
}

func formatMAC(mac [6]byte) string { return net.HardwareAddr(mac[:]).String() }

// seenNeighbor is a neighbor that a router has heard from.
type seenNeighbor packet.Neighbor

func (n seenNeighbor) subject() sighting {
	n.MAC = [6]byte{}
	return n
}

func (n seenNeighbor) record(r *engine.Run) (sbWrite, bool) {
	port, ok := presentByKey.Only(r, portKey{n.Datapath, n.Port})
	if !ok {
		return nil, false
	}
	w := bindMAC{name: neighborName{port.LogicalPort(r), n.IP}, datapath: port.Datapath(r), mac: formatMAC(n.MAC)}
	w.row, _ = macBindingsByName.Least(r, w.name, func(a, b sb.MACBinding) int { return a.UUID().Compare(b.UUID()) })
	return w, w.row.MAC(r) != w.mac
}

// bindMAC writes a MAC binding, and inserts it if the row is zero.
type bindMAC struct {
	row      sb.MACBinding
	name     neighborName
	datapath sb.DatapathBinding
	mac      string
}

func (w bindMAC) addTo(t *ovsdb.Transaction, nowMillis int64) {
	c := &sb.MACBindingColumns
	mac, timestamp := c.MAC.To(w.mac), c.Timestamp.To(nowMillis)
	if !w.row.IsZero() {
		t.Update(sb.MACBindingTable.Table, w.row.UUID(), mac, timestamp)
		return
	}
	insert(t, sb.MACBindingTable, c.LogicalPort.To(w.name.port), c.IP.To(w.name.ip.String()), c.Datapath.To(w.datapath), mac, timestamp)
}
