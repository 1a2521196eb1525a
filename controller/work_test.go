package controller

import (
	"fmt"
	"runtime"
	"testing"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// A site is one switch behind a router. Half its ports are here and half on
// other chassis, and each is in a multicast group, a port group and an address
// set that ACLs use. The router has a route and a neighbor for each.
type site struct {
	*rig
	blue, router sb.DatapathBinding
	switches     sb.LogicalDPGroup
	flood        sb.MulticastGroup
	portGroup    sb.PortGroup
	addressSet   sb.AddressSet
	others       []sb.Chassis
	count        int
}

func newSite(t testing.TB, ports int) *site {
	s := newSouthbound(t)
	n := &site{rig: newRig(s, newFakeLocal()), blue: s.datapath(1, "switch"), router: s.datapath(2, "router"), count: 1}
	n.flood = s.group(n.blue, "_MC_flood", 32768, s.patch(n.blue, "blue-r", "r-blue", 1))
	s.patch(n.router, "r-blue", "blue-r", 1)
	n.portGroup = addRow(s, sb.PortGroupTable, sb.PortGroupColumns.Name.To("1_web"))
	n.addressSet = addRow(s, sb.AddressSetTable, sb.AddressSetColumns.Name.To("web_ip4"))
	n.switches = addRow(s, sb.LogicalDPGroupTable, sb.LogicalDPGroupColumns.Datapaths.To(n.blue))
	s.flow(sb.LogicalFlowColumns.LogicalDPGroup.To(n.switches), 70, "eth.mcast", `outport = "_MC_flood"; output;`)
	s.flow(on(n.blue), 1000, "inport == @web && ip4.dst == $web_ip4", "next;")
	for i := range 4 {
		n.others = append(n.others, s.chassis(fmt.Sprint("other", i), fmt.Sprint("192.0.2.", 10+i)))
	}
	for range ports / 2 {
		n.addLocalPort()
		n.addRemotePort()
		n.addRoute()
		n.addNeighbor()
		s.commit()
	}
	n.run()
	n.wantProblems()
	return n
}

func (n *site) address() string { return fmt.Sprintf("10.0.%d.%d", n.count>>8, n.count&255) }
func (n *site) mac() string     { return fmt.Sprintf("02:00:00:00:%02x:%02x", n.count>>8, n.count&255) }

func (n *site) addPort(more ...ovsdb.Value) (name string) {
	n.count++
	s, name := n.sb, fmt.Sprint("p", n.count)
	port := s.port(n.blue, name, n.count, append(more, sb.PortBindingColumns.PortSecurity.To(n.mac()+" "+n.address()))...)
	include(s, n.flood, sb.MulticastGroupColumns.Ports.To(port))
	include(s, n.portGroup, sb.PortGroupColumns.Ports.To(name))
	include(s, n.addressSet, sb.AddressSetColumns.Addresses.To(n.address()))
	s.flow(on(n.blue), 50, "eth.dst == "+n.mac(), fmt.Sprintf("outport = %q; output;", name))
	s.flow(on(n.blue), 60, fmt.Sprintf("inport == %q && arp.tpa == %s", name, n.address()), "next;",
		sb.LogicalFlowColumns.Tags.To(map[string]string{"in_out_port": name}))
	return name
}

func (n *site) addLocalPort() {
	name := n.addPort()
	n.local.plug("vif-"+name, name)
}

func (n *site) addRemotePort() {
	n.addPort(sb.PortBindingColumns.Chassis.To(n.others[n.count/2%len(n.others)]))
}

func (n *site) addRoute() {
	n.sb.flow(on(n.router), 97, "ip4.dst == "+n.address(), `ip.ttl--; reg0 = 10.0.0.2; outport = "r-blue"; next;`)
}

func (n *site) addNeighbor() {
	c := &sb.MACBindingColumns
	addRow(n.sb, sb.MACBindingTable, c.Datapath.To(n.router), c.LogicalPort.To("r-blue"), c.IP.To(n.address()), c.MAC.To(n.mac()))
}

func (n *site) addACL() {
	match := fmt.Sprintf("ip4.src == {%s, 11.0.0.1} && tcp.dst == {%d, %d}", n.address(), n.count, 40000+n.count)
	n.sb.flow(sb.LogicalFlowColumns.LogicalDPGroup.To(n.switches), 2000+n.count, match, "drop;")
}

func (n *site) addSetMember() {
	include(n.sb, n.addressSet, sb.AddressSetColumns.Addresses.To(n.address()))
}

// counted gives a change an address that no port has.
func counted(change func(*site)) func(*site) {
	return func(n *site) {
		n.count++
		change(n)
	}
}

type cost struct {
	engine.Stats        // as differences
	bytes        uint64 // allocated, which bounds those stored
}

// repeats is a multiple of the width of a multicast slice, so that the cost
// includes a fair share of new slices, and of the engine's growth.
const repeats = 256

func (n *site) costOf(change func(*site)) (c cost) {
	n.count |= 1<<sliceBits - 1 // new ports begin a multicast slice, whatever came before
	change(n)                   // the first of a kind also pays for what the rest share
	n.sb.commit()
	n.run()
	var before, after runtime.MemStats
	n.measure = func(work func()) {
		runtime.ReadMemStats(&before)
		work()
		runtime.ReadMemStats(&after)
		c.bytes += after.TotalAlloc - before.TotalAlloc
	}
	start := n.core.engine.Stats()
	for range repeats {
		change(n)
		n.sb.commit()
		n.run()
	}
	end := n.core.engine.Stats()
	c.Stats = engine.Stats{Runs: end.Runs - start.Runs, Cells: end.Cells - start.Cells, Reads: end.Reads - start.Reads, Outputs: end.Outputs - start.Outputs}
	return c
}

type smallChange struct {
	name   string
	change func(*site)
}

// smallChanges must each cost the same in any network. A feature adds its own from init.
var smallChanges = []smallChange{
	{"local port", (*site).addLocalPort},
	{"remote port", (*site).addRemotePort},
	{"ACL", counted((*site).addACL)},
	{"route", counted((*site).addRoute)},
	{"set member", counted((*site).addSetMember)},
	{"neighbor", counted((*site).addNeighbor)},
}

func TestWorkDoesNotGrowWithTheNetwork(t *testing.T) {
	large := newSite(t, 10_000)
	for _, test := range smallChanges {
		t.Run(test.name, func(t *testing.T) {
			large.t, large.sb.t = t, t
			flows := len(large.sw.flows)
			at100, at10000 := newSite(t, 100).costOf(test.change), large.costOf(test.change)
			t.Logf("%s: %.1f runs and %d bytes at 100 ports, %.1f and %d at 10,000", test.name,
				float64(at100.Runs)/repeats, at100.bytes/repeats, float64(at10000.Runs)/repeats, at10000.bytes/repeats)
			if at100.Stats != at10000.Stats || at10000.bytes > 2*at100.bytes {
				t.Errorf("%s: %d changes cost %+v at 100 ports, but %+v at 10,000", test.name, repeats, at100, at10000)
			}
			if added := len(large.sw.flows) - flows; added < repeats {
				t.Errorf("%s: %d changes added only %d flows", test.name, repeats, added)
			}
		})
	}
	for _, flow := range large.sw.flows {
		must(t, flow.Err())
	}
}
