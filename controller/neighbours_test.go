package controller

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/controller/internal/layout"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

func init() {
	randomChanges = append(randomChanges, (*generator).addNeighbourPort, (*generator).changeNeighbours)
	smallChanges = append(smallChanges,
		smallChange{"VTEP gateway", counted(func(n *site) { n.addNeighbourPort(typeVTEP, "is-vtep", vxlan) })},
		smallChange{"port of another zone", counted(func(n *site) {
			n.local.set(keyIsInterconn, "true")
			n.addNeighbourPort(typeRemote, "is-remote", geneve)
		})})
}

func (g *generator) addNeighbourPort() {
	g.sb.typedPort(g.datapath(), g.portName(), g.portKey(), pick(g, typeVTEP, typeRemote), sb.PortBindingColumns.Chassis.To(g.chassisRow()))
}

func (g *generator) changeNeighbours() {
	switch chassis := g.chassisRow(); g.IntN(4) {
	case 0:
		g.local.set(keyIsInterconn, pick(g, "", "true", "true", "bad"))
	case 1:
		update(g.sb, g.datapath(), sb.DatapathBindingColumns.ExternalIDs.To(map[string]string{"logical-switch": "", "interconn-ts": "ts"}))
	default:
		update(g.sb, chassis, sb.ChassisColumns.OtherConfig.To(map[string]string{pick(g, "is-vtep", "is-remote", "other"): "true"}))
	}
}

// addNeighbourPort adds a port on a new chassis.
func (n *site) addNeighbourPort(kind, flag, encap string) {
	chassis, _ := n.sb.chassisWith(fmt.Sprint("far", n.count), encap, n.address())
	update(n.sb, chassis, sb.ChassisColumns.OtherConfig.To(map[string]string{flag: "true"}))
	n.addPort(sb.PortBindingColumns.Type.To(kind), sb.PortBindingColumns.Chassis.To(chassis))
}

// A VTEP's key must never be read as a chassis's, whose upper half is an output port.
func TestVTEPKeyIsTheWholeDatapathKey(t *testing.T) {
	n := newSite(t, 2)
	update(n.sb, n.blue, sb.DatapathBindingColumns.TunnelKey.To(0x123456))
	n.addNeighbourPort(typeVTEP, "is-vtep", vxlan)
	n.sb.commit()
	n.run()
	n.wantProblems("add vxlan to ovn-encap-type")
	n.local.set(keyEncapType, "geneve,vxlan")
	n.run()
	n.wantProblems()

	var arrival openflow.Match
	for _, i := range n.local.interfaces {
		if i.Tunnel.Type == vxlan {
			arrival = arrivingOn(openflow.Port(i.OFPort))
		}
	}
	count := func(m openflow.Match) int {
		return len(n.sw.dump(func(f openflow.Flow) bool { return f.Table == layout.TablePhysicalToLogical && f.Match == m }))
	}
	wantEqual(t, "flows for any key", count(arrival), 0)
	wantEqual(t, "flows for the switch's key", count(arrival.WithUint(openflow.TunID, 0x123456)), 1)
}

func TestOnlyGatewaysReachOtherZones(t *testing.T) {
	n := newSite(t, 2)
	n.addNeighbourPort(typeRemote, "is-remote", geneve)
	n.sb.commit()
	for _, isGateway := range []bool{false, true, false} {
		n.local.set(keyIsInterconn, fmt.Sprint(isGateway))
		n.run()
		wantEqual(t, "there is a tunnel", strings.Contains(fmt.Sprint(n.tunnels()), "far"), isGateway)
		wantEqual(t, "is-interconn", n.me().OtherConfig(n.sb.db.Snapshot()).Get("is-interconn"), fmt.Sprint(isGateway))
		if isGateway {
			n.wantProblems()
		} else {
			n.wantProblems("set ovn-is-interconn=true")
		}
	}
}

// A group's key may mean another group there, so it must not cross to another zone.
func TestFloodNamesEachPortOfAnotherZone(t *testing.T) {
	n := newSite(t, 0)
	n.local.set(keyIsInterconn, "true")
	n.addLocalPort()
	n.addNeighbourPort(typeRemote, "is-remote", geneve)
	n.sb.commit()
	n.run()
	var kinds []receiverKind
	for _, s := range append(slicesOfGroup.Sorted(n.core.engine.Peek(), n.flood, byIndex), guestSlices.Sorted(n.core.engine.Peek(), n.flood, byIndex)...) {
		kinds = append(kinds, s.kind)
	}
	slices.Sort(kinds)
	wantEqual(t, "the kinds of receivers", fmt.Sprint(kinds), fmt.Sprint([]receiverKind{patchReceivers, guestReceivers, foreignReceivers}))
}
