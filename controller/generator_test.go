package controller

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"ovngo/controller/internal/vswitch"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A generator makes random changes to both databases. Its names are few, so
// that rows collide, dangle, and form cycles. A feature adds its own changes to
// randomChanges, from init.
type generator struct {
	*rand.Rand
	sb    *southbound
	local *fakeLocal
}

func newGenerator(s *southbound, local *fakeLocal, seed uint64) *generator {
	g := &generator{rand.New(rand.NewPCG(seed, 0)), s, local}
	s.newID = func() (id ovsdb.UUID) {
		binary.BigEndian.PutUint64(id[:], g.Uint64())
		return id
	}
	for key := range 5 {
		s.datapath(key+1, pick(g, "switch", "router"))
	}
	s.commit()
	return g
}

// pick returns one of the choices, or zero if there is none.
func pick[T any](g *generator, choices ...T) (choice T) {
	if len(choices) == 0 {
		return choice
	}
	return choices[g.IntN(len(choices))]
}

// anyRow picks a row, in the same way for the same seed. The controller draws
// the UUIDs of its own rows, but it has at most one in a table, which goes last.
func anyRow[R ovsdb.RowID](g *generator, table ovsdb.TableOf[R]) R {
	rows := rowsOf(g.sb, table)
	slices.SortStableFunc(rows, func(a, b R) int { return min(int(a[8]), 1) - min(int(b[8]), 1) })
	return pick(g, rows...)
}

func some[T any](g *generator, one func() T) (values []T) {
	for range g.IntN(7) {
		values = append(values, one())
	}
	return values
}

func (g *generator) datapath() sb.DatapathBinding { return anyRow(g, sb.DatapathBindingTable) }
func (g *generator) port() sb.PortBinding         { return anyRow(g, sb.PortBindingTable) }
func (g *generator) portName() string             { return fmt.Sprint("p", g.IntN(8)) }
func (g *generator) portKey() int                 { return 1 + g.IntN(70) }
func (g *generator) address() string {
	return pick(g, "10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.0/30", "fd00::1", "bad")
}
func (g *generator) mac() string { return pick(g, "02:00:00:00:00:01", "02:00:00:00:00:02", "bad") }

func (g *generator) interfaceName() string {
	return pick(g, slices.Sorted(maps.Keys(g.local.interfaces))...)
}

var randomChanges = []func(*generator){
	(*generator).addPort, (*generator).addPort, (*generator).addPatch, (*generator).addPatch,
	(*generator).changePort, (*generator).changePort, (*generator).plug, (*generator).plug,
	(*generator).changeInterface,
	(*generator).addFlow, (*generator).addFlow, (*generator).addFlow, (*generator).changeFlow,
	(*generator).changeDatapath, (*generator).changeDatapathGroup, (*generator).changeMulticastGroup,
	(*generator).changeAddressSet, (*generator).changePortGroup, (*generator).changeChassis,
	(*generator).addNeighbor, (*generator).changeSetting, (*generator).deleteRow, (*generator).deleteRow, (*generator).bumpCfg,
}

// change makes one change, unless the database refuses it.
func (g *generator) change() (made bool) {
	pick(g, randomChanges...)(g)
	return g.sb.try() == nil
}

func (g *generator) addPort() { g.sb.port(g.datapath(), g.portName(), g.portKey()) }

func (g *generator) addPatch() {
	n := g.IntN(8)
	a, b := fmt.Sprint("a", n), fmt.Sprint("b", n)
	if g.IntN(4) != 0 {
		g.sb.patch(g.datapath(), a, b, g.portKey())
	}
	if g.IntN(4) != 0 {
		g.sb.patch(g.datapath(), b, a, g.portKey())
	}
}

func (g *generator) changePort() {
	c := &sb.PortBindingColumns
	update(g.sb, g.port(), pick(g,
		c.Chassis.To(anyRow(g, sb.ChassisTable)), c.Chassis.To(anyRow(g, sb.ChassisTable)), c.Chassis.To(sb.Chassis{}),
		c.Datapath.To(g.datapath()), c.TunnelKey.To(int64(g.portKey())), c.LogicalPort.To(g.portName()), c.Up.To(false),
		c.Type.To(pick(g, "", "", "patch", "localnet")),
		c.PortSecurity.To(g.mac()+" "+g.address()),
		c.Options.To(map[string]string{pick(g, "requested-chassis", "iface-id-ver", "qos_max_rate"): pick(g, "", "hv1", "hv2")}),
	))
}

func (g *generator) plug() { g.local.plug(fmt.Sprint("vif", g.IntN(5)), g.portName()) }

func (g *generator) changeInterface() {
	name := g.interfaceName()
	if g.IntN(3) == 0 {
		g.local.unplug(name)
		return
	}
	g.local.amend(name, pick(g,
		func(i *vswitch.Interface) { i.LogicalPort = g.portName() },
		func(i *vswitch.Interface) { i.Version = "hv1" },
		func(i *vswitch.Interface) { i.OFPort = -1 },
		func(i *vswitch.Interface) { i.Marks.Installed = !i.Marks.Installed },
		func(i *vswitch.Interface) { i.Tunnel.Key = "" },
	))
}

func (g *generator) match() string {
	return pick(g, "1", "ip4.src == $s0", "ip4.src == $s0 && ip4.dst == $s1", "ip4 && ip4.dst != $s1",
		"inport == @g && ip4.src == $s0", "outport == @g", "ip4.src == $s0 && tcp.dst == {1, 2}", "tcp.dst == 1",
		fmt.Sprintf("inport == %q", g.portName()), fmt.Sprintf("is_chassis_resident(%q)", g.portName()), "no.such.field")
}

func (g *generator) actions() string {
	return pick(g, "next;", "drop;", `outport = "flood"; output;`, fmt.Sprintf("outport = %q; output;", g.portName()), "ct_next;")
}

func (g *generator) addFlow() {
	c := &sb.LogicalFlowColumns
	owner := on(g.datapath())
	if group := anyRow(g, sb.LogicalDPGroupTable); !group.IsZero() && g.IntN(2) == 0 {
		owner = c.LogicalDPGroup.To(group)
	}
	g.sb.flow(owner, g.IntN(2), g.match(), g.actions(), c.Tags.To(map[string]string{"in_out_port": pick(g, "", "", g.portName())}))
}

func (g *generator) changeFlow() {
	c := &sb.LogicalFlowColumns
	update(g.sb, anyRow(g, sb.LogicalFlowTable), pick(g, c.Match.To(g.match()), c.Actions.To(g.actions()), c.Pipeline.To("egress")))
}

func (g *generator) changeDatapath() {
	update(g.sb, g.datapath(), sb.DatapathBindingColumns.TunnelKey.To(1+g.Int64N(7)))
}

// changeDatapathGroup changes members in place, or moves a flow to a new group.
func (g *generator) changeDatapathGroup() {
	members := sb.LogicalDPGroupColumns.Datapaths.To(some(g, g.datapath)...)
	if g.IntN(2) == 0 {
		update(g.sb, anyRow(g, sb.LogicalDPGroupTable), members)
		return
	}
	c := &sb.LogicalFlowColumns
	update(g.sb, anyRow(g, sb.LogicalFlowTable), on(sb.DatapathBinding{}), c.LogicalDPGroup.To(addRow(g.sb, sb.LogicalDPGroupTable, members)))
}

func (g *generator) changeMulticastGroup() {
	ports := append(some(g, g.port), some(g, g.port)...)
	if g.IntN(2) == 0 {
		g.sb.group(g.datapath(), "flood", 32768, ports...)
		return
	}
	update(g.sb, anyRow(g, sb.MulticastGroupTable), sb.MulticastGroupColumns.Ports.To(ports...))
}

func (g *generator) changeAddressSet() {
	c := &sb.AddressSetColumns
	members := c.Addresses.To(some(g, g.address)...)
	if g.IntN(2) == 0 {
		addRow(g.sb, sb.AddressSetTable, c.Name.To(pick(g, "s0", "s1")), members)
		return
	}
	update(g.sb, anyRow(g, sb.AddressSetTable), members)
}

func (g *generator) changePortGroup() {
	c := &sb.PortGroupColumns
	members := c.Ports.To(some(g, g.portName)...)
	if g.IntN(3) != 0 {
		addRow(g.sb, sb.PortGroupTable, c.Name.To(fmt.Sprint(1+g.IntN(5), "_g")), members)
		return
	}
	update(g.sb, anyRow(g, sb.PortGroupTable), members)
}

func (g *generator) changeChassis() {
	n := 2 + g.IntN(3)
	if g.IntN(3) != 0 {
		g.sb.chassis(fmt.Sprint("hv", n), fmt.Sprint("192.0.2.", n))
		return
	}
	update(g.sb, anyRow(g, sb.EncapTable), sb.EncapColumns.Options.To(map[string]string{"csum": pick(g, "true", "false")}))
}

func (g *generator) addNeighbor() {
	port, snapshot := g.port(), g.sb.db.Snapshot()
	name, d := port.LogicalPort(snapshot), port.Datapath(snapshot)
	switch m, s, f := &sb.MACBindingColumns, &sb.StaticMACBindingColumns, &sb.FDBColumns; g.IntN(3) {
	case 0:
		addRow(g.sb, sb.MACBindingTable, m.LogicalPort.To(name), m.Datapath.To(d), m.IP.To(g.address()), m.MAC.To(g.mac()))
	case 1:
		addRow(g.sb, sb.StaticMACBindingTable, s.LogicalPort.To(name), s.Datapath.To(d), s.IP.To(g.address()), s.MAC.To(g.mac()))
	default:
		addRow(g.sb, sb.FDBTable, f.DPKey.To(1+g.Int64N(5)), f.PortKey.To(int64(g.portKey())), f.MAC.To(g.mac()))
	}
}

func (g *generator) changeSetting() {
	pick(g,
		func() { g.local.set(keyEncapIP, pick(g, "", "192.0.2.100", "192.0.2.2", "bad")) },
		func() { g.local.set(keyHostname, pick(g, "", "other")) },
		func() { g.local.set(keyDatapathType, pick(g, "", "system", "netdev")) },
		func() { g.local.setBridgeID(zonePrefix+"gone", "7") },
		func() { g.local.bridge.Secure = false },
	)()
}

func (g *generator) deleteRow() {
	table := pick(g, sb.PortBindingTable.Table, sb.PortBindingTable.Table, sb.LogicalFlowTable.Table, sb.ChassisTable.Table,
		sb.ChassisPrivateTable.Table, sb.AddressSetTable.Table, sb.PortGroupTable.Table, sb.MulticastGroupTable.Table,
		sb.MACBindingTable.Table, sb.FDBTable.Table)
	g.sb.txn.Delete(table, anyRow(g, ovsdb.TableOf[ovsdb.UUID]{Table: table}))
}

func (g *generator) bumpCfg() { update(g.sb, g.sb.global, sb.SBGlobalColumns.NBCfg.To(g.Int64N(1000))) }
