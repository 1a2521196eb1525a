package main

import (
	"fmt"
	"net/netip"
)

// A change is a kind of small change that touches node 0.
type change struct {
	name string
	// The targets, as the divisor of stock's time.
	toSB, toSwitch float64
	// build makes the i-th change of this kind.
	build func(c cluster, t *transaction, i int) evidence
}

// evidence is what shows that a change took effect.
type evidence struct {
	table     string // of SB, which has a row that meets the condition
	condition value
	flow      string // text in the switch's flows or groups
}

var changes = []change{
	{"add a pod", 1000, 400, func(c cluster, t *transaction, i int) evidence {
		i += c.podsPerNode
		addPod(t, 0, i)
		t.add("Port_Group", groupName(0), "ports", ref(podName(0, i)))
		t.add("Address_Set", addressName(0), "addresses", text(podIP(0, i).String()))
		return evidence{"Port_Binding", `["logical_port","==",` + text(podName(0, i)) + `]`, "dl_dst=" + macOf(podIP(0, i))}
	}},
	{"add an ACL", 1000, 400, func(_ cluster, t *transaction, i int) evidence {
		name := addACL(t, 0, 1002, fmt.Sprint("tcp.dst == ", 10000+i), "allow-related")
		return flowFrom(name, fmt.Sprint("tp_dst=", 10000+i))
	}},
	{"change a service's backends", 1000, 400, func(c cluster, t *transaction, i int) evidence {
		s := i % c.services()
		added := ip(10, 2, s>>8, s).String() + ":"
		vips := pairs(vip(s), fmt.Sprint(c.backends(s), ",", added, 9000+i))
		t.replace("Load_Balancer", serviceName(s), "vips", pairs(vip(s), c.backends(s)), vips)
		return evidence{"Load_Balancer", `["vips","includes",` + vips + `]`, "dst=" + added}
	}},
	{"add a route", 1000, 400, func(_ cluster, t *transaction, i int) evidence {
		prefix := netip.PrefixFrom(ip(198, 18, i, 0), 24).String()
		return flowFrom(addRoute(t, clusterRouter, "dst-ip", prefix, joinIP(0)), "nw_dst="+prefix)
	}},
	{"add a NAT", 1000, 400, func(_ cluster, t *transaction, i int) evidence {
		external := ip(172, 21, i>>8, i)
		return flowFrom(addNAT(t, gatewayName(0), "dnat_and_snat", external, podIP(0, i).String()), "nw_dst="+external.String())
	}},
	{"add a switch", 250, 100, func(_ cluster, t *transaction, i int) evidence {
		name, subnet := fmt.Sprint("extra-", i), netip.PrefixFrom(ip(10, 1, i, 0), 24)
		addSubnet(t, name, subnet)
		return evidence{"Datapath_Binding", `["external_ids","includes",` + pairs("name", name) + `]`, "nw_dst=" + subnet.String()}
	}},
}

// flowFrom asks for a logical flow that names an NB row as its cause.
func flowFrom(name, flow string) evidence {
	return evidence{"Logical_Flow", `["external_ids","includes",` + pairs("stage-hint", uuidOf(name)[:8]) + `]`, flow}
}
