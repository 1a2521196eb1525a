package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	var group ovsdb.UUID
	smallChanges["add a balancer to a group"] = func(n network, e *edit, i int) {
		if i == 0 {
			group = e.addBalancerGroup("services")
			e.include(groupsOnSwitch, n.first, ovsdb.Reference(group))
		}
		e.addService(group, i)
	}
}

func serviceVIP(i int) string { return fmt.Sprintf("172.30.%d.%d:80", i>>8, i&255) }

func (e *edit) addService(group ovsdb.UUID, i int) ovsdb.UUID {
	b := e.addBalancer(texts{serviceVIP(i): "10.1.0.1:80,10.1.0.2:80,10.1.0.3:80"}, texts{"neighbor_responder": "none"})
	e.include(nb.LoadBalancerGroupColumns.LoadBalancer.Column, group, ovsdb.Reference(b))
	return b
}

// addNode gives a group of balancers a switch and a gateway router, as a node of a cluster does.
func (e *edit) addNode(group ovsdb.UUID, i int) {
	node := e.addSwitch(fmt.Sprint("node", i))
	gateway := e.insert(nb.LogicalRouterColumns.Options.To(texts{"chassis": fmt.Sprint("hv", i), "lb_force_snat_ip": "router_ip"}))
	e.attach(gateway, node, fmt.Sprint("gateway", i), "02:00:00:04:00:01", fmt.Sprintf("10.%d.%d.1/24", 128+i>>8, i&255))
	e.include(groupsOnSwitch, node, ovsdb.Reference(group))
	e.include(groupsOnRouter, gateway, ovsdb.Reference(group))
}

type cluster struct {
	*site
	// group has first, and large is a balancer with as many VIPs as the group has balancers.
	group, first, large ovsdb.UUID
}

func newCluster(t *testing.T, nodes, services int) cluster {
	c := cluster{site: newSite(t)}
	c.change(func(e *edit) {
		c.group = e.addBalancerGroup("services")
		c.first = e.addService(c.group, 0)
		vips := texts{}
		for i := 1; i < services; i++ {
			e.addService(c.group, i)
			vips[serviceVIP(10000+i)] = "10.1.0.1:80"
		}
		c.large = e.addBalancer(vips, nil)
		e.include(switchBalancers, e.addSwitch("alone"), ovsdb.Reference(c.large))
		for i := range nodes {
			e.addNode(c.group, i)
		}
	})
	return c
}

func TestBalancersAndDatapathsDoNotMultiply(t *testing.T) {
	small, large := newCluster(t, 2, 2), newCluster(t, 200, 2000)
	for _, test := range []struct {
		name   string
		change func(cluster, *edit)
		flows  int // that it adds, if that is to be checked
	}{
		{"new backends", func(c cluster, e *edit) { e.set(c.first, balancerColumns.VIPs.To(texts{serviceVIP(0): "10.1.0.9:80"})) }, 0},
		{"a new service", func(c cluster, e *edit) { e.addService(c.group, 5000) }, 4},
		{"a new VIP in a large balancer", func(c cluster, e *edit) {
			e.Mutate(balancerColumns.VIPs.Column, c.large, ovsdb.Datum{}, balancerColumns.VIPs.To(texts{serviceVIP(5001): "10.1.0.9:80"}).Datum)
		}, 2},
		{"a switch joins", func(c cluster, e *edit) { e.include(groupsOnSwitch, e.addSwitch("new"), ovsdb.Reference(c.group)) }, 0},
		{"a node joins", func(c cluster, e *edit) { e.addNode(c.group, 1000) }, 0},
	} {
		work := func(c cluster) (cost [3]int) {
			count := func() [3]int {
				return [3]int{c.northd.engine.Stats().Runs, c.writes, c.sb.Snapshot().Count(sb.LogicalFlowTable.Table)}
			}
			before := count()
			c.change(func(e *edit) { test.change(c, e) })
			for i, n := range count() {
				cost[i] = n - before[i]
			}
			c.wantProblems()
			return cost
		}
		a, b := work(small), work(large)
		t.Logf("%s: runs, writes and new flows are %v", test.name, b)
		if a != b || a[1] == 0 || test.flows != 0 && a[2] != test.flows {
			t.Errorf("%s: runs, writes and new flows are %v in a tiny cluster, and %v with 2,000 balancers on 400 datapaths", test.name, a, b)
		}
	}
}
