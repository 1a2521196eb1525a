package controller

import (
	"fmt"
	"net/netip"
	"testing"

	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

type texts = map[string]string

func init() {
	randomChanges = append(randomChanges, (*generator).changeBalancers, (*generator).changeTemplates, (*generator).changeHealthChecks)
	smallChanges = append(smallChanges, smallChange{"balancer", counted((*site).addBalancer)})
}

func (s *fakeSwitch) FlushConnections(t openflow.Translation) { s.retired = append(s.retired, t) }

func (g *generator) changeBalancers() {
	c := balancerColumns
	vips := c.VIPs.To(texts{
		pick(g, "172.30.0.1:80", "^VIP:80", "bad"): pick(g, "10.0.0.1:80", "10.0.0.1:80,10.0.0.2:80", "^ALL", "bad"),
		pick(g, "172.30.0.1", "fd30::1"):           pick(g, "10.0.0.1", "fd00::1", ""),
	})
	options := c.Options.To(texts{"hairpin_snat_ip": pick(g, "", "169.254.0.1", "bad"), "ct_flush": pick(g, "true", "false")})
	row, datapaths := anyRow(g, sb.LoadBalancerTable), c.Datapaths.To(some(g, g.datapath)...)
	pick(g,
		func() { addRow(g.sb, sb.LoadBalancerTable, vips, options, datapaths) },
		func() {
			here := c.Datapaths.To(g.guestPort().Datapath(g.sb.db.Snapshot()))
			addRow(g.sb, sb.LoadBalancerTable, c.VIPs.To(texts{"172.30.0.1:80": "10.0.0.1:80"}), options, here)
		},
		func() {
			update(g.sb, row, pick(g, vips, options, datapaths, c.Protocol.To("udp"), c.DatapathGroup.To(anyRow(g, sb.LogicalDPGroupTable))))
		},
		func() {
			actions := pick(g, "ct_lb_mark(backends=10.0.0.1:80,10.0.0.2:80);", "ct_lb_mark(backends=^ALL);")
			g.sb.flow(on(g.datapath()), g.IntN(2), pick(g, "ip4.dst == 172.30.0.1 && tcp", "ip4.dst == ^VIP && tcp"), actions)
		},
		func() { g.sb.txn.Delete(sb.LoadBalancerTable.Table, row.UUID()) },
	)()
}

func (g *generator) changeTemplates() {
	c := &sb.ChassisTemplateVarColumns
	chassis := c.Chassis.To(pick(g, "hv1", "hv1", "hv2"))
	values := c.Variables.To(texts{pick(g, "VIP", "VIP", "OTHER"): pick(g, "172.30.0.1", "bad"), "ALL": pick(g, "10.0.0.1:80", "10.0.0.2:80,10.0.0.3:80")})
	if g.IntN(2) == 0 {
		addRow(g.sb, sb.ChassisTemplateVarTable, chassis, values)
		return
	}
	update(g.sb, anyRow(g, sb.ChassisTemplateVarTable), pick(g, chassis, values, values))
}

func (s *southbound) healthCheck(port, ip string, more ...ovsdb.Value) sb.ServiceMonitor {
	c := monitorColumns
	return addRow(s, sb.ServiceMonitorTable, append(more,
		c.LogicalPort.To(port), c.IP.To(ip), c.Port.To(80), c.SrcMAC.To("02:00:00:00:0f:0f"), c.SrcIP.To("10.0.0.250"))...)
}

func (g *generator) changeHealthChecks() {
	pick(g,
		func() { g.sb.healthCheck(g.portName(), g.address()) },
		func() { update(g.sb, g.guestPort(), sb.PortBindingColumns.MAC.To(g.mac())) },
		func() { g.sb.txn.Delete(sb.ServiceMonitorTable.Table, anyRow(g, sb.ServiceMonitorTable).UUID()) },
		func() {
			c := &sb.ControllerEventColumns
			addRow(g.sb, sb.ControllerEventTable, c.EventType.To("empty_lb_backends"), c.Chassis.To(anyRow(g, sb.ChassisTable)))
		},
	)()
}

func (n *site) balancer(vip, backends string, options texts) sb.LoadBalancer {
	c := balancerColumns
	return addRow(n.sb, sb.LoadBalancerTable, c.VIPs.To(texts{vip: backends}), c.Options.To(options), c.DatapathGroup.To(n.switches))
}

func (n *site) addBalancer() {
	n.balancer(n.address()+":80", "10.0.0.2:80,10.0.0.3:80,10.0.0.4:80", nil)
}

func (n *site) settle() {
	n.sb.commit()
	n.run()
}

func TestHairpinsTakeAFlowForEachBackendAndOneMore(t *testing.T) {
	n := newSite(t, 2)
	for i := range 3 {
		other := n.sb.datapath(10+i, "switch")
		n.sb.patch(other, fmt.Sprint("up", i), fmt.Sprint("down", i), 1)
		n.sb.patch(n.router, fmt.Sprint("down", i), fmt.Sprint("up", i), 10+i)
		include(n.sb, n.switches, sb.LogicalDPGroupColumns.Datapaths.To(other))
	}
	n.settle()
	before := len(n.sw.flows)
	n.addBalancer()
	n.settle()
	wantEqual(t, "new flows, on four switches", len(n.sw.flows)-before, 4)
}

func TestOnlyTheConnectionsOfALostBackendAreFlushed(t *testing.T) {
	n := newSite(t, 2)
	const vip = "172.30.0.1:80"
	b := n.balancer(vip, "10.0.0.1:80,10.0.0.2:80,10.0.0.3:80", texts{"ct_flush": "true"})
	twin := n.balancer(vip, "10.0.0.3:80", nil)
	n.settle()
	update(n.sb, b, balancerColumns.VIPs.To(texts{vip: "10.0.0.1:80"}))
	n.settle()
	lost := openflow.Translation{Protocol: 6, From: netip.MustParseAddrPort(vip), To: netip.MustParseAddrPort("10.0.0.2:80")}
	wantEqual(t, "flushed", text(n.sw.retired), text([]openflow.Translation{lost}))

	update(n.sb, b, balancerColumns.Options.To(nil))
	n.sb.txn.Delete(sb.LoadBalancerTable.Table, twin.UUID())
	n.settle()
	wantEqual(t, "flushes without ct_flush", len(n.sw.retired), 1)
}

func TestBalancerProblems(t *testing.T) {
	n := newSite(t, 2)
	n.balancer("^VIP:80", "10.0.0.1:80", nil)
	n.balancer("172.30.0.1:80", "10.0.0.1", texts{"hairpin_snat_ip": "bad"})
	n.local.plug("vif", n.addPort(sb.PortBindingColumns.MAC.To("02:00:00:00:00:01")))
	port := fmt.Sprint("p", n.count)
	n.sb.healthCheck(port, "fd00::1")
	n.sb.healthCheck(port, "10.0.0.1", monitorColumns.Options.To(texts{"timeout": "-1"}))
	n.sb.healthCheck("p2", "10.0.0.2")
	n.settle()
	n.wantProblems("has no value on this chassis", "must have a port", "hairpin_snat_ip is ignored",
		"cannot be probed from", `timeout is "-1"`, "has no Ethernet address")
}
