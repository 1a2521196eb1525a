package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func init() {
	varyKeys(nb.LogicalSwitchColumns.OtherConfig.Column, map[string][]string{
		"subnet":           {"", "10.0.#.8/29", "10.0.#.0/24", "nonsense"},
		"exclude_ips":      {"", "", "10.0.#.1#", "10.0.#.2..10.0.#.11 nonsense"},
		"ipv6_prefix":      {"", "fd00:#::", "10.0.0.0"},
		"mac_only":         {"", "true"},
		requestedKeyOption: {"", "", "#", "0"},
	})
	for _, column := range []*ovsdb.Column{switchPortColumns.Options.Column, routerPortColumns.Options.Column, nb.LogicalRouterColumns.Options.Column} {
		varyKeys(column, map[string][]string{requestedKeyOption: {"", "", "#"}})
	}
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{macPrefixKey: {"", "02:00:00", "nonsense"}})
	otherChanges = append(otherChanges, generator.askForDynamic, generator.askForTag)

	smallChanges["add a port with dynamic addresses"] = func(n network, e *edit, i int) {
		if i == 0 {
			e.set(n.first, nb.LogicalSwitchColumns.OtherConfig.To(map[string]string{"subnet": "10.1.0.0/16", "exclude_ips": "10.1.0.0..10.1.127.255"}))
		}
		e.insertIn(nb.LogicalSwitchColumns.Ports.Column, n.first, switchPortColumns.Name.To(fmt.Sprint("dynamic", i)),
			switchPortColumns.Addresses.To("dynamic"), switchPortColumns.ParentName.To("pod1"), switchPortColumns.TagRequest.To(0))
	}
}

func (g generator) changeSomePort(values ...ovsdb.Value) {
	if row, found := g.anyRow(g.site.nb, nb.LogicalSwitchPortTable.Table); found {
		_ = g.site.commit(g.site.nb, func(e *edit) { e.set(row.UUID(), values...) })
	}
}

func (g generator) askForDynamic() {
	g.changeSomePort(switchPortColumns.Addresses.To(g.text([]string{"dynamic", "dynamic", "02:00:00:00:00:0# dynamic", "dynamic 10.0.#.1#", "dynamic x"})))
}

func (g generator) askForTag() {
	g.changeSomePort(switchPortColumns.ParentName.To(g.text([]string{"p1#"})), switchPortColumns.TagRequest.To(int64(g.IntN(3))))
}

// ipamSite is one switch that gives out addresses.
type ipamSite struct {
	*site
	blue  ovsdb.UUID
	ports map[string]nb.LogicalSwitchPort
}

func newIPAMSite(t *testing.T, config map[string]string) *ipamSite {
	s := &ipamSite{site: newSite(t), ports: map[string]nb.LogicalSwitchPort{}}
	s.change(func(e *edit) { s.blue = e.insert(nb.LogicalSwitchColumns.OtherConfig.To(config)) })
	return s
}

func (s *ipamSite) add(name string, values ...ovsdb.Value) {
	s.change(func(e *edit) {
		s.ports[name] = nb.LogicalSwitchPort(e.insertIn(nb.LogicalSwitchColumns.Ports.Column, s.blue, append(values, switchPortColumns.Name.To(name))...))
	})
}

func (s *ipamSite) remove(name string) {
	s.change(func(e *edit) {
		e.Mutate(nb.LogicalSwitchColumns.Ports.Column, s.blue, ovsdb.NewSet(ovsdb.Reference(s.ports[name].UUID())), ovsdb.Datum{})
	})
}

func (s *ipamSite) want(name, addresses string) {
	s.t.Helper()
	if got, _ := s.ports[name].DynamicAddresses(s.nb.Snapshot()); got != addresses {
		s.t.Errorf("port %s has %q, want %q", name, got, addresses)
	}
}

func TestDynamicAddresses(t *testing.T) {
	s := newIPAMSite(t, map[string]string{"subnet": "10.0.0.0/29", "exclude_ips": "10.0.0.2..10.0.0.3", "ipv6_prefix": "fd00::"})
	addresses := switchPortColumns.Addresses
	s.add("static", addresses.To("0a:00:00:00:00:01 10.0.0.5"))
	s.add("a", addresses.To("dynamic"))
	s.want("a", "0a:00:00:00:00:02 10.0.0.4 fd00::800:ff:fe00:2")
	s.add("b", addresses.To("02:00:00:00:00:0b dynamic"))
	s.want("b", "02:00:00:00:00:0b 10.0.0.6 fd00::ff:fe00:b")
	s.add("c", addresses.To("dynamic fd00::c"))
	s.want("c", "0a:00:00:00:00:03 fd00::c")
	s.wantProblems(`port "c" gets no IPv4 address: all of 10.0.0.0/29 are in use or excluded`)

	s.remove("static")
	s.want("c", "0a:00:00:00:00:03 10.0.0.5 fd00::c")
	s.wantProblems()

	// An address given by hand wins, and only its former holder notices.
	s.remove("b")
	s.add("thief", addresses.To("02:00:00:00:00:0d 10.0.0.4"))
	s.want("a", "0a:00:00:00:00:02 10.0.0.6 fd00::800:ff:fe00:2")
	s.want("c", "0a:00:00:00:00:03 10.0.0.5 fd00::c")
	s.add("twin", addresses.To("02:00:00:00:00:0e 10.0.0.4"))
	s.wantProblems(`port "twin" has the address 10.0.0.4, and so has port "thief"`)

	// Neither a wider subnet nor the loss of SB moves anything.
	s.change(func(e *edit) {
		e.set(s.blue, nb.LogicalSwitchColumns.OtherConfig.To(map[string]string{"subnet": "10.0.0.0/8"}))
	})
	s.site = s.fresh(false)
	s.want("a", "0a:00:00:00:00:02 10.0.0.6")
	s.want("c", "0a:00:00:00:00:03 10.0.0.5 fd00::c")

	s.change(func(e *edit) { e.set(s.ports["a"].UUID(), addresses.To("02:00:00:00:00:0a")) })
	s.want("a", "")
}

func TestBadAddressingIsReported(t *testing.T) {
	s := newIPAMSite(t, map[string]string{"subnet": "10.0.0.0/31", "exclude_ips": "10.0.0.9..10.0.0.2 10.9.0.1", "ipv6_prefix": "fd00::/48"})
	s.add("a", switchPortColumns.Addresses.To("dynamic"))
	s.add("b", switchPortColumns.Addresses.To("dynamic 10.0.0.1 10.0.0.2"))
	s.wantProblems(`"10.0.0.0/31" is not an IPv4 subnet`, `"10.0.0.9..10.0.0.2" is not an IPv4 address or a range`, `"10.9.0.1" is not within`,
		`"fd00::/48" is not an IPv6 prefix of 64 bits`, `"a": its switch needs subnet`, `"b": it should be "dynamic"`)
}

func TestTagsAreUniqueUnderAParent(t *testing.T) {
	s := newIPAMSite(t, nil)
	s.add("vm")
	s.add("other")
	nest := func(name, parent string, request int64) {
		s.add(name, switchPortColumns.ParentName.To(parent), switchPortColumns.TagRequest.To(request))
	}
	nest("a", "vm", 1)
	nest("b", "vm", 0)
	nest("c", "other", 0)
	nest("d", "vm", 0)
	nest("e", "vm", 2)
	for name, want := range map[string]int64{"a": 1, "b": 4, "c": 1, "d": 3, "e": 2} {
		if got, _ := s.ports[name].Tag(s.nb.Snapshot()); got != want {
			t.Errorf("port %s has tag %d, want %d", name, got, want)
		}
	}
}

func TestRequestedKeys(t *testing.T) {
	s := newIPAMSite(t, map[string]string{requestedKeyOption: "16777215"})
	keyOf := func(name string) int64 { return bindingOf(s.northd.engine.Peek(), name).TunnelKey(s.sb.Snapshot()) }
	request := switchPortColumns.Options.To(map[string]string{requestedKeyOption: "1"})
	s.add("a")
	s.add("b", request)
	s.add("c", request)
	if got := [3]int64{keyOf("a"), keyOf("b"), keyOf("c")}; got != [3]int64{2, 1, 3} {
		t.Errorf("the keys are %v", got)
	}
	s.wantProblems("requested-tnl-key is 1, which another row has requested too, so key 3 is used")
	s.remove("b")
	if s.wantProblems(); keyOf("c") != 1 {
		t.Errorf("the key that c waited for is free, but it has %d", keyOf("c"))
	}
}
