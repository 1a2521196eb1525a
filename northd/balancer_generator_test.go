package northd

import (
	"strings"

	"ovngo/internal/lang"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	otherChanges = append(otherChanges, generator.addBalancedEdge, generator.changeSouthBalancers)
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		switchBalancers: nil, groupsOnSwitch: nil, routerBalancers: nil, groupsOnRouter: nil,

		nb.LoadBalancerGroupColumns.Name.Column:         one("services#"),
		nb.LoadBalancerGroupColumns.LoadBalancer.Column: nil,

		balancerColumns.Name.Column:            one("lb#"),
		balancerColumns.Protocol.Column:        upTo(1, "tcp", "udp", "sctp"),
		balancerColumns.SelectionFields.Column: upTo(2, "ip_src", "ipv6_src", "tp_dst"),
		balancerColumns.HealthCheck.Column:     nil,
		healthCheckColumns.VIP.Column:          one("10.0.2.1:80", "10.0.2.1", "[fd00:2::30]:80", "nonsense"),

		nb.ChassisTemplateVarColumns.Chassis.Column: one("hv#"),
	})
	varyKeys(balancerColumns.VIPs.Column, map[string][]string{
		"10.0.2.1:80":     {"", "10.0.1.1#:80,10.0.1.1#:80", "10.0.1.1#:80,nonsense", ","},
		"172.30.0.1":      {"", "10.0.1.1#"},
		"[fd00:2::30]:80": {"", "[fd00:1::1#]:80"},
		"^VIP:80":         {"", "", "^ALL"},
		"[^VIP]:80":       {"", "", "", "^ONE:8#"},
	})
	varyKeys(balancerColumns.IPPortMappings.Column, map[string][]string{
		"10.0.1.11": {"", "p##:10.0.1.25#", "to-rp#:10.0.1.25#"}, "[fd00:1::11]": {"", "p##:[fd00:1::25#]", "nonsense"},
	})
	varyKeys(balancerColumns.Options.Column, map[string][]string{
		"reject": {"", "true"}, "event": {"", "true"}, "skip_snat": {"", "true"}, "add_route": {"", "true"}, "ct_flush": {"", "true"},
		"template": {"", "", "true"}, "address-family": {"", "ipv6"}, "affinity_timeout": {"", "#", "nonsense"},
		"neighbor_responder": {"", "all", "none"}, "hairpin_snat_ip": {"", "169.254.0.#", "nonsense"},
	})
	varyKeys(healthCheckColumns.Options.Column, map[string][]string{"interval": {"", "#", "nonsense"}})
	varyKeys(nb.ChassisTemplateVarColumns.Variables.Column, map[string][]string{"VIP": {"", "172.30.0.#"}, "not a name": {"", "", "1"}})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{"lb_force_snat_ip": {"", "", "router_ip", "10.0.#.1", "nonsense"}})
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{"controller_event": {"", "true"}, "install_ls_lb_from_router": {"", "true"}})
}

// addBalancedEdge gives random changes working balancers to spoil.
func (g generator) addBalancedEdge() {
	_ = g.site.commit(g.site.nb, func(e *edit) {
		x, port := e.addEdge(1+g.IntN(4), pick(g, [][]string{nil, {"hv1"}})...), g.text([]string{"p##"})
		e.addPort(x.inside, port, "02:00:00:00:01:01 10.0.1.11")
		checked := e.addBalancer(texts{"10.0.2.1:80": "10.0.1.11:80", "10.0.2.30:80": ""}, texts{"add_route": "true", "reject": "true"})
		e.addHealthCheck(checked, "10.0.2.1:80", nil)
		e.set(checked, balancerColumns.IPPortMappings.To(texts{"10.0.1.11": port + ":10.0.1.250"}))
		e.include(routerBalancers, x.router, ovsdb.Reference(checked))
		group := ovsdb.Reference(e.addBalancerGroup(g.text([]string{"edge###"}), checked, g.newRow(e, nb.LoadBalancerTable.Table)))
		e.include(groupsOnSwitch, x.inside, group)
		e.include(groupsOnRouter, x.router, group)
	})
}

// changeSouthBalancers reports on a backend, as a chassis would, or spoils one of northd's rows.
func (g generator) changeSouthBalancers() {
	value := pick(g, []ovsdb.Value{
		monitorColumns.Status.To("online"), monitorColumns.Status.To("offline"), monitorColumns.IP.To("spoilt"),
		southBalancerColumns.VIPs.To(texts{"spoilt": ""}), southBalancerColumns.ExternalIDs.To(nil),
		sb.ChassisTemplateVarColumns.Variables.To(texts{"spoilt": ""}), sb.ChassisTemplateVarColumns.Chassis.To(g.text([]string{"hv#"})),
	})
	if row, found := g.anyRow(g.site.sb, value.Column.Table()); found {
		_ = g.site.commit(g.site.sb, func(e *edit) { e.set(row.UUID(), value) })
	}
}

// withValues puts an address of the match's family for each template variable, as a chassis would.
func withValues(text, match string) string {
	expanded, _ := lang.ExpandTemplates(text, func(name string) (string, bool) {
		switch {
		case !strings.Contains(match, "ip6") && !strings.Contains(match, "nd."):
			return "10.0.0.1", true
		case name == "ONE": // a port follows
			return "[fd00::1]", true
		}
		return "fd00::1", true
	})
	return expanded
}
