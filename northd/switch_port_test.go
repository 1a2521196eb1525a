package northd

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

type portOptions = map[string]string

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{switchPortColumns.HAChassisGroup.Column: nil})
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{"ignore_lsp_down": {"", "false", "maybe"}})
	varyKeys(nb.LogicalSwitchColumns.OtherConfig.Column, map[string][]string{
		"vlan-passthru":                 {"", "", "true"},
		"broadcast-arps-to-all-routers": {"", "false"},
	})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{
		"network_name":       {"", "phys", "phys"},
		"ethtype":            {"", "802.1ad", "nonsense"},
		"localnet_learn_fdb": {"", "true"},
		"l2gateway-chassis":  {"", "hv#"},
		"virtual-ip":         {"10.0.#.1#", "fd00:#::1#", "nonsense"},
		"virtual-parents":    {"p##,p##,p##,p##,p##,p##", ""},
		"arp_proxy":          {"", "10.0.#.1#", "02:00:00:00:0#:0# 10.#.0.0/16 fd0#::/16", "nonsense"},
		"disable_arp_nd_rsp": {"", "", "true"},
		"disable_garp_rarp":  {"", "", "true"},
	})
	otherChanges = append(otherChanges, generator.changePortType, generator.changePortType, generator.claimVirtualPort, generator.learnStation)

	for kind, options := range map[string]func(int) portOptions{
		plainPort:    func(int) portOptions { return nil },
		externalPort: func(int) portOptions { return nil },
		localPort:    func(int) portOptions { return nil },
		l2gatewayPort: func(int) portOptions {
			return portOptions{"network_name": "other", "l2gateway-chassis": "hv1"}
		},
		virtualPort: func(i int) portOptions {
			return portOptions{"virtual-ip": fmt.Sprint("10.7.0.", i), "virtual-parents": "pod1,pod2"}
		},
	} {
		smallChanges[fmt.Sprintf("add a port of type %q to a bridged switch", kind)] = addsToBridgedSwitch(kind, options)
	}
}

// addsToBridgedSwitch gives the large switch a localnet port the first time that it has none.
func addsToBridgedSwitch(kind string, options func(int) portOptions) func(network, *edit, int) {
	return func(n network, e *edit, i int) {
		if !switchPortsByName.Any(e.site.northd.engine.Peek(), "ln") {
			e.addTypedPort(n.first, "ln", localnetPort, portOptions{"network_name": "phys"}, "unknown")
		}
		addresses := fmt.Sprintf("02:07:00:00:%02x:%02x", len(kind), i)
		e.addTypedPort(n.first, fmt.Sprint("bridged-", kind, i), kind, options(i), addresses, "unknown")
	}
}

func (g generator) changePortType() {
	g.changeSomePort(switchPortColumns.Type.To(pick(g, []string{localnetPort, localnetPort, localPort, l2gatewayPort, externalPort, virtualPort})))
}

// claimVirtualPort gives every virtual port its first parent, as chassis would.
func (g generator) claimVirtualPort() {
	chassis, found := g.anyRow(g.site.sb, sb.ChassisTable.Table)
	_ = g.site.commit(g.site.sb, func(e *edit) {
		for row := range g.site.sb.Snapshot().Rows(sb.PortBindingTable.Table) {
			if b := sb.PortBinding(row.UUID()); found && b.Type(row) == virtualPort {
				parent, _, _ := strings.Cut(b.Options(row).Get("virtual-parents"), ",")
				e.set(row.UUID(), portColumns.Chassis.To(sb.Chassis(chassis.UUID())), portColumns.VirtualParent.To(parent))
			}
		}
	})
}

func (g generator) learnStation() {
	c := &sb.FDBColumns
	_ = g.site.commit(g.site.sb, func(e *edit) {
		e.insert(c.MAC.To(g.text([]string{"02:00:00:09:0#:0#"})), c.DPKey.To(1+g.Int64N(4)), c.PortKey.To(1+g.Int64N(4)))
	})
}

func (e *edit) addTypedPort(on ovsdb.UUID, name, kind string, options portOptions, addresses ...string) ovsdb.UUID {
	return e.insertIn(nb.LogicalSwitchColumns.Ports.Column, on, switchPortColumns.Name.To(name),
		switchPortColumns.Type.To(kind), switchPortColumns.Options.To(options), switchPortColumns.Addresses.To(addresses...))
}

func TestBadPortSettingsAreReported(t *testing.T) {
	for _, c := range []struct {
		kind    string
		options portOptions
		causes  []string
	}{
		{localnetPort, nil, []string{"has type localnet but no network_name"}},
		{localnetPort, portOptions{"network_name": "phys", "ethtype": "802.3"}, []string{`"802.3" is not 802.1q or 802.1ad`}},
		{localnetPort, portOptions{"network_name": "phys", "localnet_learn_fdb": "yes"}, []string{"not true or false"}},
		{l2gatewayPort, nil, []string{"no network_name", "no l2gateway-chassis"}},
		{externalPort, nil, []string{"its switch has no localnet port"}},
		{virtualPort, nil, []string{"no virtual-ip", "no virtual-parents"}},
		{virtualPort, portOptions{"virtual-ip": "10.0.0.256", "virtual-parents": "a"}, []string{`"10.0.0.256" is not an IPv4 or IPv6 address`}},
		{virtualPort, portOptions{"virtual-ip": "10.0.0.5", "virtual-parents": "a,far,gone"}, []string{`"far" is not`, `"gone" is not`}},
		{routerLink, portOptions{"router-port": "rp", "arp_proxy": "10.0.0.9 nonsense"}, []string{`arp_proxy of port "bad": "nonsense"`}},
	} {
		s := newSite(t)
		var blue, bad ovsdb.UUID
		s.change(func(e *edit) {
			blue = e.addSwitch("blue")
			e.addPort(blue, "a", "02:00:00:00:00:0a 10.0.0.10")
			e.addPort(e.addSwitch("red"), "far", "02:00:00:00:00:0b")
			e.insertIn(nb.LogicalRouterColumns.Ports.Column, e.addRouter("r"),
				routerPortColumns.Name.To("rp"), routerPortColumns.MAC.To("02:00:00:00:01:01"), routerPortColumns.Networks.To("10.0.0.1/24"))
			bad = e.addTypedPort(blue, "bad", c.kind, c.options, "unknown")
		})
		s.wantProblems(c.causes...)
		if len(s.flowsWith(`eth.dst == 02:00:00:00:00:0a => outport = "a"`)) != 1 {
			t.Errorf("%v harms another port", c.options)
		}
		s.change(func(e *edit) { e.set(bad, switchPortColumns.Type.To(plainPort), switchPortColumns.Options.To(nil)) })
		s.wantProblems()
	}
}

// Chassis that all hear a physical network must not all answer it.
func TestOneChassisAnswersThePhysicalNetwork(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		blue := e.addSwitch("blue")
		e.addTypedPort(blue, "ln", localnetPort, portOptions{"network_name": "phys"}, "unknown")
		e.addPort(blue, "a", "02:00:00:00:00:0a 10.0.0.10")
		e.addTypedPort(blue, "meta", localPort, nil, "02:00:00:00:00:02 10.0.0.2")
		e.addTypedPort(blue, "metal", externalPort, nil, "02:00:00:00:00:03 10.0.0.3")
	})
	var got []string
	for _, flow := range s.flowsWith("ls_in_neighbour_reply") {
		if head, _, _ := strings.Cut(strings.TrimPrefix(flow, "ls_in_neighbour_reply "), " => "); strings.HasPrefix(head, "8") || strings.HasPrefix(head, "9") {
			got = append(got, head)
		}
	}
	want := []string{`80 inport == "ln"`, `90 eth.mcast && arp.op == 1 && arp.tpa == 10.0.0.10 && is_chassis_resident("a")`}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
