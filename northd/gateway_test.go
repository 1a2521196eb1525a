package northd

import (
	"fmt"
	"slices"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	otherChanges = append(otherChanges, generator.addEdge)
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		routerPortColumns.GatewayChassis.Column: nil,
		routerPortColumns.HAChassisGroup.Column: nil,

		nb.GatewayChassisColumns.Name.Column:        one("gc###"),
		nb.GatewayChassisColumns.ChassisName.Column: one("hv#"),
		nb.GatewayChassisColumns.Priority.Column:    number(0, 2),
		nb.HAChassisGroupColumns.Name.Column:        one("ha#", "rp#"),
		nb.HAChassisGroupColumns.HAChassis.Column:   nil,
		nb.HAChassisColumns.ChassisName.Column:      one("hv#"),
		nb.HAChassisColumns.Priority.Column:         number(0, 2),
	})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{
		"chassis":           {"", "", "hv#"},
		"disable_garp_rarp": {"", "", "", "true"},
	})
	varyKeys(routerPortColumns.Options.Column, map[string][]string{
		"reside-on-redirect-chassis": {"", "", "true"},
		"redirect-type":              {"", "", "bridged", "overlay", "nonsense"},
	})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{
		"nat-addresses":             {"", "router", "router", "02:00:00:02:00:0# 10.0.#.2#", "nonsense"},
		"exclude-lb-vips-from-garp": {"", "true"},
	})
}

// edge is a router between a switch of guests and a bridged switch.
type edge struct{ router, inside, outside, port ovsdb.UUID }

// addEdge makes a gateway router if it is given no gateway chassis.
func (e *edit) addEdge(n int, chassis ...string) (x edge) {
	name := fmt.Sprint("rp", n)
	x = edge{router: e.addRouter(name), inside: e.addSwitch("inside"), outside: e.addSwitch("outside")}
	e.attach(x.router, x.inside, fmt.Sprint("rq", n), "02:00:00:01:00:01", "10.0.1.1/24", "fd00:1::1/64")
	x.port = e.insertIn(nb.LogicalRouterColumns.Ports.Column, x.router, routerPortColumns.Name.To(name),
		routerPortColumns.MAC.To("02:00:00:01:00:02"), routerPortColumns.Networks.To("10.0.2.1/24", "172.16.0.1/16", "fd00:2::1/64"))
	e.addTypedPort(x.outside, "to-"+name, "router", portOptions{"router-port": name, "nat-addresses": "router"}, "router")
	e.addTypedPort(x.outside, "ln-"+name, "localnet", portOptions{"network_name": "phys"}, "unknown")
	for _, c := range chassis {
		e.insertIn(routerPortColumns.GatewayChassis.Column, x.port,
			nb.GatewayChassisColumns.Name.To(name+c), nb.GatewayChassisColumns.ChassisName.To(c))
	}
	if chassis == nil {
		e.set(x.router, nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "hv1"}))
	}
	return x
}

// addEdge gives random changes a working gateway to spoil, which they seldom build.
func (g generator) addEdge() {
	_ = g.site.commit(g.site.nb, func(e *edit) {
		x := e.addEdge(1+g.IntN(4), pick(g, [][]string{nil, {"hv1"}, {"hv1", "hv2"}})...)
		e.addNAT(x.router, "snat", "10.0.2.1", "10.0.1.0/24")
		e.addNAT(x.router, "dnat", "fd00:2::21", "fd00:1::11", natColumns.Options.To(map[string]string{"add_route": "true"}))
		e.addNAT(x.router, "dnat_and_snat", "10.0.2.21", "10.0.1.11",
			natColumns.ExternalMAC.To("02:00:00:02:00:01"), natColumns.LogicalPort.To(g.text([]string{"p##"})))
	})
}

func (s *site) registerGateways(names ...string) map[string]sb.Chassis {
	rows := map[string]sb.Chassis{}
	s.changeSouth(func(e *edit) {
		for _, name := range names {
			encap := e.insert(sb.EncapColumns.Type.To("geneve"), sb.EncapColumns.IP.To(name))
			rows[name] = sb.Chassis(e.insert(sb.ChassisColumns.Name.To(name), sb.ChassisColumns.Encaps.To(sb.Encap(encap))))
		}
	})
	return rows
}

func (s *site) hostPort(name string, c sb.Chassis) {
	s.changeSouth(func(e *edit) { e.set(bindingOf(s.northd.engine.Peek(), name).UUID(), portColumns.Chassis.To(c)) })
}

func (s *site) wantSenders(group string, want ...string) {
	s.t.Helper()
	var got []string
	peek := s.northd.engine.Peek()
	for c := range haGroupNamed(peek, group).RefChassis(peek).All() {
		got = append(got, c.Name(peek))
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		s.t.Fatalf("ref_chassis of %s is %v, want %v", group, got, want)
	}
}

func TestChassisThatLeadToAGatewayWatchIt(t *testing.T) {
	s := newSite(t)
	chassis := s.registerGateways("gw1", "gw2", "near", "far", "beyond")
	var x edge
	var second, group ovsdb.UUID
	s.change(func(e *edit) {
		x, second = e.addEdge(1, "gw1", "gw2"), e.addRouter("second")
		behind := e.addSwitch("behind")
		e.attach(second, x.inside, "second-inside", "02:00:00:01:00:03", "10.0.1.2/24")
		e.attach(second, behind, "second-behind", "02:00:00:01:00:04", "10.0.3.1/24")
		e.addPort(x.inside, "near", "02:00:00:00:00:01")
		e.addPort(behind, "far", "02:00:00:00:00:02")
		e.addPort(x.outside, "beyond", "02:00:00:00:00:03")
	})
	for _, name := range []string{"near", "far", "beyond"} {
		s.hostPort(name, chassis[name])
	}
	s.hostPort("cr-rp1", chassis["gw1"])
	s.wantSenders("rp1", "far", "near")

	s.change(func(e *edit) {
		group = e.insert(nb.HAChassisGroupColumns.Name.To("edge"))
		for _, name := range []string{"gw1", "gw2"} {
			e.insertIn(nb.HAChassisGroupColumns.HAChassis.Column, group, nb.HAChassisColumns.ChassisName.To(name))
		}
		e.set(x.port, routerPortColumns.HAChassisGroup.To(nb.HAChassisGroup(group)))
	})
	s.wantSenders("edge", "far", "near")
	s.wantProblems("has ha_chassis_group too")

	s.change(func(e *edit) { e.set(second, nb.LogicalRouterColumns.Enabled.To(false)) })
	s.wantSenders("edge", "near")
	s.hostPort("near", sb.Chassis{})
	s.wantSenders("edge")
}

func TestBindingAPortCostsTheSameBehindAnyGateway(t *testing.T) {
	runs := func(ports int) int {
		s := newSite(t)
		chassis := s.registerGateways("gw1", "gw2", "hv1")
		s.change(func(e *edit) {
			n := network{router: e.addEdge(1, "gw1", "gw2").router}
			for i := range ports {
				e.addPort(n.addSubnet(e, 10+i), fmt.Sprint("vm", i), "02:00:00:00:00:01")
			}
		})
		before := s.northd.engine.Stats().Runs
		s.hostPort("vm0", chassis["hv1"])
		s.wantSenders("rp1", "hv1")
		return s.northd.engine.Stats().Runs - before
	}
	if small, large := runs(2), runs(100); small != large {
		t.Errorf("%d runs behind 2 switches, and %d behind 100", small, large)
	}
}

func TestGatewayProblems(t *testing.T) {
	options := func(key, value string) func(*edit, edge) {
		return func(e *edit, x edge) { e.set(x.port, routerPortColumns.Options.To(map[string]string{key: value})) }
	}
	for _, c := range []struct {
		spoil  func(*edit, edge)
		causes []string
	}{
		{options("redirect-type", "tunnel"), []string{"not bridged or overlay"}},
		{func(e *edit, x edge) { e.addPort(x.inside, "cr-rp1", "02:00:00:00:00:01") }, []string{`needs the name "cr-rp1"`, "nat-addresses of port"}},
		{func(e *edit, x edge) {
			e.set(x.router, nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "gw1"}))
		}, []string{"its router has options:chassis"}},
		{func(e *edit, x edge) {
			e.set(x.router, nb.LogicalRouterColumns.Options.To(map[string]string{"dnat_force_snat_ip": "10.0.1.1"}))
		}, []string{"only for a router with options:chassis"}},
		{func(e *edit, x edge) {
			e.insertIn(routerPortColumns.GatewayChassis.Column, x.port, nb.GatewayChassisColumns.ChassisName.To("gone"))
		}, []string{`there is no chassis "gone"`}},
		{func(e *edit, x edge) {
			p := e.attach(x.router, e.addSwitch("overlay"), "plain", "02:00:00:01:00:09", "10.0.9.1/24")
			e.set(p, routerPortColumns.Options.To(map[string]string{"reside-on-redirect-chassis": "true", "redirect-type": "bridged"}))
		}, []string{"it needs a localnet port", "is not a distributed gateway port"}},
	} {
		s := newSite(t)
		s.registerGateways("gw1")
		var x edge
		s.change(func(e *edit) { x = e.addEdge(1, "gw1") })
		s.wantProblems()
		s.change(func(e *edit) { c.spoil(e, x) })
		s.wantProblems(c.causes...)
	}
}
