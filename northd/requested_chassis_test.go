package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	varyKeys(switchPortColumns.Options.Column, map[string][]string{
		requestedChassisOption: {"", "", "", "hv#", "hv#,hv#", "host#,hv#"},
		activationOption:       {"", "rarp", "rarp", "arp"},
		"vif-plug-type":        {"", "", "", "tap"},
	})
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{"vxlan_mode": {"", "", "false"}, versionOption: {"", "#"}})
	otherChanges = append(otherChanges, generator.changeChassisRow)
	smallChanges["add a port that migrates"] = func(n network, e *edit, i int) {
		mac, _ := podAddress(50000 + i)
		port := e.addPort(n.first, fmt.Sprint("moving", i), mac)
		e.set(port, switchPortColumns.Options.To(map[string]string{requestedChassisOption: "hv1,hv2", activationOption: "rarp"}))
	}
}

func (g generator) changeChassisRow() {
	_ = g.site.commit(g.site.sb, func(e *edit) {
		if chassis, ok := g.anyRow(g.site.sb, sb.ChassisTable.Table); ok {
			encap := e.insert(sb.EncapColumns.Type.To(g.text([]string{"geneve", "vxlan"})), sb.EncapColumns.IP.To(g.text([]string{"192.0.2.##"})))
			e.set(chassis.UUID(), sb.ChassisColumns.Hostname.To(g.text([]string{"host#"})), sb.ChassisColumns.Encaps.To(sb.Encap(encap)))
		}
	})
}

// register adds a chassis that has every feature.
func (s *site) register(name, hostname, encapsulation string) (id ovsdb.UUID) {
	features := map[string]string{}
	for _, feature := range chassisFeatures {
		features[feature] = "true"
	}
	s.changeSouth(func(e *edit) {
		encap := e.insert(sb.EncapColumns.Type.To(encapsulation), sb.EncapColumns.IP.To(name))
		id = e.insert(sb.ChassisColumns.Name.To(name), sb.ChassisColumns.Hostname.To(hostname), sb.ChassisColumns.Encaps.To(sb.Encap(encap)),
			sb.ChassisColumns.OtherConfig.To(features))
	})
	return id
}

func TestRequestedChassisFollowsRegistration(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		port := e.addPort(e.addSwitch("blue"), "a", "02:00:00:00:00:01")
		e.set(port, switchPortColumns.Options.To(map[string]string{requestedChassisOption: "one, hv2", activationOption: "rarp"}))
	})
	binding := bindingOf(s.northd.engine.Peek(), "a")
	check := func(want string) {
		t.Helper()
		rows := s.sb.Snapshot()
		got := binding.RequestedChassis(rows).Name(rows)
		for c := range binding.RequestedAdditionalChassis(rows).All() {
			got += " and " + c.Name(rows)
		}
		if got += ", active: " + binding.Options(rows).Get(activatedOption); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	s.register("hv2", "two", "geneve")
	check("hv2, active: ")
	s.wantProblems(`no chassis has the name or hostname "one"`)

	first := s.register("hv1", "one", "geneve")
	s.changeSouth(func(e *edit) {
		e.set(binding.UUID(), portColumns.Options.To(map[string]string{activatedOption: "hv9,hv2"}))
	})
	check("hv1 and hv2, active: hv2")
	s.wantProblems()

	s.changeSouth(func(e *edit) { e.Delete(sb.ChassisTable.Table, first) })
	check("hv2, active: ")
}

func TestVXLANLimitsOnlyNewKeys(t *testing.T) {
	s := newSite(t)
	var blue ovsdb.UUID
	s.change(func(e *edit) {
		blue = e.addSwitch("blue")
		for i := range vxlanKeys.ports + 1 {
			mac, _ := podAddress(i + 2)
			e.addPort(blue, fmt.Sprint("p", i), mac)
		}
	})
	chassis := s.register("hv1", "", "vxlan")
	s.wantProblems()
	s.change(func(e *edit) { e.addPort(blue, "late", "02:00:00:00:00:01") })
	s.wantProblems(`port "late" is left out: a switch or router can have only 2047 ports while a chassis offers VXLAN`)
	s.changeSouth(func(e *edit) { e.Delete(sb.ChassisTable.Table, chassis) })
	s.wantProblems()
}
