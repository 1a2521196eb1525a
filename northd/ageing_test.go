package northd

import (
	"fmt"
	"testing"
	"time"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	varyKeys(nb.LogicalRouterColumns.Options.Column, map[string][]string{"mac_binding_age_threshold": {"", "", "#", "-1"}})
	varyKeys(nb.LogicalSwitchColumns.OtherConfig.Column, map[string][]string{fdbAgeOption: {"", "", "#"}})
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		nb.LogicalSwitchColumns.ForwardingGroups.Column: nil,
		forwardingColumns.VIP.Column:                    one("10.0.#.9", "fd00:#::9", "nonsense"),
		forwardingColumns.VMAC.Column:                   one("02:00:00:09:09:0#", "02:00:00:09:09:0#", ""),
		forwardingColumns.Liveness.Column:               boolean,
		forwardingColumns.ChildPort.Column:              one("p##"),
	})
	smallChanges["add a forwarding group"] = func(n network, e *edit, i int) {
		e.insertIn(nb.LogicalSwitchColumns.ForwardingGroups.Column, n.first, forwardingColumns.VIP.To(fmt.Sprint("10.9.0.", i)),
			forwardingColumns.VMAC.To(fmt.Sprintf("02:09:00:00:00:%02x", i)), forwardingColumns.ChildPort.To("pod1", "pod2"))
	}
}

func TestMACBindingsExpireInBatches(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		rt := e.insert(nb.LogicalRouterColumns.Options.To(map[string]string{"mac_binding_age_threshold": "60"}))
		e.attach(rt, e.addSwitch("blue"), "rp", "02:00:00:00:00:01", "10.0.0.1/24")
		e.set(northGlobal(s.northd.engine.Peek()).UUID(), nb.NBGlobalColumns.Options.To(map[string]string{"mac_binding_removal_limit": "2"}))
	})
	start, c := s.now, &sb.MACBindingColumns
	var last, old ovsdb.UUID
	s.changeSouth(func(e *edit) {
		datapath := bindingOf(s.northd.engine.Peek(), "rp").Datapath(s.sb.Snapshot())
		for i := range 6 {
			last = e.insert(c.LogicalPort.To("rp"), c.Datapath.To(datapath), c.IP.To(fmt.Sprint("10.0.0.", i)), c.Timestamp.To(start.UnixMilli()))
		}
	})
	at := func(seconds time.Duration, left int, due time.Duration) {
		t.Helper()
		s.now = start.Add(seconds * time.Second)
		s.sync()
		if got := s.sb.Snapshot().Count(sb.MACBindingTable.Table); got != left || due != 0 && s.northd.due.Sub(start) != due*time.Second {
			t.Fatalf("after %d s, %d bindings are left and northd wakes after %v; want %d and %d s", seconds, got, s.northd.due.Sub(start), left, due)
		}
	}
	at(59, 6, 60)
	s.changeSouth(func(e *edit) { e.set(last, c.Timestamp.To(s.now.UnixMilli())) })
	at(60, 4, 65)
	at(64, 4, 65)
	at(65, 2, 70)
	at(70, 1, 119)

	s.changeSouth(func(e *edit) {
		encap := e.insert(sb.EncapColumns.Type.To("geneve"), sb.EncapColumns.IP.To("192.0.2.1"))
		old = e.insert(sb.ChassisColumns.Name.To("old"), sb.ChassisColumns.Encaps.To(sb.Encap(encap)))
	})
	at(200, 1, 0)
	s.wantProblems(`mac_binding_age_threshold has no effect while chassis "old" lacks mac-binding-timestamp`)
	s.changeSouth(func(e *edit) { e.Delete(sb.ChassisTable.Table, old) })
	at(200, 0, 0)
}
