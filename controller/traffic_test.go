package controller

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"ovngo/controller/internal/vswitch"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

func init() {
	randomChanges = append(randomChanges, (*generator).changeMeters, (*generator).changeRates, (*generator).changeMirrors)
	smallChanges = append(smallChanges, smallChange{"logged ACL with a meter", counted((*site).addMeteredACL)})
}

func (s *southbound) band(rate int) ovsdb.Value {
	c := &sb.MeterBandColumns
	return sb.MeterColumns.Bands.To(addRow(s, sb.MeterBandTable, c.Action.To("drop"), c.Rate.To(int64(rate))))
}

func (s *southbound) meter(name string, rate int) sb.Meter {
	return addRow(s, sb.MeterTable, sb.MeterColumns.Name.To(name), sb.MeterColumns.Unit.To("pktps"), s.band(rate))
}

func (s *southbound) mirror(name, kind, sink, filter string) sb.Mirror {
	c := &sb.MirrorColumns
	return addRow(s, sb.MirrorTable, c.Name.To(name), c.Type.To(kind), c.Sink.To(sink), c.Filter.To(filter))
}

func (g *generator) changeMeters() {
	name := pick(g, "m0", "m1")
	pick(g,
		func() { g.sb.meter(name, 1+g.IntN(3)) },
		func() { g.sb.txn.Delete(sb.MeterTable.Table, anyRow(g, sb.MeterTable).UUID()) },
		func() {
			actions := pick(g, `log(verdict=drop, meter="m0");`, "set_meter(5); next;", "sample(probability=9, obs_point=@cookie);", "reject { output; };")
			update(g.sb, anyRow(g, sb.LogicalFlowTable), sb.LogicalFlowColumns.Actions.To(actions), sb.LogicalFlowColumns.ControllerMeter.To(name))
		},
	)()
}

// guestPort prefers a port that has an interface here.
func (g *generator) guestPort() sb.PortBinding {
	name := g.local.interfaces[g.interfaceName()].LogicalPort
	for _, port := range rowsOf(g.sb, sb.PortBindingTable) {
		if port.LogicalPort(g.sb.db.Snapshot()) == name {
			return port
		}
	}
	return g.port()
}

func (g *generator) changeRates() {
	if g.IntN(3) == 0 {
		g.local.add("uplink", vswitch.Interface{Bridge: "br-uplink", Egress: g.IntN(4) > 0, LinkSpeed: g.IntN(2) * 1e9})
		return
	}
	update(g.sb, g.guestPort(), sb.PortBindingColumns.Options.To(map[string]string{
		"qdisc_queue_id": pick(g, "1", "2"), "qos_max_rate": pick(g, "8000", "9000", "bad"), "policing_rate": pick(g, "", "5", "6"),
	}))
}

func (g *generator) changeMirrors() {
	filter := pick(g, "from-lport", "to-lport", "both")
	pick(g,
		func() {
			g.sb.mirror(pick(g, "x", "y"), pick(g, "gre", "erspan", "local"), pick(g, "192.0.2.9", "fd00::9", "id"), filter)
		},
		func() {
			update(g.sb, anyRow(g, sb.MirrorTable), sb.MirrorColumns.Filter.To(filter), sb.MirrorColumns.Index.To(g.Int64N(3)))
		},
		func() { g.local.amend(g.interfaceName(), func(i *vswitch.Interface) { i.MirrorID = "id" }) },
		func() { update(g.sb, g.guestPort(), sb.PortBindingColumns.MirrorRules.To(anyRow(g, sb.MirrorTable))) },
		func() {
			update(g.sb, g.guestPort(), sb.PortBindingColumns.MirrorRules.To(rowsOf(g.sb, sb.MirrorTable)...))
		},
	)()
}

// addMeteredACL shares one meter, as the cost of a new id depends on which others hash beside it.
func (n *site) addMeteredACL() {
	if len(rowsOf(n.sb, sb.MeterTable)) == 0 {
		n.sb.meter("log", 10)
	}
	n.sb.flow(on(n.blue), 3000, "ip4.src == "+n.address(), `log(verdict=drop, meter="log");`)
}

func TestOneAddressInALargeSetCostsItsOwnFlows(t *testing.T) {
	n := newSite(t, 2)
	var members []string
	for i := range 10_000 {
		members = append(members, fmt.Sprintf("11.0.%d.%d", i>>8, i&255))
	}
	set := addRow(n.sb, sb.AddressSetTable, sb.AddressSetColumns.Name.To("large"), sb.AddressSetColumns.Addresses.To(members...))
	matches := []string{"ip4.src == $large", "inport == @web && ip4.dst == $large && tcp.dst == {80, 443}"}
	for i, match := range matches {
		n.sb.flow(on(n.blue), 2000+i, "reg8[18..20] == 0 && "+match, "next;")
	}
	n.sb.commit()
	n.run()

	before, runs := maps.Clone(n.sw.flows), n.core.engine.Stats().Runs
	include(n.sb, set, sb.AddressSetColumns.Addresses.To("12.0.0.1"))
	n.sb.commit()
	n.run()
	changed := n.sw.dump(func(f openflow.Flow) bool { return before[f.Key()] != f })
	wantEqual(t, "flows changed", len(changed), len(matches))
	wantEqual(t, "flows added", len(n.sw.flows)-len(before), len(matches))
	wantEqual(t, "rule runs", n.core.engine.Stats().Runs-runs, len(matches))
}

// The complement of n prefixes of length k needs at most n·k prefixes, where a
// product of each one's complement has k to the power of n.
func TestNegatedPrefixesDoNotMultiply(t *testing.T) {
	var v4, v6 []string
	for i := range 100 {
		v4, v6 = append(v4, fmt.Sprintf("%d.%d.%d.0/24", 1+2*i, i*7%256, i)), append(v6, fmt.Sprintf("%x:%x::/64", 0x2000+i*97, i))
	}
	list := func(prefixes []string) string { return "{" + strings.Join(prefixes, ", ") + "}" }
	for match, most := range map[string]int{
		"ip4.src != " + list(v4):                                  100 * 24,
		"ip4.src != " + strings.Join(v4, " && ip4.src != "):       100 * 24,
		"ip4.src == 0.0.0.0/1 && ip4.src != $except":              100 * 24,
		"ip6.dst != " + list(v6):                                  100 * 64,
		"ip4.src != $except && ip4.dst != $except && tcp.dst > 9": 2*100*24 + 20,
	} {
		n := newSite(t, 2)
		addRow(n.sb, sb.AddressSetTable, sb.AddressSetColumns.Name.To("except"), sb.AddressSetColumns.Addresses.To(v4...))
		before := len(n.sw.flows)
		n.sb.flow(on(n.blue), 2000, match, "next;")
		n.sb.commit()
		n.run()
		n.wantProblems()
		if added := len(n.sw.flows) - before; added < 100 || added > most {
			t.Errorf("%.60s makes %d flows, want 100 to %d", match, added, most)
		}
	}
}

func TestANewRateLeavesAMetersFlowsAlone(t *testing.T) {
	n := newSite(t, 2)
	n.sb.flow(on(n.blue), 2000, "ip4", `log(verdict=drop, meter="log");`)
	n.sb.commit()
	n.run()
	n.wantProblems(`there is no meter called "log"`)

	meter := n.sb.meter("log", 10)
	n.sb.commit()
	n.run()
	n.wantProblems()
	before := n.sw.dump(everyFlow)
	update(n.sb, meter, n.sb.band(20))
	n.sb.commit()
	n.run()
	wantSame(t, "the flows", n.sw.dump(everyFlow), before)
	wantEqual(t, "meters", len(n.sw.meters), 1)
	for _, m := range n.sw.meters {
		wantEqual(t, "the bands", m.Bands, openflow.NewBands(openflow.Band{Rate: 20}))
	}
}

func TestRatesNeedAnUplinkOfTheirOwn(t *testing.T) {
	n := newSite(t, 2)
	n.local.plug("vif", n.addPort(sb.PortBindingColumns.Options.To(map[string]string{"qdisc_queue_id": "1", "qos_max_rate": "8000"})))
	n.sb.commit()
	n.run()
	n.wantProblems("no interface on this chassis has external_ids:ovn-egress-iface")

	change(n.local, &n.local.qos, &n.local.changes.QoS, "theirs", vswitch.QoS{Type: "linux-hfsc"})
	n.local.add("eth1", vswitch.Interface{Bridge: "br-ex", Egress: true, QoS: "theirs"})
	n.run()
	n.wantProblems("has another QoS already")

	change(n.local, &n.local.qos, &n.local.changes.QoS, "theirs", vswitch.QoS{Type: idleQoS})
	n.run()
	n.wantProblems()
	wantEqual(t, "the queue", n.local.queues[vswitch.QueueKey{QoS: n.local.outer["eth1"].QoS, ID: 1}].Rates, vswitch.Rates{Max: 8000})
}

func TestMirrorsPastTheLimitOrOnATakenNameAreReported(t *testing.T) {
	n := newSite(t, 2)
	var mirrors []sb.Mirror
	for i := range maxMirrors + 1 {
		mirrors = append(mirrors, n.sb.mirror(fmt.Sprintf("m%02d", i), "gre", "192.0.2.9", "both"))
	}
	n.local.add("ovn-m00", vswitch.Interface{})
	n.local.plug("vif", n.addPort(sb.PortBindingColumns.MirrorRules.To(mirrors...)))
	n.sb.commit()
	n.run()
	n.wantProblems(`"m32" is left out`, `another interface is called "ovn-m00"`)
	wantEqual(t, "taps", len(n.local.taps), 2*(maxMirrors-1))
}
