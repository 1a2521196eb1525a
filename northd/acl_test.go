package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		aclColumns.Tier.Column:     number(0, 3),
		aclColumns.Label.Column:    number(0, 2),
		aclColumns.Log.Column:      boolean,
		aclColumns.Name.Column:     upTo(1, "acl#", `"); drop;`),
		aclColumns.Severity.Column: upTo(1, "alert", "debug"),
		aclColumns.Meter.Column:    upTo(1, "meter#"),
	})
	varyKeys(aclColumns.Options.Column, map[string][]string{"apply-after-lb": {"", "true"}, "log-related": {"", "true", "maybe"}})
	varyKeys(nb.NBGlobalColumns.Options.Column, map[string][]string{
		"default_acl_drop": {"", "true"}, "use_ct_inv_match": {"", "false"},
		"debug_drop_collector_set": {"", "", "#"}, "debug_drop_domain_id": {"", "#", "256"},
	})
	otherChanges = append(otherChanges, func(g generator) {
		if acl, found := g.anyRow(g.site.nb, nb.ACLTable.Table); found {
			_ = g.site.commit(g.site.nb, func(e *edit) { e.set(acl.UUID(), aclColumns.Action.To("pass")) })
		}
	})
	smallChanges["add a logged, rejecting ACL in a tier"] = func(n network, e *edit, i int) {
		acl := e.addACL(nb.PortGroupColumns.ACLs.Column, n.group, fmt.Sprint("outport == @all && sctp.dst == ", i), "reject")
		if i == 0 {
			e.addMeter("fair", true)
		}
		e.set(acl, aclColumns.Tier.To(2), aclColumns.Log.To(true), aclColumns.Meter.To("fair"))
	}
}

func (s *site) addOlderChassis() (chassis ovsdb.UUID) {
	s.changeSouth(func(e *edit) {
		encap := e.insert(sb.EncapColumns.Type.To("geneve"), sb.EncapColumns.IP.To("192.0.2.1"))
		chassis = e.insert(sb.ChassisColumns.Name.To("old"), sb.ChassisColumns.Encaps.To(sb.Encap(encap)))
	})
	return chassis
}

func TestACLSettingsWithNoEffectAreReported(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		blue := e.addSwitch("blue")
		add := func(action string, values ...ovsdb.Value) {
			e.set(e.addACL(nb.LogicalSwitchColumns.ACLs.Column, blue, "ip", action), values...)
		}
		add("drop", aclColumns.Label.To(1))
		add("drop", aclColumns.Options.To(map[string]string{"apply-after-lb": "true"}))
		add("allow", aclColumns.Log.To(true), aclColumns.Meter.To("none"), aclColumns.Options.To(map[string]string{"log-related": "true"}))
	})
	s.wantProblems("the label is ignored", "only for from-lport", `no meter "none"`, "log-related is ignored")
	if got := s.flowsWith(" 1100 "); len(got) != 3 {
		t.Errorf("the ACLs must still take effect, but their flows are %q", got)
	}
}

func TestPassIsLoggedOnlyIfEveryChassisCan(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		e.set(e.addACL(nb.LogicalSwitchColumns.ACLs.Column, e.addSwitch("blue"), "udp", "pass"), aclColumns.Log.To(true))
	})
	if s.wantProblems(); len(s.flowsWith("verdict=pass")) != 1 {
		t.Error("pass is not logged")
	}
	s.addOlderChassis()
	if s.wantProblems("cannot log the verdict pass"); len(s.flowsWith("verdict=pass")) != 0 || len(s.flowsWith("ls_out_acl 1100 ")) != 1 {
		t.Errorf("want one flow without a log, got %q", s.flowsWith("ls_out_acl 1100 "))
	}
}

func TestABrokenACLKeepsTheDefaultDrop(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		e.set(northGlobal(s.northd.engine.Peek()).UUID(), nb.NBGlobalColumns.Options.To(map[string]string{"default_acl_drop": "true"}))
		e.addACL(nb.LogicalSwitchColumns.ACLs.Column, e.addSwitch("blue"), "ip4 &&", "allow")
	})
	if got := s.flowsWith(" 1 1 => reg8[16] = 1;"); len(got) != len(aclPhases) {
		t.Errorf("want a default drop in each phase, got %q", got)
	}
}

// A 23.03 controller leaves out a commit that follows another action.
func TestACommitIsTheFirstActionOfItsFlow(t *testing.T) {
	s := newSite(t)
	s.change(func(e *edit) {
		blue := e.addSwitch("blue")
		e.addACL(nb.LogicalSwitchColumns.ACLs.Column, blue, "udp", "reject")
		e.set(e.addACL(nb.LogicalSwitchColumns.ACLs.Column, blue, "ip", "allow-related"),
			aclColumns.Label.To(7), aclColumns.Log.To(true), aclColumns.Options.To(map[string]string{"log-related": "true"}))
	})
	if late := s.flowsWith("; ct_commit"); len(late) > 0 || len(s.flowsWith("ct_label.label = ")) == 0 {
		t.Errorf("no label is committed, or these flows commit late: %q", late)
	}
}
