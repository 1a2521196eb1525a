package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		routeColumns.BFD.Column:          nil,
		policyColumns.BFDSessions.Column: nil,

		bfdColumns.LogicalPort.Column: one("rp#", "rq#"),
		bfdColumns.DstIP.Column:       one("10.0.#.1#", "10.0.2.1#", "fd00:#::1#", "nonsense"),
		bfdColumns.MinTx.Column:       rarely(number(1, 3)),
		bfdColumns.MinRx.Column:       rarely(number(-1, 3)),
		bfdColumns.DetectMult.Column:  rarely(number(255, 256)),
	})
	otherChanges = append(otherChanges, generator.addWatchedRoute, generator.reportBFD)

	var gateway ovsdb.UUID
	smallChanges["add a route with BFD"] = func(_ network, e *edit, i int) {
		if i == 0 {
			gateway = e.insert(nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "hv1"}))
			e.attach(gateway, e.addSwitch("watched"), "watching", "02:00:00:05:00:01", "198.19.0.1/16")
		}
		e.addWatchedRoute(gateway, fmt.Sprintf("192.170.%d.0/24", i), "watching", fmt.Sprint("198.19.1.", i))
	}
}

func (e *edit) addWatchedRoute(rt ovsdb.UUID, prefix, port, hop string) (route ovsdb.UUID, session nb.BFD) {
	session = nb.BFD(e.insert(bfdColumns.LogicalPort.To(port), bfdColumns.DstIP.To(hop)))
	return e.insertIn(nb.LogicalRouterColumns.StaticRoutes.Column, rt,
		routeColumns.IPPrefix.To(prefix), routeColumns.Nexthop.To(hop), routeColumns.BFD.To(session)), session
}

func (g generator) addWatchedRoute() {
	if rt, found := g.anyRow(g.site.nb, nb.LogicalRouterTable.Table); found {
		_ = g.site.commit(g.site.nb, func(e *edit) {
			hop := g.text([]string{"10.0.2.1#", "fd00:2::1#"})
			_, session := e.addWatchedRoute(rt.UUID(), "10.9.0.0/16", g.text([]string{"rp#"}), hop)
			e.addPolicy(rt.UUID(), "udp", "reroute", policyColumns.Nexthops.To(hop), policyColumns.BFDSessions.To(session))
		})
	}
}

// reportBFD acts as a chassis that takes a session's port and runs it.
func (g generator) reportBFD() {
	session, running := g.anyRow(g.site.sb, sb.BFDTable.Table)
	chassis, registered := g.anyRow(g.site.sb, sb.ChassisTable.Table)
	if !running || !registered {
		return
	}
	_ = g.site.commit(g.site.sb, func(e *edit) {
		name := g.text([]string{"", redirectPrefix}) + sb.BFD(session.UUID()).LogicalPort(session)
		e.set(bindingOf(g.site.northd.engine.Peek(), name).UUID(), portColumns.Chassis.To(sb.Chassis(chassis.UUID())))
		e.set(session.UUID(), sb.BFDColumns.Status.To(g.text([]string{"up", "up", "init", "down"})))
	})
}

func TestARouteFollowsItsBFDSession(t *testing.T) {
	s, x := newEdgeSite(t)
	chassis := s.registerGateways("hv1")["hv1"]
	var route ovsdb.UUID
	var session nb.BFD
	s.change(func(e *edit) { route, session = e.addWatchedRoute(x.router, "198.51.100.0/24", "rp1", "10.0.2.9") })
	stored := southboundBFD(s.northd.engine.Peek(), session)
	report := func(status string) {
		s.changeSouth(func(e *edit) { e.set(stored.UUID(), sb.BFDColumns.Status.To(status)) })
	}
	want := func(status string, flows int) {
		t.Helper()
		if north, _ := session.Status(s.nb.Snapshot()); north != status || stored.Status(s.sb.Snapshot()) != status {
			t.Fatalf("the status is %s in NB and %s in SB, want %s", north, stored.Status(s.sb.Snapshot()), status)
		}
		s.wantFlows("198.51.100.0/24", flows)
	}
	want(bfdDown, 0)
	report(bfdUp)
	want(bfdDown, 0) // no chassis has the port

	s.hostPort("rp1", chassis)
	report("init")
	want("init", 0)
	report(bfdUp)
	want(bfdUp, 1)
	compareWithFresh(s, 0)

	s.changeSouth(func(e *edit) { e.Delete(sb.ChassisTable.Table, chassis.UUID()) })
	want(bfdDown, 0)
	s.change(func(e *edit) { e.set(route, routeColumns.BFD.To(nb.BFD{})) })
	want(bfdAdminDown, 1)
	s.wantProblems()
}

func TestBFDProblems(t *testing.T) {
	for _, test := range []struct {
		value  ovsdb.Value
		causes []string
	}{
		{bfdColumns.LogicalPort.To("gone"), []string{`no router port "gone"`}},
		{bfdColumns.DstIP.To("10.0.2.8"), []string{"is not the next hop"}},
		{bfdColumns.DstIP.To("10.0.2.9 || 1"), []string{"is not the next hop", "cannot run"}},
		{bfdColumns.DetectMult.To(256), []string{"so it is taken as 5"}},
	} {
		s, x := newEdgeSite(t)
		var session nb.BFD
		s.change(func(e *edit) { _, session = e.addWatchedRoute(x.router, "198.51.100.0/24", "rp1", "10.0.2.9") })
		s.change(func(e *edit) { e.set(session.UUID(), test.value) })
		s.wantProblems(test.causes...)
	}

	s := newSite(t)
	s.change(func(e *edit) {
		e.addWatchedRoute(e.addEdge(1, "gw1").router, "198.51.100.0/24", "rq1", "10.0.1.9")
	})
	s.registerGateways("gw1")
	s.wantProblems("no chassis runs the BFD session")
}
