package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{
		"ic-route-adv":           {"", "true", "maybe"},
		"ic-route-learn-default": {"", "true"},
		"ic-route-blacklist":     {"", "10.#.0.0/16,fd0#::/16", "nonsense"},
	})
	varyKeys(nb.LogicalSwitchColumns.OtherConfig.Column, map[string][]string{transitOption: {"", "", "ts#"}})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{physicalSwitchOption: {"", "hv#", "hv#"}, vtepSwitchOption: {"", "rack#", "rack#"}})
	otherChanges = append(otherChanges, generator.makeVTEPPort, generator.makeRemotePort, generator.changeKindOfChassis)

	smallChanges["add a vtep port"] = func(n network, e *edit, i int) {
		name := fmt.Sprint("tor", i)
		e.site.addNeighbourChassis(name, vtepFlag)
		mac, _ := podAddress(41000 + i)
		port := e.addTypedPort(e.addSwitch(name), name, vtepPort, vtepOptions(name, "rack"), "unknown", mac)
		e.include(nb.PortGroupColumns.Ports.Column, n.group, ovsdb.Reference(port))
	}
	smallChanges["add a remote port on a new chassis"] = func(n network, e *edit, i int) {
		name := fmt.Sprint("node", i)
		e.site.addNeighbourChassis(name, remoteFlag)
		mac, ip := podAddress(42000 + i)
		e.addTypedPort(n.first, name, remotePort, portOptions{requestedChassisOption: name}, mac+" "+ip)
	}
}

func vtepOptions(gateway, theirs string) portOptions {
	return portOptions{physicalSwitchOption: gateway, vtepSwitchOption: theirs}
}

func (g generator) makeVTEPPort() { g.changeSomePort(switchPortColumns.Type.To(vtepPort)) }

func (g generator) makeRemotePort() {
	options := portOptions{requestedChassisOption: g.text([]string{"hv#", "hv#", "hv#,hv#", ""})}
	if row, found := g.anyRow(g.site.nb, nb.LogicalSwitchPortTable.Table); found {
		_ = g.site.commit(g.site.nb, func(e *edit) {
			e.set(row.UUID(), switchPortColumns.Type.To(remotePort), switchPortColumns.Options.To(options))
		})
	}
}

func (g generator) changeKindOfChassis() {
	c := &sb.ChassisColumns
	if row, found := g.anyRow(g.site.sb, sb.ChassisTable.Table); found {
		flags := map[string]string{pick(g, []string{remoteFlag, remoteFlag, vtepFlag, "other"}): "true"}
		_ = g.site.commit(g.site.sb, func(e *edit) {
			e.set(row.UUID(), c.OtherConfig.To(flags), c.VTEPLogicalSwitches.To("rack1", "rack2"))
		})
	}
}

func (s *site) addNeighbourChassis(name, flag string) (chassis sb.Chassis) {
	c := &sb.ChassisColumns
	s.changeSouth(func(e *edit) {
		encap := e.insert(sb.EncapColumns.Type.To("geneve"), sb.EncapColumns.IP.To(name))
		chassis = sb.Chassis(e.insert(c.Name.To(name), c.Encaps.To(sb.Encap(encap)),
			c.OtherConfig.To(map[string]string{flag: "true"}), c.VTEPLogicalSwitches.To("rack", "spare")))
	})
	return chassis
}

func TestNorthdUndoesOnlyItsOwnRemoteBindings(t *testing.T) {
	s := newSite(t)
	var port ovsdb.UUID
	s.change(func(e *edit) {
		port = e.addTypedPort(e.addSwitch("ts"), "far", remotePort, portOptions{requestedChassisOption: "east"}, "02:00:00:00:00:01")
	})
	s.wantProblems(`no chassis has the name or hostname "east"`)
	want := func(when string, chassis sb.Chassis) {
		t.Helper()
		got := bindingOf(s.northd.engine.Peek(), "far").Chassis(s.sb.Snapshot())
		if up, _ := nb.LogicalSwitchPort(port).Up(s.nb.Snapshot()); got != chassis || up == chassis.IsZero() {
			t.Fatalf("%s: the port is on %v with up=%t, want it on %v", when, got, up, chassis)
		}
	}
	request := func(kind, chassis string) {
		s.change(func(e *edit) {
			e.set(port, switchPortColumns.Type.To(kind), switchPortColumns.Options.To(portOptions{requestedChassisOption: chassis}))
		})
	}
	bind := func(chassis sb.Chassis) {
		s.changeSouth(func(e *edit) { e.set(bindingOf(s.northd.engine.Peek(), "far").UUID(), portColumns.Chassis.To(chassis)) })
	}
	east, north := s.addNeighbourChassis("east", remoteFlag), s.addNeighbourChassis("north", remoteFlag)
	want("once the chassis exists", east)
	bind(north)
	want("after another client moved it", east)
	request(remotePort, "north,east")
	s.wantProblems("the first chassis alone")
	want("after a change", north)
	request(plainPort, "north")
	want("as a plain port", sb.Chassis{})

	request(remotePort, "east")
	s.addNeighbourChassis("here", "other")
	request(remotePort, "here")
	s.wantProblems(`chassis "here" lacks other_config:is-remote=true`)
	want("with a chassis of this zone", sb.Chassis{})

	request(remotePort, "")
	bind(north)
	s.wantProblems()
	want("when another client binds it", north)
}

func TestBadVTEPPortsAreReported(t *testing.T) {
	for cause, change := range map[string]func(e *edit, blue, port ovsdb.UUID){
		"no vtep-logical-switch": func(e *edit, _, port ovsdb.UUID) { e.set(port, switchPortColumns.Options.To(vtepOptions("tor", ""))) },
		`no gateway "east"`: func(e *edit, _, port ovsdb.UUID) {
			e.set(port, switchPortColumns.Options.To(vtepOptions("east", "rack")))
		},
		`logical switch "gone"`: func(e *edit, _, port ovsdb.UUID) {
			e.set(port, switchPortColumns.Options.To(vtepOptions("tor", "gone")))
		},
		"gets no unicast frames": func(e *edit, _, port ovsdb.UUID) { e.set(port, switchPortColumns.Addresses.To()) },
		"the port security of":   func(e *edit, _, port ovsdb.UUID) { e.set(port, switchPortColumns.PortSecurity.To("02:00:00:00:00:01")) },
		"routes its own copy": func(e *edit, blue, _ ovsdb.UUID) {
			e.attach(e.addRouter("r"), blue, "rp", "02:00:00:00:01:01", "10.0.0.1/24")
		},
		"only one can be bound": func(e *edit, _, _ ovsdb.UUID) {
			e.addTypedPort(e.addSwitch("red"), "rival", vtepPort, vtepOptions("tor", "rack"), "unknown")
		},
		"cannot be told apart": func(e *edit, blue, _ ovsdb.UUID) {
			e.addTypedPort(blue, "rival", vtepPort, vtepOptions("tor", "spare"), "unknown")
		},
	} {
		s := newSite(t)
		s.addNeighbourChassis("tor", vtepFlag)
		s.addNeighbourChassis("east", remoteFlag)
		var blue, port ovsdb.UUID
		s.change(func(e *edit) {
			blue = e.addSwitch("blue")
			port = e.addTypedPort(blue, "rack", vtepPort, vtepOptions("tor", "rack"), "unknown")
		})
		s.wantProblems()
		s.change(func(e *edit) { change(e, blue, port) })
		if switchPortsByName.Any(s.northd.engine.Peek(), "rival") {
			s.wantProblems(cause, cause)
		} else {
			s.wantProblems(cause)
		}
	}
}

func TestRouteExchangeOptionsWithNoEffectAreReported(t *testing.T) {
	s, c := newSite(t), &nb.NBGlobalColumns
	set := func(name string, options map[string]string) {
		s.change(func(e *edit) {
			e.set(northGlobal(s.northd.engine.Peek()).UUID(), c.Name.To(name), c.Options.To(options))
		})
	}
	set("", map[string]string{"ic-route-adv": "true", "ic-route-learn": "yes", "ic-route-learn-default": "true", "ic-route-blacklist": "10.0.0.0/8,10.0.0.0/33"})
	s.wantProblems("needs the zone's name", `ic-route-learn is "yes"`, "without ic-route-learn=true", `has "10.0.0.0/33"`)
	set("west", map[string]string{"ic-route-adv": "true", "ic-route-adv-default": "true", "ic-route-blacklist": "10.0.0.0/8,fd00::/8"})
	s.wantProblems()
}
