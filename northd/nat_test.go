package northd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func init() {
	var gateway ovsdb.UUID
	smallChanges["add a NAT rule"] = func(_ network, e *edit, i int) {
		if i == 0 {
			gateway = e.insert(nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "hv1"}))
			e.attach(gateway, e.addSwitch("nat-outside"), "nat-out", "02:00:00:03:00:01", "198.18.0.1/16")
			e.attach(gateway, e.addSwitch("nat-inside"), "nat-in", "02:00:00:03:00:02", "10.100.0.250/24")
		}
		e.addNAT(gateway, "dnat_and_snat", fmt.Sprint("198.18.1.", i), fmt.Sprint("10.100.0.", i))
	}
	smallChanges["widen a NAT rule's address set"] = func(n network, e *edit, i int) {
		if i == 0 {
			rt := e.insert(nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "hv1"}))
			e.addNAT(rt, "snat", "198.18.0.2", "10.0.0.0/8", natColumns.ExemptedExtIPs.To(nb.AddressSet(n.set)))
		}
		e.include(nb.AddressSetColumns.Addresses.Column, n.set, ovsdb.String(fmt.Sprint("192.171.0.", i)))
	}
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		nb.LogicalRouterColumns.NAT.Column: nil,
		natColumns.AllowedExtIPs.Column:    nil,
		natColumns.ExemptedExtIPs.Column:   nil,
		natColumns.GatewayPort.Column:      nil,

		natColumns.Type.Column:              one("snat", "dnat", "dnat_and_snat", "dnat_and_snat"),
		natColumns.ExternalIP.Column:        one("10.0.#.#", "10.0.#.2#", "10.0.#.2#", "192.0.2.#", "fd00:#::2#", "nonsense"),
		natColumns.LogicalIP.Column:         one("10.0.#.1#", "10.0.#.1#", "10.0.#.1#", "10.0.#.0/24", "fd00:#::1#"),
		natColumns.ExternalMAC.Column:       upTo(1, "02:00:00:02:00:0#", "02:00:00:02:00:0#", "nonsense"),
		natColumns.LogicalPort.Column:       upTo(1, "p##"),
		natColumns.ExternalPortRange.Column: one("", "", "", "#000-5000", "8#", "9-1"),
		natColumns.Match.Column:             one("", "", "", "tcp.dst == 8#", "ip4.dst == $set#", "ip4 &&"),
		natColumns.Priority.Column:          number(0, 1),
	})
	varyKeys(natColumns.Options.Column, map[string][]string{"stateless": {"", "", "true"}, "add_route": {"", "true"}})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{
		"dnat_force_snat_ip": {"", "", "10.0.#.#", "10.0.#.# fd00:#::#", "10.0.1.1 10.0.1.2"},
		"snat-ct-zone":       {"", "", "#", "nonsense"},
	})
}

func (e *edit) addNAT(rt ovsdb.UUID, kind, external, logical string, more ...ovsdb.Value) ovsdb.UUID {
	return e.insertIn(nb.LogicalRouterColumns.NAT.Column, rt,
		append(more, natColumns.Type.To(kind), natColumns.ExternalIP.To(external), natColumns.LogicalIP.To(logical))...)
}

func TestOneMoreNATRuleCostsTheSameAmongAThousand(t *testing.T) {
	for name, chassis := range map[string][]string{"gateway router": nil, "gateway port": {"gw1", "gw2"}} {
		work := func(rules int) [2]int {
			s := newSite(t)
			s.registerGateways(chassis...)
			var x edge
			add := func(e *edit, i int) {
				e.addNAT(x.router, "dnat_and_snat", fmt.Sprintf("172.16.%d.%d", 1+i>>8, i&255), fmt.Sprintf("10.1.%d.%d", i>>8, i&255),
					natColumns.ExternalMAC.To(fmt.Sprintf("02:00:00:02:%02x:%02x", i>>8, i&255)), natColumns.LogicalPort.To("vm"))
			}
			s.change(func(e *edit) {
				x = e.addEdge(1, chassis...)
				e.addPort(x.inside, "vm", "02:00:00:00:00:01")
				for i := range rules {
					add(e, i)
				}
			})
			defer s.wantProblems()
			return s.workOf(func(e *edit) { add(e, 2000) })
		}
		if small, large := work(2), work(1000); small != large || small[1] == 0 {
			t.Errorf("%s: runs and writes are %v among 2 rules, and %v among 1,000", name, small, large)
		}
	}
}

func TestNATProblems(t *testing.T) {
	s := newSite(t)
	s.registerGateways("gw1")
	var x edge
	var four, six, odd nb.AddressSet
	s.change(func(e *edit) {
		x = e.addEdge(1, "gw1")
		e.addNAT(x.router, "snat", "10.0.2.5", "10.0.5.0/24")
		e.addNAT(x.router, "dnat", "10.0.2.6", "10.0.1.6")
		set := func(name, member string) nb.AddressSet {
			return nb.AddressSet(e.insert(nb.AddressSetColumns.Name.To(name), nb.AddressSetColumns.Addresses.To(member)))
		}
		four, six, odd = set("four", "192.0.2.1"), set("six", "2001:db8::1"), set("a || b", "192.0.2.1")
	})
	sound := s.flowsWith("")
	c := natColumns
	for _, test := range []struct {
		cause  string
		values []ovsdb.Value
		works  bool
	}{
		{"not an IPv4 or IPv6 address", []ovsdb.Value{c.ExternalIP.To("10.0.2.9); drop")}, false},
		{"is a network, and not one address", []ovsdb.Value{c.ExternalIP.To("10.0.2.0/24")}, false},
		{"different IP versions", []ovsdb.Value{c.LogicalIP.To("fd00:1::9")}, false},
		{"only a rule of type snat", []ovsdb.Value{c.LogicalIP.To("10.0.1.0/24")}, false},
		{"not a port or a range", []ovsdb.Value{c.ExternalPortRange.To("9-1")}, false},
		{"not a port or a range", []ovsdb.Value{c.ExternalPortRange.To("0-65536")}, false},
		{"only one of the two", []ovsdb.Value{c.AllowedExtIPs.To(four), c.ExemptedExtIPs.To(four)}, false},
		{"not of the IP version", []ovsdb.Value{c.ExemptedExtIPs.To(six)}, false},
		{"cannot name address set", []ovsdb.Value{c.AllowedExtIPs.To(odd)}, false},
		{"column match", []ovsdb.Value{c.Match.To("1) || (1")}, false},
		{"stays on the gateway chassis", []ovsdb.Value{c.ExternalMAC.To("02:00:00:02:00:01")}, true},
		{`no switch port "gone"`, []ovsdb.Value{c.ExternalMAC.To("02:00:00:02:00:01"), c.LogicalPort.To("gone")}, true},
		{"only a rule with a match", []ovsdb.Value{c.Priority.To(5)}, true},
		{"stateless is ignored", []ovsdb.Value{c.Type.To("dnat"), c.Options.To(map[string]string{"stateless": "true"})}, true},
		{"add_route is ignored", []ovsdb.Value{c.Type.To("snat"), c.Options.To(map[string]string{"add_route": "true"})}, true},
		{"to 10.0.2.5 instead", []ovsdb.Value{c.Type.To("snat"), c.LogicalIP.To("10.0.5.0/24")}, true},
		{"to 10.0.1.6 instead", []ovsdb.Value{c.ExternalIP.To("10.0.2.6")}, true},
	} {
		var row ovsdb.UUID
		s.change(func(e *edit) { row = e.addNAT(x.router, "dnat_and_snat", "10.0.2.9", "10.0.1.9") })
		s.change(func(e *edit) { e.set(row, test.values...) })
		s.wantProblems(test.cause)
		if works := !slices.Equal(s.flowsWith(""), sound); works != test.works {
			t.Errorf("%s: the rule has flows: %t", test.cause, works)
		}
		checkFlows(s)
		s.change(func(e *edit) {
			e.Mutate(nb.LogicalRouterColumns.NAT.Column, x.router, ovsdb.NewSet(ovsdb.Reference(row)), ovsdb.Datum{})
		})
		s.wantProblems()
	}

	s.change(func(e *edit) { e.set(x.port, routerPortColumns.GatewayChassis.To()) })
	s.wantProblems("needs options:chassis", "needs options:chassis", "nat-addresses of port")
}

// On a distributed gateway port, stock 23.03 keeps both kinds of NAT in the zone of DNAT.
func TestNATZones(t *testing.T) {
	for want, chassis := range map[string][]string{"ct_snat(10.0.2.9)": nil, "ct_snat_in_czone(10.0.2.9)": {"gw1"}} {
		s := newSite(t)
		s.change(func(e *edit) { e.addNAT(e.addEdge(1, chassis...).router, "snat", "10.0.2.9", "10.0.1.0/24") })
		if !slices.ContainsFunc(s.flowsWith("=> ct_snat"), func(flow string) bool { return strings.Contains(flow, want) }) {
			t.Errorf("no flow has %s: %q", want, s.flowsWith("ct_snat"))
		}
	}
}
