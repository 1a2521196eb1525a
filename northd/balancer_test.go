package northd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/internal/endpoint"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

type texts = map[string]string

func (e *edit) addBalancer(vips, options texts) ovsdb.UUID {
	return e.insert(balancerColumns.VIPs.To(vips), balancerColumns.Options.To(options))
}

func (e *edit) addBalancerGroup(name string, members ...ovsdb.UUID) ovsdb.UUID {
	group := e.insert(nb.LoadBalancerGroupColumns.Name.To(name))
	for _, b := range members {
		e.include(nb.LoadBalancerGroupColumns.LoadBalancer.Column, group, ovsdb.Reference(b))
	}
	return group
}

func (e *edit) addHealthCheck(b ovsdb.UUID, vip string, options texts) {
	e.insertIn(balancerColumns.HealthCheck.Column, b, healthCheckColumns.VIP.To(vip), healthCheckColumns.Options.To(options))
}

var (
	switchBalancers, groupsOnSwitch = nb.LogicalSwitchColumns.LoadBalancer.Column, nb.LogicalSwitchColumns.LoadBalancerGroup.Column
	routerBalancers, groupsOnRouter = nb.LogicalRouterColumns.LoadBalancer.Column, nb.LogicalRouterColumns.LoadBalancerGroup.Column
)

func TestBalancerProblems(t *testing.T) {
	c := balancerColumns
	vips := func(key, backends string) ovsdb.Value { return c.VIPs.To(texts{key: backends}) }
	option := func(key, value string) ovsdb.Value { return c.Options.To(texts{key: value}) }
	template := option("template", "true")
	tooMany := make([]string, endpoint.MaxBackends+1)
	for i := range tooMany {
		tooMany[i] = fmt.Sprintf("10.2.%d.%d:80", i>>8, i&255)
	}
	for _, test := range []struct {
		cause  string
		values []ovsdb.Value
		works  bool
	}{
		{"is not like 10.0.0.1", []ovsdb.Value{vips("172.30.0.1 || 1", "10.0.1.10")}, false},
		{"is not like 10.0.0.1", []ovsdb.Value{vips("172.30.0.1:65536", "10.0.1.10:80")}, false},
		{"is not like 10.0.0.1", []ovsdb.Value{vips("^VIP:80", "10.0.1.10:80")}, false},
		{"is not like 10.0.0.1", []ovsdb.Value{vips("172.30.0.1:80", "10.0.1.10:80); drop;")}, false},
		{"another IP version", []ovsdb.Value{vips("172.30.0.1:80", "[fd00:1::10]:80,10.0.1.10:80")}, true},
		{"must have a port", []ovsdb.Value{vips("172.30.0.1:80", "10.0.1.11,10.0.1.10:80")}, true},
		{"only the first 16384", []ovsdb.Value{vips("172.30.0.1:80", strings.Join(tooMany, ","))}, true},
		{"address-family", []ovsdb.Value{template, vips("[fd30::1]:80", "^ALL")}, false},
		{"address-family", []ovsdb.Value{template, vips("^VIP:80", "[fd00:1::10]:80,^ALL")}, true},
		{"is not ^VARIABLE", []ovsdb.Value{template, vips("^VIP:80", "^ALL); drop;")}, false},
		{"not ipv4 or ipv6", []ovsdb.Value{c.Options.To(texts{"template": "true", "address-family": "inet"})}, true},
		{"no effect on a template", []ovsdb.Value{c.Options.To(texts{"template": "true", "affinity_timeout": "9"})}, true},
		{"cannot be reachable", []ovsdb.Value{c.Options.To(texts{"template": "true", "neighbor_responder": "reachable"})}, true},
		{"not all, reachable or none", []ovsdb.Value{option("neighbor_responder", "some")}, true},
		{"taken as 65535", []ovsdb.Value{option("affinity_timeout", "86400")}, true},
		{"not a number", []ovsdb.Value{option("affinity_timeout", "long")}, true},
		{"not true or false", []ovsdb.Value{option("reject", "yes")}, true},
		{"hairpin_snat_ip is ignored", []ovsdb.Value{option("hairpin_snat_ip", "10.0.0.1 10.0.0.2")}, true},
		{"backends of only one", []ovsdb.Value{c.VIPs.To(texts{"[fd30::1]:80": "[fd00:1::10]:80", "[fd30:0::1]:80": "[fd00:1::11]:80"})}, true},
	} {
		s := newSite(t)
		var b ovsdb.UUID
		s.change(func(e *edit) {
			b = e.addBalancer(texts{"172.30.0.1:80": "10.0.1.10:80"}, nil)
			e.include(switchBalancers, e.addSwitch("blue"), ovsdb.Reference(b))
		})
		s.change(func(e *edit) { e.set(b, test.values...) })
		s.wantProblems(test.cause)
		if works := len(s.flowsWith("backends=")) > 0; works != test.works {
			t.Errorf("%s: the VIP is balanced: %t", test.cause, works)
		}
		checkFlows(s)
		s.change(func(e *edit) { e.set(b, vips("172.30.0.1:80", "10.0.1.10:80"), c.Options.To(nil)) })
		s.wantProblems()
	}
}

func TestRouterBalancingProblems(t *testing.T) {
	s := newSite(t)
	var rt ovsdb.UUID
	options := func(options texts) {
		s.change(func(e *edit) { e.set(rt, nb.LogicalRouterColumns.Options.To(options)) })
	}
	s.change(func(e *edit) {
		rt = e.addRouter("r1")
		e.include(routerBalancers, rt, ovsdb.Reference(e.addBalancer(texts{"172.30.0.1": "10.0.1.10"}, nil)))
	})
	options(texts{"lb_force_snat_ip": "router_ip"})
	s.wantProblems("does not balance", "lb_force_snat_ip has no effect")
	options(texts{"lb_force_snat_ip": "routerip", "chassis": "hv1"})
	s.wantProblems("lb_force_snat_ip is ignored")
	options(texts{"lb_force_snat_ip": "router_ip", "chassis": "hv1"})
	s.wantProblems()

	s.change(func(e *edit) { e.insert(nb.ChassisTemplateVarColumns.Variables.To(texts{"node-ip": "10.0.0.1"})) })
	s.wantProblems(`the variable "node-ip"`)
}

func TestAVIPIsReportedOnlyWhereItIsGivenTwice(t *testing.T) {
	for name, columns := range map[string][2]*ovsdb.Column{
		"named": {switchBalancers, switchBalancers}, "mixed": {switchBalancers, groupsOnSwitch}, "grouped": {groupsOnSwitch, groupsOnSwitch},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			var rows, holders, switches [2]ovsdb.UUID
			s.change(func(e *edit) {
				for i, column := range columns {
					rows[i], switches[i] = e.addBalancer(texts{"172.30.0.1:80": fmt.Sprintf("10.0.1.%d:80", i)}, nil), e.addSwitch("s")
					if holders[i] = rows[i]; column == groupsOnSwitch {
						holders[i] = e.addBalancerGroup(fmt.Sprint(i), rows[i])
					}
					e.include(column, switches[i], ovsdb.Reference(holders[i]))
				}
			})
			s.wantProblems()
			s.change(func(e *edit) { e.include(columns[1], switches[0], ovsdb.Reference(holders[1])) })
			s.wantProblems("backends of only one")
			s.change(func(e *edit) { e.set(rows[1], balancerColumns.Protocol.To("udp")) })
			s.wantProblems()
		})
	}
}

func TestHealthChecks(t *testing.T) {
	s := newSite(t)
	var b ovsdb.UUID
	mappings := func(second string) ovsdb.Value {
		return balancerColumns.IPPortMappings.To(texts{"10.0.1.10": "a:10.0.1.250", "10.0.1.11": second})
	}
	s.change(func(e *edit) {
		blue := e.addSwitch("blue")
		e.addPort(blue, "a", "02:00:00:00:00:0a 10.0.1.10")
		e.addPort(blue, "b", "02:00:00:00:00:0b 10.0.1.11")
		b = e.addBalancer(texts{"172.30.0.1:80": "10.0.1.10:80,10.0.1.11:80"}, nil)
		e.include(switchBalancers, blue, ovsdb.Reference(b))
		e.addHealthCheck(b, "172.30.0.1", nil)
		e.set(b, mappings("b:10.0.1.250"))
	})
	s.wantProblems()
	wantBackends := func(want string) {
		t.Helper()
		if got := s.flowsWith("backends="); len(got) != 1 || !strings.Contains(got[0], "backends="+want+")") {
			t.Fatalf("want the backends %s, got %q", want, got)
		}
	}
	if got := s.flowsWith("backends="); got != nil {
		t.Fatalf("ports that are down are used: %q", got)
	}

	monitors := func() []*ovsdb.Row {
		return slices.SortedFunc(s.sb.Snapshot().Rows(sb.ServiceMonitorTable.Table), func(a, b *ovsdb.Row) int { return a.UUID().Compare(b.UUID()) })
	}
	before, chassis := monitors(), s.registerGateways("hv1")["hv1"]
	s.changeSouth(func(e *edit) {
		for port := range s.sb.Snapshot().Rows(sb.PortBindingTable.Table) {
			e.set(port.UUID(), portColumns.Chassis.To(chassis), portColumns.Up.To(true))
		}
		for _, m := range before {
			e.set(m.UUID(), monitorColumns.Status.To("online"))
		}
	})
	wantBackends("10.0.1.10:80,10.0.1.11:80")
	s.change(func(e *edit) { e.set(b, mappings("b:10.0.1.251")) })
	if !slices.EqualFunc(before, monitors(), func(a, b *ovsdb.Row) bool { return a.UUID() == b.UUID() }) {
		t.Error("a new source replaces a Service_Monitor row")
	}

	s.change(func(e *edit) { e.set(b, mappings("gone:10.0.1.250")) })
	s.wantProblems("not mapped to a switch port")
	wantBackends("10.0.1.10:80")
	s.change(func(e *edit) { e.set(b, mappings("b:[fd00::1]")) })
	s.wantProblems("not mapped to a switch port", "of the same version")
	s.change(func(e *edit) { e.set(b, mappings("b:10.0.1.250"), balancerColumns.Protocol.To("sctp")) })
	s.wantProblems("TCP or UDP port")
	wantBackends("10.0.1.10:80,10.0.1.11:80")
	s.change(func(e *edit) {
		e.set(b, balancerColumns.Protocol.To("udp"))
		e.addHealthCheck(b, "172.30.0.1:80", texts{"interval": "0"})
	})
	s.wantProblems(`the check of "172.30.0.1" has no effect`, `interval is "0"`)
}
