package controller

import (
	"fmt"

	"ovngo/controller/internal/vswitch"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

func init() {
	randomChanges = append(randomChanges,
		(*generator).addPhysicalPort, (*generator).addPhysicalPort, (*generator).changeMappings, (*generator).changeMappings,
		(*generator).addContainer, (*generator).addGateway, (*generator).addGateway, (*generator).changeHAGroup,
		(*generator).changeLiveness, (*generator).changeLiveness, (*generator).changeGatewaySetting)
	smallChanges = append(smallChanges,
		smallChange{"container", counted((*site).addContainer)},
		smallChange{"remote gateway router", counted((*site).addRemoteGatewayRouter)},
		smallChange{"remote gateway port", counted((*site).addRemoteGatewayPort)})
}

func portOptions(pairs ...string) ovsdb.Value {
	options := map[string]string{}
	for i := 0; i < len(pairs); i += 2 {
		options[pairs[i]] = pairs[i+1]
	}
	return sb.PortBindingColumns.Options.To(options)
}

func (s *southbound) typedPort(d sb.DatapathBinding, name string, key int, kind string, more ...ovsdb.Value) sb.PortBinding {
	return s.port(d, name, key, append(more, sb.PortBindingColumns.Type.To(kind))...)
}

// haGroup ranks the chassis in the order given.
func (s *southbound) haGroup(name string, chassis ...sb.Chassis) sb.HAChassisGroup {
	var members []sb.HAChassis
	for i, c := range chassis {
		members = append(members, addRow(s, sb.HAChassisTable, sb.HAChassisColumns.Chassis.To(c), sb.HAChassisColumns.Priority.To(int64(100-i))))
	}
	return addRow(s, sb.HAChassisGroupTable, sb.HAChassisGroupColumns.Name.To(name), sb.HAChassisGroupColumns.HAChassis.To(members...))
}

// gatewayPort joins a router to a switch by ports called NAME, cr-NAME and NAME-peer.
func (s *southbound) gatewayPort(router, sw sb.DatapathBinding, name string, key int, group sb.HAChassisGroup, options ...string) (redirect, peer sb.PortBinding) {
	c := &sb.PortBindingColumns
	s.typedPort(router, name, key, typePatch, portOptions("peer", name+"-peer", "chassis-redirect-port", "cr-"+name), c.MAC.To("02:00:00:00:01:02 192.0.2.10/24"))
	redirect = s.typedPort(router, "cr-"+name, key+1, typeRedirect, portOptions(append(options, "distributed-port", name)...), c.HAChassisGroup.To(group))
	return redirect, s.patch(sw, name+"-peer", name, key)
}

func (s *southbound) gatewayRouter(router, sw sb.DatapathBinding, name string, key int, chassis string) (port, peer sb.PortBinding) {
	return s.typedPort(router, name, key, typeL3Gateway, portOptions("peer", name+"-peer", optionL3Chassis, chassis)),
		s.typedPort(sw, name+"-peer", key, typeL3Gateway, portOptions("peer", name, optionL3Chassis, chassis))
}

func (g *generator) chassisRow() sb.Chassis { return anyRow(g, sb.ChassisTable) }

func (g *generator) addPhysicalPort() {
	c := &sb.PortBindingColumns
	g.sb.typedPort(g.datapath(), pick(g, "ln0", "ln1", "ln2", g.portName()), g.portKey(),
		pick(g, typeLocalnet, typeLocalnet, typeLocalnet, typeL2Gateway, typeLocalport, typeExternal),
		portOptions("network_name", pick(g, "n0", "n0", "n1"), optionL2Chassis, pick(g, "", "hv1"), "ethtype", pick(g, "", "802.1ad", "bad")),
		c.Tag.To(1+g.Int64N(3)), c.MAC.To(g.mac()), c.HAChassisGroup.To(anyRow(g, sb.HAChassisGroupTable)))
}

func (g *generator) changeMappings() {
	g.local.addBridge(pick(g, "br0", "br1"))
	g.local.set(keyBridgeMappings, pick(g, "", "n0:br0", "n0:br0,n1:br1", "n0:br1,n1:br1,bad"))
	g.local.set(keyMACMappings, pick(g, "", "n0:"+g.mac()))
	if g.IntN(4) == 0 {
		g.local.removeBridge("br1")
	}
}

func (g *generator) addContainer() {
	c := &sb.PortBindingColumns
	g.sb.port(g.datapath(), fmt.Sprint("c", g.IntN(3)), g.portKey(), c.ParentPort.To(g.portName()), c.Tag.To(1+g.Int64N(3)), c.MAC.To(g.mac()+" "+g.address()))
}

func (g *generator) addGateway() {
	name, group := fmt.Sprint("gw", g.IntN(4)), anyRow(g, sb.HAChassisGroupTable)
	var peer sb.PortBinding
	if group.IsZero() || g.IntN(3) == 0 {
		_, peer = g.sb.gatewayRouter(g.datapath(), g.datapath(), name, g.portKey(), pick(g, "hv1", "hv2"))
	} else {
		_, peer = g.sb.gatewayPort(g.datapath(), g.datapath(), name, g.portKey(), group, "always-redirect", pick(g, "true", ""), "redirect-type", pick(g, "bridged", ""))
	}
	update(g.sb, peer, sb.PortBindingColumns.NATAddresses.To(g.mac()+" "+g.address()+pick(g, "", ` is_chassis_resident("cr-`+name+`")`)))
}

func (g *generator) changeHAGroup() {
	c := &sb.HAChassisGroupColumns
	switch g.IntN(3) {
	case 0:
		update(g.sb, anyRow(g, sb.HAChassisGroupTable), c.RefChassis.To(some(g, g.chassisRow)...))
	case 1:
		update(g.sb, anyRow(g, sb.HAChassisTable), sb.HAChassisColumns.Chassis.To(g.chassisRow()), sb.HAChassisColumns.Priority.To(99+g.Int64N(2)))
	default:
		g.sb.haGroup(fmt.Sprint("ha", g.IntN(3)), some(g, g.chassisRow)...)
	}
}

func (g *generator) changeLiveness() {
	g.local.amend(g.interfaceName(), func(i *vswitch.Interface) { i.BFDUp = i.BFD.Enabled && !i.BFDUp })
}

func (g *generator) changeGatewaySetting() {
	switch g.IntN(3) {
	case 0:
		update(g.sb, g.datapath(), sb.DatapathBindingColumns.ExternalIDs.To(map[string]string{"snat-ct-zone": pick(g, "", "0", "1", "2", "bad")}))
	case 1:
		update(g.sb, g.chassisRow(), sb.ChassisColumns.OtherConfig.To(map[string]string{keyMACMappings: "n0:" + g.mac()}))
	default:
		update(g.sb, g.sb.global, sb.SBGlobalColumns.Options.To(map[string]string{"bfd-mult": pick(g, "", "5", "bad")}))
	}
}

func (n *site) addContainer() {
	c := &sb.PortBindingColumns
	n.sb.port(n.blue, fmt.Sprint("c", n.count), n.count, c.ParentPort.To("p2"), c.Tag.To(int64(1+n.count%4095)))
}

func (n *site) addRemoteGatewayRouter() {
	_, peer := n.sb.gatewayRouter(n.sb.datapath(100+n.count, "router"), n.blue, fmt.Sprint("gr", n.count), n.count, "other0")
	update(n.sb, peer, sb.PortBindingColumns.Chassis.To(n.others[0]), sb.PortBindingColumns.NATAddresses.To(n.mac()+" "+n.address()))
}

func (n *site) addRemoteGatewayPort() {
	name := fmt.Sprint("gw", n.count)
	n.sb.gatewayPort(n.router, n.sb.datapath(100+n.count, "switch"), name, n.count, n.sb.haGroup(name, n.others[:2]...), "always-redirect", "true")
	n.count++
}
