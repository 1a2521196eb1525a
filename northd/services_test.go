package northd

import (
	"fmt"
	"testing"

	"ovngo/internal/mcast"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		dhcpColumns.CIDR.Column:                   one("10.0.0.0/16", "10.0.#.0/24", "fd00::/16", "nonsense"),
		switchPortColumns.DHCPv4Options.Column:    nil,
		switchPortColumns.DHCPv6Options.Column:    nil,
		nb.LogicalSwitchColumns.DNSRecords.Column: nil,
	})
	varyKeys(dhcpColumns.Options.Column, map[string][]string{
		"server_id": {"10.0.0.#", "02:00:00:00:09:0#"}, "server_mac": {"02:00:00:00:09:0#"}, "lease_time": {"#0", "#0", ""},
		"mtu": {"", "1#00", "#"}, "fqdn": {"", "a#.test"}, "dhcpv6_stateless": {"", "true"},
	})
	varyKeys(nb.DNSColumns.Records.Column, map[string][]string{
		"a.test": {"", "10.0.0.# fd00::#", "nonsense"}, "A.test": {"", "10.0.0.#"}, "1.in-addr.arpa": {"", "a#.test"}, "1.IN-ADDR.ARPA": {"", "b.test"},
	})
	varyKeys(nb.DNSColumns.Options.Column, map[string][]string{"ovn-owned": {"", "true"}})
	varyKeys(switchConfig.Column, map[string][]string{
		"mcast_snoop": {"", "true", "true"}, "mcast_table_size": {"", "#"}, "mcast_flood_unregistered": {"", "true"}, "mcast_idle_timeout": {"", "#0"},
		"mcast_eth_src": {"", "02:00:00:00:09:0#"}, "mcast_ip4_src": {"", "10.0.0.#"}, "mcast_ip6_src": {"", "fe80::#", "fd00::#"},
	})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{
		"hostname": {"", "host#"}, "mcast_flood": {"", "", "", "true"}, "mcast_flood_reports": {"", "true"},
	})
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{"mcast_relay": {"", "true"}})
	varyKeys(routerPortColumns.Options.Column, map[string][]string{"mcast_flood": {"", "", "true"}, "prefix": {"", "true"}, "prefix_delegation": {"", "true"}})
	varyKeys(routerPortColumns.IPv6RAConfigs.Column, map[string][]string{
		"address_mode": {"slaac", "dhcpv6_stateful", ""}, "send_periodic": {"", "true"}, "mtu": {"", "1#00"}, "max_interval": {"", "#"},
	})
	otherChanges = append(otherChanges, generator.addServedSite, generator.hearListeners, generator.obtainPrefixes)

	smallChanges["add a port with DHCP"] = func(n network, e *edit, i int) {
		v4, v6 := e.addDHCP("10.1.0.0/16", "fd00::/64")
		mac, ip := podAddress(33000 + i)
		e.set(e.addPort(n.first, fmt.Sprint("served", i), fmt.Sprintf("%s %s fd00::1:%x", mac, ip, i)), v4, v6)
	}
	// The row has a record for each port of the network.
	smallChanges["add a DNS record"] = func(n network, e *edit, i int) {
		row := someRow(e.site.nb, nb.DNSTable.Table)
		if i == 0 {
			records := map[string]string{}
			for port := range e.site.nb.Snapshot().Count(nb.LogicalSwitchPortTable.Table) {
				records[fmt.Sprint("pod", port)] = "10.0.0.1"
			}
			e.insertIn(nb.LogicalSwitchColumns.DNSRecords.Column, n.first, nb.DNSColumns.Records.To(records))
			return
		}
		e.Mutate(nb.DNSColumns.Records.Column, row, ovsdb.Datum{}, nb.DNSColumns.Records.To(map[string]string{fmt.Sprint("new", i): "10.0.0.2"}).Datum)
	}
	smallChanges["add a snooping switch, with advertisements"] = func(n network, e *edit, i int) {
		s := e.addSwitch(fmt.Sprint("snooping", i))
		e.set(s, switchConfig.To(map[string]string{"mcast_snoop": "true"}))
		port := e.attach(n.router, s, fmt.Sprint("advertising", i), fmt.Sprintf("02:0a:00:00:00:%02x", i), fmt.Sprintf("fd0a:%x::1/64", i))
		e.set(port, routerPortColumns.IPv6RAConfigs.To(map[string]string{"address_mode": "slaac", "send_periodic": "true"}))
	}
}

func (e *edit) addDHCP(cidr4, cidr6 string) (v4, v6 ovsdb.Value) {
	const mac = "02:00:00:00:09:09"
	add := func(cidr string, options map[string]string) nb.DHCPOptions {
		return nb.DHCPOptions(e.insert(dhcpColumns.CIDR.To(cidr), dhcpColumns.Options.To(options)))
	}
	return switchPortColumns.DHCPv4Options.To(add(cidr4, map[string]string{"server_id": "10.0.0.1", "server_mac": mac, "lease_time": "60"})),
		switchPortColumns.DHCPv6Options.To(add(cidr6, map[string]string{"server_id": mac}))
}

// addServedSite makes a gateway router that relays and asks for prefixes, and a guest with DHCP.
func (g generator) addServedSite() {
	_ = g.site.commit(g.site.nb, func(e *edit) {
		n := 5 + g.IntN(2)
		x, snoop := e.addEdge(n), switchConfig.To(map[string]string{"mcast_snoop": "true", "mcast_table_size": "2"})
		e.set(x.inside, snoop)
		e.set(x.outside, snoop)
		e.set(x.router, nb.LogicalRouterColumns.Options.To(map[string]string{"chassis": "hv1", "mcast_relay": "true"}))
		e.set(x.port, routerPortColumns.Options.To(map[string]string{"prefix": "true", "prefix_delegation": "true"}))
		v4, v6 := e.addDHCP("10.0.1.0/24", "fd00:1::/64")
		e.set(e.addPort(x.outside, fmt.Sprint("served", n), "02:00:00:00:09:01 10.0.1.9 fd00:1::9"), v4, v6)
	})
}

func (e *edit) addListener(chassis ovsdb.UUID, port sb.PortBinding, group string) {
	c := &sb.IGMPGroupColumns
	e.insert(c.Address.To(group), c.Datapath.To(port.Datapath(e.site.sb.Snapshot())), c.Chassis.To(sb.Chassis(chassis)), c.Ports.To(port))
}

// hearListeners writes what snooping chassis would.
func (g generator) hearListeners() {
	for range 8 {
		chassis, registered := g.anyRow(g.site.sb, sb.ChassisTable.Table)
		port, found := g.anyRow(g.site.sb, sb.PortBindingTable.Table)
		if registered && found {
			group := g.text([]string{"239.0.0.#", "239.0.0.#", "ff0e::#", mcast.Routers, "nonsense"})
			_ = g.site.commit(g.site.sb, func(e *edit) { e.addListener(chassis.UUID(), sb.PortBinding(port.UUID()), group) })
		}
	}
}

// obtainPrefixes gives every port that wants a prefix a new one, or none.
func (g generator) obtainPrefixes() {
	stored := portColumns.Options.To(map[string]string{keyDelegated: g.text([]string{"1:fd77:#::/64", "nonsense"})})
	_ = g.site.commit(g.site.sb, func(e *edit) {
		for row := range g.site.sb.Snapshot().Rows(sb.PortBindingTable.Table) {
			if sb.PortBinding(row.UUID()).Options(row).Get("ipv6_prefix") != "" {
				e.Mutate(stored.Column, row.UUID(), ovsdb.NewSet(ovsdb.String(keyDelegated)), stored.Datum)
			}
		}
	})
}

func TestAListenerCostsTheSameInAnyGroup(t *testing.T) {
	costAt := func(ports int) (runs, writes int) {
		s := newSite(t)
		n, chassis := buildNetwork(s, ports), s.addOlderChassis()
		s.change(func(e *edit) {
			e.set(n.first, switchConfig.To(map[string]string{"mcast_snoop": "true"}))
			e.set(n.router, nb.LogicalRouterColumns.Options.To(map[string]string{"mcast_relay": "true"}))
		})
		pod := func(i int) sb.PortBinding { return bindingOf(s.northd.engine.Peek(), fmt.Sprint("pod", i)) }
		s.changeSouth(func(e *edit) { e.addListener(chassis, pod(1), "239.0.0.1") })
		row := someRow(s.sb, sb.IGMPGroupTable.Table)
		join := func(e *edit, i int) { e.include(sb.IGMPGroupColumns.Ports.Column, row, ovsdb.Reference(pod(i).UUID())) }
		s.changeSouth(func(e *edit) {
			for i := 2; i < ports/2; i++ {
				join(e, i)
				e.addListener(chassis, pod(i), fmt.Sprintf("ff0e::1:%x", i))
			}
		})
		runs, writes = s.northd.engine.Stats().Runs, s.writes
		s.changeSouth(func(e *edit) { join(e, 0); e.addListener(chassis, pod(0), "239.0.0.2") })
		if got := s.flowsWith("239.0.0.2"); len(got) != 2 {
			t.Errorf("want a flow on the switch and one on the router, got %q", got)
		}
		return s.northd.engine.Stats().Runs - runs, s.writes - writes
	}
	if small, large := fmt.Sprint(costAt(100)), fmt.Sprint(costAt(1000)); small != large {
		t.Errorf("runs and writes are %s at 100 ports, and %s at 1,000", small, large)
	}
}

func someRow(db *ovsdb.Database, table *ovsdb.Table) ovsdb.UUID {
	for row := range db.Snapshot().Rows(table) {
		return row.UUID()
	}
	return ovsdb.UUID{}
}

func TestServiceSettingsWithNoEffectAreReported(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		blue, rt := e.addSwitch("blue"), e.addRouter("r")
		v4, v6 := e.addDHCP("fd00::/64", "fd00::/64")
		e.set(e.addPort(blue, "a", "02:00:00:00:00:01 10.0.0.1"), v4, v6)
		e.set(blue, switchConfig.To(map[string]string{
			"mcast_snoop": "true", "mcast_idle_timeout": "1", "mcast_eth_src": "02:00:00:00:00:09", "mcast_ip6_src": "fd00::9",
		}))
		e.insertIn(nb.LogicalSwitchColumns.DNSRecords.Column, blue, nb.DNSColumns.Records.To(map[string]string{"a..test": "10.0.0.1"}))
		e.set(e.attach(rt, blue, "rp", "02:00:00:00:00:02", "10.0.0.2/24"),
			routerPortColumns.Options.To(map[string]string{"mcast_flood": "true", "prefix": "true", "prefix_delegation": "true"}),
			routerPortColumns.IPv6RAConfigs.To(map[string]string{"address_mode": "slaac", "mtu": "1000"}))
	})
	s.wantProblems(`server_id is "10.0.0.1"`, "no address in fd00::/64", "taken as 15", "only from a link-local address", "sends no multicast queries",
		"not a domain name", "does not have mcast_relay", "gets no prefix", "prefix_delegation has no effect", `without mtu "1000"`, "needs an IPv6 network")
}
