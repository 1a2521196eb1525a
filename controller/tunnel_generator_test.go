package controller

import (
	"fmt"
	"slices"

	"ovngo/controller/internal/tuntap"
	"ovngo/controller/internal/vswitch"
	"ovngo/schema/sb"
)

func init() {
	randomChanges = append(randomChanges,
		(*generator).changeEncaps, (*generator).changeTunnelSetting, (*generator).changeTunnelSetting,
		(*generator).requestChassis, (*generator).requestChassis, (*generator).shareElsewhere)
	smallChanges = append(smallChanges,
		smallChange{"port that migrates here", (*site).addArrivingPort},
		smallChange{"port that migrates elsewhere", (*site).addSharedPort},
		smallChange{"port to plug", (*site).addPortToPlug},
		smallChange{"chassis", counted((*site).addChassis)})
}

// chassisWith takes pairs of a type and an address.
func (s *southbound) chassisWith(name string, pairs ...string) (chassis sb.Chassis, encaps []sb.Encap) {
	e, c := &sb.EncapColumns, &sb.ChassisColumns
	for pair := range slices.Chunk(pairs, 2) {
		encaps = append(encaps, addRow(s, sb.EncapTable, e.Type.To(pair[0]), e.IP.To(pair[1]), e.ChassisName.To(name)))
	}
	return addRow(s, sb.ChassisTable, c.Name.To(name), c.Encaps.To(encaps...)), encaps
}

// makeDevices does the device worker's part, and reports whether there was any to do.
func (g *rig) makeDevices() (changed bool) {
	e := g.core.engine
	for _, name := range slices.Collect(deviceOutcomes.Scan(e)) {
		if !deviceOrders.Has(e.Peek(), name) {
			deviceOutcomes.Delete(e, name)
			changed = true
		}
	}
	for _, name := range slices.Collect(deviceOrders.Scan(e)) {
		order, _ := deviceOrders.Get(e, name)
		if old, ok := deviceOutcomes.Get(e.Peek(), name); !ok || old.Order != order {
			deviceOutcomes.Set(e, name, tuntap.Outcome{Order: order})
			changed = true
		}
	}
	return changed
}

func (l *fakeLocal) setPlug(e vswitch.SetPlug) {
	if e.Interface == "" {
		l.add(e.Name, vswitch.Interface{})
	}
	l.amend(e.Name, func(i *vswitch.Interface) { i.LogicalPort, i.Version, i.Plug = e.LogicalPort, e.Version, e.Plug })
}

func (g *generator) changeEncaps() {
	n := 2 + g.IntN(3)
	address := func() string { return fmt.Sprint(pick(g, "192.0.2.", "192.0.2.", "198.51.100.", "fd00::"), n) }
	kind := func() string { return pick(g, geneve, stt, vxlan, vxlan) }
	switch g.IntN(4) {
	case 0:
		update(g.sb, g.chassisRow(), sb.ChassisColumns.TransportZones.To(splitList(pick(g, "", "", "east", "east,west"))...))
	case 1:
		update(g.sb, g.sb.global, sb.SBGlobalColumns.IPsec.To(g.IntN(2) == 0))
	default:
		g.sb.chassisWith(fmt.Sprint("hv", n), kind(), address(), kind(), address())
	}
}

func (g *generator) changeTunnelSetting() {
	choices := pick(g,
		[]string{keyEncapType, "", "vxlan", "geneve,vxlan,stt", "stt", "bad"},
		[]string{keyEncapIP, "", "192.0.2.100,192.0.2.101", "192.0.2.100,fd00::100"},
		[]string{keyTransportZones, "", "", "", "east", "west,east"},
		[]string{keyEncapTOS, "", "inherit", "3"},
		[]string{keyEncapDF, "", "false", "bad"},
		[]string{keySetLocalIP, "", "true"},
		[]string{keyMonitorAll, "", "true"},
		[]string{keyRemoteProbe, "", "0", "bad"})
	g.local.set(choices[0], pick(g, choices[1:]...))
	g.local.amend(g.interfaceName(), func(i *vswitch.Interface) { i.EncapIP = pick(g, "", "192.0.2.100", "192.0.2.1") })
}

// requestChassis also does northd's part, by which the chassis comes to see a port that has no interface.
func (g *generator) requestChassis() {
	port := pick(g, slices.DeleteFunc(rowsOf(g.sb, sb.PortBindingTable), func(p sb.PortBinding) bool { return p.Type(g.sb.db.Snapshot()) != typePlain })...)
	update(g.sb, port, sb.PortBindingColumns.RequestedAdditionalChassis.To(rowsOf(g.sb, sb.ChassisTable)...), portOptions(
		"requested-chassis", pick(g, "hv1,hv2", "hv2,hv3,hv1", "hv3,hv4,host1", "hv2,hv3"),
		optionActivation, pick(g, "", "rarp"), optionActivated, pick(g, "", "", "hv1"),
		optionPlugType, pick(g, "", tapProvider, tapProvider, "bad"), optionTapName, pick(g, "", "tap0", "vif0", "a/b"), optionPlugMTU, pick(g, "", "1400", "1")))
}

func (g *generator) shareElsewhere() {
	c := &sb.PortBindingColumns
	update(g.sb, g.port(), c.AdditionalChassis.To(g.chassisRow()), c.Encap.To(anyRow(g, sb.EncapTable)))
}

func (n *site) addArrivingPort() {
	name := n.addPort(sb.PortBindingColumns.Chassis.To(n.others[0]), portOptions("requested-chassis", "other0,hv1", optionActivation, "rarp"))
	n.local.plug("vif-"+name, name)
}

func (n *site) addSharedPort() {
	n.addPort(sb.PortBindingColumns.Chassis.To(n.others[0]), sb.PortBindingColumns.AdditionalChassis.To(n.others[1]))
}

func (n *site) addPortToPlug() {
	n.addPort(portOptions("requested-chassis", "hv1", optionPlugType, tapProvider))
}

func (n *site) addChassis() {
	n.sb.chassisWith(fmt.Sprint("new", n.count), geneve, n.address(), vxlan, n.address())
}
