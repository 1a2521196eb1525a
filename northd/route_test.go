package northd

import (
	"fmt"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		routeColumns.RouteTable.Column: one("", "", "", "table#"),

		staticMACColumns.LogicalPort.Column:        one("rp#", "rq#"),
		staticMACColumns.IP.Column:                 one("10.0.#.1#", "fd00::#", "fd00:0::#", "nonsense"),
		staticMACColumns.MAC.Column:                one("02:00:00:04:00:0#", "02:00:00:04:00:0#", "nonsense"),
		staticMACColumns.OverrideDynamicMAC.Column: boolean,
	})
	varyKeys(routeColumns.Options.Column, map[string][]string{
		"ecmp_symmetric_reply": {"", "true"},
		"origin":               {"", "", "", "connected", "nonsense"},
	})
	varyKeys(routerPortColumns.Options.Column, map[string][]string{
		"route_table":        {"", "", "table#"},
		"gateway_mtu":        {"", "1#00", "#"},
		"gateway_mtu_bypass": {"", "", "tcp", "ip4.src == $set#", "ip4 &&"},
	})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{"always_learn_from_arp_request": {"", "false"}})
	otherChanges = append(otherChanges, generator.addSharedRoutes)

	smallChanges["add an ECMP route in a table"] = func(n network, e *edit, i int) {
		for _, hop := range []string{"10.100.0.8", "10.100.0.9"} {
			e.set(e.addRoute(n.router, fmt.Sprintf("192.169.%d.0/24", i), hop), routeColumns.RouteTable.To(fmt.Sprint("table", i)))
		}
	}
	smallChanges["add a static MAC binding"] = func(_ network, e *edit, i int) {
		e.addStaticMAC("rp0", fmt.Sprint("10.100.0.", i), "02:00:00:04:00:01")
	}
	smallChanges["add a router with an MTU"] = func(_ network, e *edit, i int) {
		name := fmt.Sprint("narrow", i)
		p := e.attach(e.addRouter(name), e.addSwitch(name), name, "02:00:00:04:00:02", "10.0.1.1/24")
		e.set(p, routerPortColumns.Options.To(map[string]string{"gateway_mtu": "1400"}))
	}
}

func (e *edit) addStaticMAC(port, ip, mac string) {
	e.insert(staticMACColumns.LogicalPort.To(port), staticMACColumns.IP.To(ip), staticMACColumns.MAC.To(mac))
}

// addSharedRoutes gives a prefix several next hops that an edge can reach.
func (g generator) addSharedRoutes() {
	if rt, found := g.anyRow(g.site.nb, nb.LogicalRouterTable.Table); found {
		_ = g.site.commit(g.site.nb, func(e *edit) {
			for range 3 {
				e.addRoute(rt.UUID(), "10.9.0.0/16", g.text([]string{"10.0.#.1#", "10.0.1.1#", "fd00:2::1#"}))
			}
		})
	}
}

// newEdgeSite has one gateway router, with ports rq1 on 10.0.1.0/24 and rp1 on 10.0.2.0/24.
func newEdgeSite(t *testing.T) (s *site, x edge) {
	s = newSite(t)
	s.change(func(e *edit) { x = e.addEdge(1) })
	return s, x
}

// wantFlows counts the flows that have a text.
func (s *site) wantFlows(text string, count int) {
	s.t.Helper()
	if flows := s.flowsWith(text); len(flows) != count {
		s.t.Fatalf("want %d flows with %q, got %q", count, text, flows)
	}
}

// workOf counts the rule runs and the writes for one change.
func (s *site) workOf(change func(*edit)) [2]int {
	runs, writes := s.northd.engine.Stats().Runs, s.writes
	s.change(change)
	return [2]int{s.northd.engine.Stats().Runs - runs, s.writes - writes}
}

func TestOneMoreRouteCostsTheSameAmongTenThousand(t *testing.T) {
	work := func(routes int) [3][2]int {
		s, x := newEdgeSite(t)
		s.change(func(e *edit) {
			for i := range routes {
				e.addRoute(x.router, fmt.Sprintf("11.%d.%d.0/24", i>>8, i&255), "10.0.2.9")
			}
		})
		defer s.wantProblems()
		return [...][2]int{
			s.workOf(func(e *edit) { e.addRoute(x.router, "12.0.0.0/24", "10.0.2.9") }),
			s.workOf(func(e *edit) { e.addRoute(x.router, "11.0.0.0/24", "10.0.2.8") }),
			s.workOf(func(e *edit) { e.attach(x.router, e.addSwitch("more"), "more", "02:00:00:01:00:09", "10.0.9.1/24") }),
		}
	}
	if small, large := work(2), work(10000); small != large || small[0][1] == 0 {
		t.Errorf("runs and writes for a route, a second next hop and a port are %v among 2 routes, and %v among 10,000", small, large)
	}
}

func TestRouteProblems(t *testing.T) {
	c := routeColumns
	for _, test := range []struct {
		cause  string
		values []ovsdb.Value
		flows  int
	}{
		{"needs a prefix length", []ovsdb.Value{c.IPPrefix.To("198.51.100.0/24 || 1")}, 0},
		{"a next hop is one address", []ovsdb.Value{c.Nexthop.To("10.0.2.0/24")}, 0},
		{"no port of the router is on a network with", []ovsdb.Value{c.Nexthop.To("10.9.9.9")}, 0},
		{"only a route with an output_port", []ovsdb.Value{c.Nexthop.To("fe80::1")}, 0},
		{`has no port "gone"`, []ovsdb.Value{c.OutputPort.To("gone")}, 0},
		{"taken as static", []ovsdb.Value{c.Options.To(map[string]string{"origin": "bgp"})}, 1},
	} {
		s, x := newEdgeSite(t)
		var row ovsdb.UUID
		s.change(func(e *edit) { row = e.addRoute(x.router, "198.51.100.0/24", "10.0.2.9") })
		s.wantProblems()
		s.change(func(e *edit) { e.set(row, test.values...) })
		s.wantProblems(test.cause)
		s.wantFlows("198.51.100.0/24", test.flows)
	}
}

func TestAPrefixHasALimitOfNextHops(t *testing.T) {
	s, x := newEdgeSite(t)
	s.change(func(e *edit) {
		for i := range maxPaths + 1 {
			e.addRoute(x.router, "0.0.0.0/0", fmt.Sprintf("172.16.%d.%d", 1+i>>8, i&255))
		}
		e.addRoute(x.router, "0.0.0.0/0", "172.16.1.0")
	})
	s.wantProblems("has 1024 next hops already")
	s.wantFlows("route_ecmp 100", maxPaths)
	checkFlows(s)
}

func TestMTUProblems(t *testing.T) {
	for cause, options := range map[string]map[string]string{
		"not a number from 68 to 65535": {"gateway_mtu": "67"},
		"no effect without gateway_mtu": {"gateway_mtu_bypass": "tcp"},
		"gateway_mtu_bypass is ignored": {"gateway_mtu": "1400", "gateway_mtu_bypass": "1) || (1"},
	} {
		s, x := newEdgeSite(t)
		s.change(func(e *edit) { e.set(x.port, routerPortColumns.Options.To(options)) })
		s.wantProblems(cause)
		s.wantFlows("mtu_check 55", 0)
	}
}

func TestStaticMACBindingsHaveOneSpelling(t *testing.T) {
	s, _ := newEdgeSite(t)
	s.change(func(e *edit) {
		e.addStaticMAC("rp1", "fd00:2::9", "02:00:00:04:00:0A")
		e.addStaticMAC("rp1", "fd00:2:0::9", "02:00:00:04:00:0a")
		e.addStaticMAC("rp1", "10.0.2.9", "nonsense")
		e.addStaticMAC("gone", "10.0.2.9", "02:00:00:04:00:01")
	})
	s.wantProblems("gives way to", "column mac", `no router port "gone"`)
	var bindings []string
	for row := range s.sb.Snapshot().Rows(sb.StaticMACBindingTable.Table) {
		b := sb.StaticMACBinding(row.UUID())
		bindings = append(bindings, b.IP(row)+" "+b.MAC(row))
	}
	if got := strings.Join(bindings, ","); got != "fd00:2::9 02:00:00:04:00:0a" {
		t.Errorf("SB has %q", got)
	}
}
