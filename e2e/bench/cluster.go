package main

import (
	"fmt"
	"iter"
	"net"
	"net/netip"
	"strings"
)

const (
	maxNodes        = 16000
	maxPods         = 250
	podsPerGroup    = 25
	servicesPerNode = 10

	clusterRouter   = "cluster"
	joinSwitch      = "join"
	serviceGroup    = "services"
	physicalNetwork = "physnet"
)

// A cluster is the workload, shaped after ovn-kubernetes:
//
//	pods - node-N - cluster router - join - gateway-N - external-N
//
// Pods are numbered across the nodes, so a group of 25 spans 25 switches.
type cluster struct{ nodes, podsPerNode int }

func (c cluster) pods() int      { return c.nodes * c.podsPerNode }
func (c cluster) groups() int    { return (c.pods() + podsPerGroup - 1) / podsPerGroup }
func (c cluster) services() int  { return servicesPerNode * c.nodes }
func (c cluster) datapaths() int { return 2 + 3*c.nodes }

// portBindings counts the pods, both ends of each router's links, and each node's
// localnet and redirect ports.
func (c cluster) portBindings() int { return c.pods() + 2*(1+3*c.nodes) + 2*c.nodes }

func nodeName(n int) string    { return fmt.Sprint("node-", n) }
func gatewayName(n int) string { return fmt.Sprint("gateway-", n) }
func serviceName(s int) string { return fmt.Sprint("service-", s) }
func podName(n, i int) string  { return fmt.Sprint("pod-", n, "-", i) }
func groupName(g int) string   { return fmt.Sprint("group_", g) }
func addressName(g int) string { return fmt.Sprint("addresses_", g) }

func ip(a, b, c, d int) netip.Addr {
	return netip.AddrFrom4([4]byte{byte(a), byte(b), byte(c), byte(d)})
}

func nodeSubnet(n int) netip.Prefix { return netip.PrefixFrom(ip(10, 128+n>>8, n, 0), 24) }
func podIP(n, i int) netip.Addr     { return ip(10, 128+n>>8, n, 3+i) }

func vip(s int) string { return ip(10, 96+s>>16, s>>8, s).String() + ":80" }

// joinIP and externalIP are those of node n's gateway router. With n = -1 they
// are its two next hops.
func joinIP(n int) netip.Addr     { return ip(100, 64, (n+2)>>8, n+2) }
func externalIP(n int) netip.Addr { return ip(172, 20, (n+2)>>8, n+2) }

func macOf(a netip.Addr) string { return append(net.HardwareAddr{0x0a, 0x58}, a.AsSlice()...).String() }

// items yields the cluster, a transaction for each item.
func (c cluster) items() iter.Seq[*transaction] {
	kinds := []struct {
		count int
		build func(t *transaction, i int)
	}{
		{1, func(t *transaction, _ int) { addCore(t) }},
		{c.nodes, addNode},
		{c.pods(), func(t *transaction, p int) { addPod(t, p%c.nodes, p/c.nodes) }},
		{c.groups(), c.addGroup},
		{c.services(), c.addService},
	}
	return func(yield func(*transaction) bool) {
		for _, kind := range kinds {
			for i := range kind.count {
				t := &transaction{}
				if kind.build(t, i); !yield(t) {
					return
				}
			}
		}
	}
}

func addCore(t *transaction) {
	t.root("Logical_Router", clusterRouter, row{})
	t.root("Logical_Switch", joinSwitch, row{})
	t.root("Load_Balancer_Group", serviceGroup, row{})
	link(t, clusterRouter, joinSwitch, netip.PrefixFrom(joinIP(-1), 16))
}

func addNode(t *transaction, n int) {
	gateway, external := gatewayName(n), fmt.Sprint("external-", n)
	nodePort := addSubnet(t, nodeName(n), nodeSubnet(n))
	t.add("Logical_Switch", nodeName(n), "load_balancer_group", ref(serviceGroup))
	host := nodePort + " on " + nodeName(n)
	t.insert("Gateway_Chassis", host, row{"name": text(host), "chassis_name": text(nodeName(n)), "priority": number(1)})
	t.add("Logical_Router_Port", nodePort, "gateway_chassis", ref(host))

	t.root("Logical_Router", gateway, row{"load_balancer_group": ref(serviceGroup), "options": pairs("chassis", nodeName(n),
		"dynamic_neigh_routers", "true", "lb_force_snat_ip", "router_ip", "always_learn_from_arp_request", "false")})
	t.root("Logical_Switch", external, row{})
	localnet := external + "-localnet"
	t.insert("Logical_Switch_Port", localnet, row{
		"name": text(localnet), "type": text("localnet"), "addresses": text("unknown"), "options": pairs("network_name", physicalNetwork),
	})
	t.add("Logical_Switch", external, "ports", ref(localnet))
	addNAT(t, gateway, "snat", externalIP(n), "10.128.0.0/9")
	link(t, gateway, joinSwitch, netip.PrefixFrom(joinIP(n), 16))
	link(t, gateway, external, netip.PrefixFrom(externalIP(n), 16))
	addRoute(t, gateway, "dst-ip", "10.128.0.0/9", joinIP(-1))
	addRoute(t, gateway, "dst-ip", "0.0.0.0/0", externalIP(-1))
	addRoute(t, clusterRouter, "src-ip", nodeSubnet(n).String(), joinIP(n))
}

// addSubnet makes a switch on the cluster router, and returns the name of the router's port.
func addSubnet(t *transaction, name string, subnet netip.Prefix) string {
	t.root("Logical_Switch", name, row{})
	return link(t, clusterRouter, name, netip.PrefixFrom(subnet.Addr().Next(), subnet.Bits()))
}

// link joins a router to a switch, and returns the name of the router's port.
func link(t *transaction, router, lswitch string, network netip.Prefix) string {
	routerPort, switchPort := router+"-to-"+lswitch, lswitch+"-to-"+router
	t.insert("Logical_Router_Port", routerPort, row{
		"name": text(routerPort), "mac": text(macOf(network.Addr())), "networks": text(network.String()),
	})
	t.add("Logical_Router", router, "ports", ref(routerPort))
	t.insert("Logical_Switch_Port", switchPort, row{
		"name": text(switchPort), "type": text("router"), "addresses": text("router"), "options": pairs("router-port", routerPort),
	})
	t.add("Logical_Switch", lswitch, "ports", ref(switchPort))
	return routerPort
}

// addRoute returns the name of the route's row.
func addRoute(t *transaction, router, policy, prefix string, nextHop netip.Addr) string {
	name := router + " " + prefix
	t.insert("Logical_Router_Static_Route", name, row{"policy": text(policy), "ip_prefix": text(prefix), "nexthop": text(nextHop.String())})
	t.add("Logical_Router", router, "static_routes", ref(name))
	return name
}

// addNAT returns the name of the rule's row.
func addNAT(t *transaction, router, kind string, external netip.Addr, logical string) string {
	name := router + " " + kind + " " + external.String()
	t.insert("NAT", name, row{"type": text(kind), "external_ip": text(external.String()), "logical_ip": text(logical)})
	t.add("Logical_Router", router, "nat", ref(name))
	return name
}

// backends are three pods, in the notation of Load_Balancer.vips.
func (c cluster) backends(s int) string {
	var list []string
	for p := 3 * s; p < 3*s+3; p++ {
		list = append(list, podIP(p%c.nodes, p/c.nodes%c.podsPerNode).String()+":8080")
	}
	return strings.Join(list, ",")
}

func (c cluster) addService(t *transaction, s int) {
	t.root("Load_Balancer", serviceName(s), row{
		"protocol": text("tcp"), "vips": pairs(vip(s), c.backends(s)), "options": pairs("neighbor_responder", "none"),
	})
	t.add("Load_Balancer_Group", serviceGroup, "load_balancer", ref(serviceName(s)))
}

func addPod(t *transaction, n, i int) {
	name, addresses := podName(n, i), text(macOf(podIP(n, i))+" "+podIP(n, i).String())
	t.insert("Logical_Switch_Port", name, row{"name": text(name), "addresses": addresses, "port_security": addresses})
	t.add("Logical_Switch", nodeName(n), "ports", ref(name))
}

func (c cluster) addGroup(t *transaction, g int) {
	var ports, addresses []value
	for p := g * podsPerGroup; p < min((g+1)*podsPerGroup, c.pods()); p++ {
		ports = append(ports, ref(podName(p%c.nodes, p/c.nodes)))
		addresses = append(addresses, text(podIP(p%c.nodes, p/c.nodes).String()))
	}
	t.root("Address_Set", addressName(g), row{"addresses": set(addresses...)})
	t.root("Port_Group", groupName(g), row{"ports": set(ports...)})
	addACL(t, g, 1000, "ip4", "drop")
	addACL(t, g, 1001, "ip4.src == $"+addressName(g), "allow-related")
	addACL(t, g, 1001, "ip4.src == $"+addressName(max(g-1, 0))+" && tcp.dst == {80, 443}", "allow-related")
}

// addACL returns the name of the ACL's row.
func addACL(t *transaction, g, priority int, match, action string) string {
	match = "outport == @" + groupName(g) + " && " + match
	t.insert("ACL", match, row{"direction": text("to-lport"), "priority": number(priority), "match": text(match), "action": text(action)})
	t.add("Port_Group", groupName(g), "acls", ref(match))
	return match
}
