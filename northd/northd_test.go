package northd

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func TestABadRowHarmsNoOther(t *testing.T) {
	s := newSite(t)
	var blue, acl ovsdb.UUID
	s.change(func(e *edit) {
		blue = e.addSwitch("blue")
		e.addPort(blue, `odd"name\`, "02:00:00:00:00:01 10.0.0.1")
		e.insertIn(nb.LogicalSwitchColumns.Ports.Column, blue, switchPortColumns.Name.To("bad"),
			switchPortColumns.Addresses.To("02:00:00:00:00:02 10.0.0.300 10.0.0.2"), switchPortColumns.Options.To(map[string]string{"qos_max_rat": "1", "mine": "1"}))
		acl = e.addACL(nb.LogicalSwitchColumns.ACLs.Column, blue, "tcp.dst == 81) || (1", "drop")
		e.addACL(nb.LogicalSwitchColumns.ACLs.Column, blue, "tcp.dst == 82", "drop")
		e.set(blue, nb.LogicalSwitchColumns.OtherConfig.To(map[string]string{"dynamic-routing-vni": "7"}))
	})
	others := []string{`"10.0.0.300" is not an IPv4 or IPv6 address`, `did you mean "qos_max_rate"?`, "other_config:dynamic-routing-vni is not implemented"}
	s.wantProblems(append(others, "ACL "+acl.String()+", column match")...)
	checkFlows(s)
	for text, want := range map[string]bool{"tcp.dst == 81": false, "tcp.dst == 82": true, "arp.tpa == 10.0.0.2": true, `"odd\"name\\"`: true} {
		if got := len(s.flowsWith(text)) > 0; got != want {
			t.Errorf("a flow has %s: %t", text, got)
		}
	}
	s.change(func(e *edit) { e.set(acl, aclColumns.Match.To("tcp.dst == 81")) })
	s.wantProblems(others...)
	if last := s.log[len(s.log)-1]; !strings.HasPrefix(last, "cleared: ACL") {
		t.Errorf("the log ends with %q", last)
	}
}

func TestOnlyTheLockHolderWrites(t *testing.T) {
	first := newSite(t)
	second := openSite(t, first.store)
	second.change(func(e *edit) { e.addSwitch("blue") })
	if second.writes != 0 {
		t.Fatalf("a northd without the lock made %d writes", second.writes)
	}
	first.northd.south.session.Close()
	second.sync()
	if n := second.sb.Snapshot().Count(sb.DatapathBindingTable.Table); n != 1 {
		t.Errorf("after taking over, SB has %d datapaths", n)
	}
}

// A standby that has watched any history takes over without a write, and with far less work than a start.
func TestAStandbyIsWarm(t *testing.T) {
	for seed := range uint64(4) {
		active := newSite(t)
		standby := openSite(t, active.store)
		g := generator{rand.New(rand.NewPCG(seed, 1)), active}
		for range 300 {
			for range 1 + g.IntN(4) {
				g.changeNorthbound()
			}
			if g.IntN(2) == 0 {
				standby.sync()
			}
			active.sync()
		}
		// It misses a switch that uses up a key, and sees the next before the active one does, so it picks another key.
		var brief ovsdb.UUID
		active.change(func(e *edit) { brief = e.addSwitch("brief") })
		active.change(func(e *edit) { e.Delete(nb.LogicalSwitchTable.Table, brief) })
		standby.change(func(e *edit) { e.addSwitch("last") })
		active.sync()
		standby.sync()
		before := standby.northd.engine.Stats().Runs
		active.northd.south.session.Close()
		stored := dump(standby.sb, sb.Schema)
		if standby.sync(); !standby.northd.active || standby.writes != 0 {
			t.Fatalf("seed %d: active is %t, after %d writes:%s", seed, standby.northd.active, standby.writes, difference(stored, dump(standby.sb, sb.Schema)))
		}
		if got, want := standby.problems(), active.problems(); !slices.Equal(got, want) {
			t.Errorf("seed %d: problems\n%v\nbut the active northd had\n%v", seed, got, want)
		}
		if runs, cold := standby.northd.engine.Stats().Runs-before, active.fresh(true).northd.engine.Stats().Runs; runs > cold/2 {
			t.Errorf("seed %d: taking over ran %d rules, and a start %d", seed, runs, cold)
		}
	}
}

// Chassis know ports and datapaths by their rows and keys.
func TestRowsOfAnotherNorthdAreAdopted(t *testing.T) {
	s := openSite(t, newStore(t))
	var blue, datapath, binding ovsdb.UUID
	if err := s.commit(s.nb, func(e *edit) { blue = e.addSwitch("blue"); e.addPort(blue, "a", "02:00:00:00:00:01") }); err != nil {
		t.Fatal(err)
	}
	s.changeSouth(func(e *edit) {
		datapath = e.insert(datapathColumns.TunnelKey.To(7), datapathColumns.ExternalIDs.To(map[string]string{"logical-switch": blue.String()}))
		binding = e.insert(portColumns.LogicalPort.To("a"), portColumns.Datapath.To(sb.DatapathBinding(datapath)), portColumns.TunnelKey.To(9), portColumns.Up.To(true))
		gone := sb.DatapathBinding(e.insert(datapathColumns.TunnelKey.To(8)))
		e.insert(sb.DNSColumns.Datapaths.To(gone))
		e.insert(sb.IPMulticastColumns.Datapath.To(gone))
		e.insert(sb.StaticMACBindingColumns.Datapath.To(gone))
		e.insert(sb.MACBindingColumns.Datapath.To(gone))
	})
	view := s.sb.Snapshot()
	up, _ := sb.PortBinding(binding).Up(view)
	if sb.DatapathBinding(datapath).TunnelKey(view) != 7 || sb.PortBinding(binding).TunnelKey(view) != 9 || !up || view.Count(sb.DatapathBindingTable.Table) != 1 {
		t.Errorf("SB has become\n%s", strings.Join(dump(s.sb, sb.Schema), "\n"))
	}
}

func TestRunNeedsBothDatabases(t *testing.T) {
	if err := Run(context.Background(), Config{NB: newSite(t).nb}); err == nil {
		t.Error("Run started without a Southbound database")
	}
}
