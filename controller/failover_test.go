package controller

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/vswitch"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// An edge is chassis hv1 among hv0 and hv2, with a router, and a switch on physical network phys.
type edge struct {
	*rig
	router, outside sb.DatapathBinding
	hv0, hv2        sb.Chassis
}

func newEdge(t *testing.T) *edge {
	s := newSouthbound(t)
	e := &edge{newRig(s, newFakeLocal()), s.datapath(1, "router"), s.datapath(2, "switch"), s.chassis("hv0", "192.0.2.10"), s.chassis("hv2", "192.0.2.12")}
	s.typedPort(e.outside, "ln", 1, typeLocalnet, portOptions("network_name", "phys"))
	e.local.addBridge("br-phys")
	e.local.set(keyBridgeMappings, "phys:br-phys")
	e.apply()
	return e
}

func (e *edge) apply() {
	e.t.Helper()
	e.sb.commit()
	e.run()
}

func (e *edge) tunnelTo(chassis string) (string, vswitch.Interface) {
	for name, i := range e.local.interfaces {
		if strings.HasPrefix(i.Tunnel.ID, chassis+"@") {
			return name, i
		}
	}
	e.t.Fatalf("no tunnel to %s", chassis)
	return "", vswitch.Interface{}
}

// hear brings up the BFD sessions to these chassis, and no others.
func (e *edge) hear(chassis ...string) {
	for _, other := range []string{"hv0", "hv2"} {
		name, _ := e.tunnelTo(other)
		e.local.amend(name, func(i *vswitch.Interface) { i.BFDUp = i.BFD.Enabled && slices.Contains(chassis, other) })
	}
	e.run()
}

func (e *edge) owner(port sb.PortBinding) sb.Chassis { return port.Chassis(e.sb.db.Snapshot()) }

func (e *edge) isLocal(d sb.DatapathBinding) bool { return localDatapaths.Has(e.core.engine.Peek(), d) }

func (e *edge) announced() []packet.Announcement {
	return slices.Collect(announcements.Scan(e.core.engine))
}

func TestTheFirstLiveMemberIsActive(t *testing.T) {
	e := newEdge(t)
	port, peer := e.sb.gatewayPort(e.router, e.outside, "gw", 2, e.sb.haGroup("ha", e.hv0, e.me(), e.hv2))
	update(e.sb, peer, sb.PortBindingColumns.NATAddresses.To(`02:00:00:00:01:02 192.0.2.50 is_chassis_resident("cr-gw")`))
	e.apply()
	for _, step := range []struct {
		heard  []string
		active bool
	}{{nil, false}, {[]string{"hv0", "hv2"}, false}, {[]string{"hv2"}, true}, {nil, false}, {[]string{"hv2"}, true}, {[]string{"hv0"}, false}} {
		e.hear(step.heard...)
		up, _ := port.Up(e.sb.db.Snapshot())
		wantEqual(t, fmt.Sprint("bound, up and announced on hearing ", step.heard),
			[...]bool{e.owner(port) == e.me(), up, len(e.announced()) == 1}, [...]bool{step.active, step.active, step.active})
		wantEqual(t, "the outside has flows", e.isLocal(e.outside), true)
	}
	e.wantProblems()
}

func TestAStandInTakesAPortOnlyOnce(t *testing.T) {
	e := newEdge(t)
	port, _ := e.sb.gatewayPort(e.router, e.outside, "gw", 2, e.sb.haGroup("ha", e.hv0, e.me(), e.hv2))
	take := func(by sb.Chassis) sb.Chassis {
		update(e.sb, port, sb.PortBindingColumns.Chassis.To(by))
		e.apply()
		return e.owner(port)
	}
	take(e.hv0)
	e.hear("hv2")
	wantEqual(t, "the owner after a failure", e.owner(port), e.me())
	wantEqual(t, "the owner after a lesser chassis took it", take(e.hv2), e.me())
	wantEqual(t, "the owner after the preferred chassis took it back", take(e.hv0), e.hv0)
	e.wantProblems("has taken it back")
	wantSame(t, "the writes of a restart", e.restarted().writes(), nil)

	e.hear("hv0", "hv2")
	e.wantProblems()
	e.hear("hv2")
	wantEqual(t, "the owner after the next failure", e.owner(port), e.me())
}

func TestASenderFollowsBFDAndCarriesNothingBeyond(t *testing.T) {
	e := newEdge(t)
	inside, beyond := e.sb.datapath(3, "switch"), e.sb.datapath(4, "router")
	e.sb.patch(inside, "in-r", "r-in", 1)
	e.sb.patch(e.router, "r-in", "in-r", 1)
	e.sb.port(inside, "vm", 2)
	e.local.plug("vif", "vm")
	group := e.sb.haGroup("ha", e.hv2, e.hv0)
	port, _ := e.sb.gatewayPort(e.router, e.outside, "gw", 2, group, "always-redirect", "true")
	e.sb.gatewayRouter(beyond, inside, "gr", 3, "hv0")
	update(e.sb, group, sb.HAChassisGroupColumns.RefChassis.To(e.me()))
	update(e.sb, e.sb.global, sb.SBGlobalColumns.Options.To(map[string]string{"bfd-min-rx": "200", "bfd-mult": "many"}))
	e.apply()

	_, first := e.tunnelTo("hv2")
	_, second := e.tunnelTo("hv0")
	wantEqual(t, "BFD", first.BFD, vswitch.BFD{Enabled: true, CheckKey: true, MinRx: "200"})
	e.wantProblems(`bfd-mult="many"`)
	bundle := openflow.Bundle(openflow.BundleSpec{Members: []openflow.Port{openflow.Port(first.OFPort), openflow.Port(second.OFPort)}})
	wantEqual(t, "the port's flow ends in a bundle", strings.HasSuffix(strings.Join(e.flowsOf(port.UUID()), ""), bundle.String()), true)
	wantEqual(t, "the router, the outside and the gateway router are local",
		[...]bool{e.isLocal(e.router), e.isLocal(e.outside), e.isLocal(beyond)}, [...]bool{true, false, false})

	update(e.sb, port, portOptions("distributed-port", "gw"))
	update(e.sb, group, sb.HAChassisGroupColumns.RefChassis.To())
	e.apply()
	_, first = e.tunnelTo("hv2")
	wantEqual(t, "BFD", first.BFD, vswitch.BFD{})
	wantEqual(t, "the outside is local", e.isLocal(e.outside), true)
}

func TestARequestedZoneDisplacesItsOwner(t *testing.T) {
	e := newEdge(t)
	e.sb.gatewayRouter(e.router, e.outside, "gr", 2, "hv1")
	e.apply()
	zoneOf := func(owner string) string { return e.local.bridgeIDs[zonePrefix+owner] }
	for _, wanted := range []string{zoneOf("ln"), "0"} {
		update(e.sb, e.router, sb.DatapathBindingColumns.ExternalIDs.To(map[string]string{"snat-ct-zone": wanted}))
		e.apply()
		wantEqual(t, "the router's zone", zoneOf(snatOwner(e.router)), wanted)
		wantEqual(t, "the port has another", zoneOf("ln") != wanted && zoneOf("ln") != "", true)
	}
	wantEqual(t, "the host's zone was emptied", slices.Contains(e.sw.flushed, 0), false)
	e.wantProblems()
}

func TestOtherRoutersOverhearAnAnnouncement(t *testing.T) {
	e := newEdge(t)
	_, peer := e.sb.gatewayRouter(e.router, e.outside, "gr", 2, "hv1")
	update(e.sb, peer, sb.PortBindingColumns.NATAddresses.To("02:00:00:00:01:02 192.0.2.50", "nonsense"))
	e.sb.gatewayRouter(e.sb.datapath(3, "router"), e.outside, "eager", 3, "hv1")
	wary := addRow(e.sb, sb.DatapathBindingTable, sb.DatapathBindingColumns.TunnelKey.To(4),
		sb.DatapathBindingColumns.ExternalIDs.To(map[string]string{"always_learn_from_arp_request": "false"}))
	e.sb.gatewayRouter(wary, e.outside, "wary", 4, "hv1")
	e.apply()
	e.wantProblems(`"nonsense" is not a MAC`)
	bindings := func() (lines []string) {
		overhear(e.core.engine.Peek(), e.announced()[0], e.core.learn)
		e.run()
		var rows ovsdb.Reader = e.sb.db.Snapshot()
		for _, row := range rowsOf(e.sb, sb.MACBindingTable) {
			lines = append(lines, row.LogicalPort(rows)+" "+row.MAC(rows))
		}
		return slices.Sorted(slices.Values(lines))
	}
	wantSame(t, "the bindings", bindings(), []string{"eager 02:00:00:00:01:02"})

	c := &sb.MACBindingColumns
	addRow(e.sb, sb.MACBindingTable, c.Datapath.To(wary), c.LogicalPort.To("wary"), c.IP.To("192.0.2.50"), c.MAC.To("02:00:00:00:00:99"))
	e.apply()
	wantSame(t, "the bindings", bindings(), []string{"eager 02:00:00:00:01:02", "wary 02:00:00:00:01:02"})

	update(e.sb, peer, portOptions("peer", "gr", optionL3Chassis, "hv1", "disable_garp_rarp", "true"))
	e.apply()
	wantEqual(t, "announcements", len(e.announced()), 0)
}

func TestBadMappingsHarmNoOthers(t *testing.T) {
	e := newEdge(t)
	e.sb.gatewayRouter(e.router, e.outside, "gr", 2, "hv1")
	e.local.set(keyBridgeMappings, "phys:br-phys, phys:br-two,self:br-int,:x,gone:br-gone,")
	e.local.set(keyMACMappings, "phys:01:00:00:00:00:01")
	e.apply()
	e.wantProblems(`"phys:br-two" is left out`, `":x" is left out`, "cannot be on the integration bridge", `"br-gone"`, "not a unicast Ethernet address")
	wantEqual(t, "the far end's peer", e.local.outer["patch-ln-to-br-int"].Patch.Peer, "patch-br-int-to-ln")

	e.local.set(keyBridgeMappings, "phys:br-phys")
	e.local.set(keyMACMappings, "")
	e.local.add("patch-ln-to-br-int", vswitch.Interface{Bridge: "br-phys"})
	e.run()
	e.wantProblems("that name is taken")
	wantEqual(t, "nb_cfg is held up", unfinished.Has(e.core.engine.Peek(), only{}), false)
}
