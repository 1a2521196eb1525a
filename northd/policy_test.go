package northd

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func init() {
	c := policyColumns
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		nb.LogicalRouterColumns.Policies.Column: nil,

		c.Priority.Column:  number(0, 2),
		c.Match.Column:     one("ip4", "udp.dst == 7#", "ip4.src == $set#", "inport == @group#", "ip4 &&"),
		c.Action.Column:    one("allow", "drop", "reroute", "reroute", "jump", "jump"),
		c.Nexthop.Column:   rarely(one("10.0.#.1#")),
		c.Nexthops.Column:  upTo(3, "10.0.#.1#", "10.0.#.1#", "fd00:#::1#", "nonsense"),
		c.Chain.Column:     upTo(1, "chain#"),
		c.JumpChain.Column: upTo(1, "chain#"),
	})
	varyKeys(c.Options.Column, map[string][]string{"pkt_mark": {"", "#", "-#"}})
	otherChanges = append(otherChanges, generator.addJumps)

	smallChanges["add a policy"] = func(n network, e *edit, i int) {
		e.addPolicy(n.router, fmt.Sprint("ip4.src == $pods && udp.dst == ", i), "reroute", c.Nexthops.To("10.100.0.6", "10.100.0.7"))
	}
	smallChanges["add a policy chain"] = func(n network, e *edit, i int) {
		e.addJump(n.router, "", fmt.Sprint("chain", i))
		e.addPolicy(n.router, "udp", "drop", c.Chain.To(fmt.Sprint("chain", i)))
	}
}

func (e *edit) addPolicy(rt ovsdb.UUID, match, action string, more ...ovsdb.Value) ovsdb.UUID {
	return e.insertIn(nb.LogicalRouterColumns.Policies.Column, rt, append(more, policyColumns.Match.To(match), policyColumns.Action.To(action))...)
}

func (e *edit) addJump(rt ovsdb.UUID, from, to string) ovsdb.UUID {
	return e.addPolicy(rt, "ip", "jump", policyColumns.Chain.To(from), policyColumns.JumpChain.To(to))
}

// addJumps makes the runs and loops that single changes seldom do.
func (g generator) addJumps() {
	if rt, found := g.anyRow(g.site.nb, nb.LogicalRouterTable.Table); found {
		_ = g.site.commit(g.site.nb, func(e *edit) {
			for range 3 {
				e.addJump(rt.UUID(), g.text([]string{"", "chain#", "chain#"}), g.text([]string{"chain#"}))
			}
		})
	}
}

func TestPolicyProblems(t *testing.T) {
	c := policyColumns
	for _, test := range []struct {
		cause, action string
		values        []ovsdb.Value
		flows         int
	}{
		{"has no nexthops", "reroute", nil, 0},
		{"no port of the router", "reroute", []ovsdb.Value{c.Nexthops.To("10.9.9.9")}, 0},
		{"a next hop of the policy is left out", "reroute", []ovsdb.Value{c.Nexthops.To("10.0.2.9", "10.0.2.8; drop")}, 1},
		{"since the policy has nexthops", "reroute", []ovsdb.Value{c.Nexthops.To("10.0.2.9"), c.Nexthop.To("10.0.2.8")}, 1},
		{"no effect with the action allow", "allow", []ovsdb.Value{c.Nexthops.To("10.0.2.9")}, 1},
		{"no effect with the action drop", "drop", []ovsdb.Value{c.JumpChain.To("one")}, 1},
		{"pkt_mark has no effect", "drop", []ovsdb.Value{c.Options.To(map[string]string{"pkt_mark": "1"})}, 1},
		{"not a number from 0 to 4294967295", "allow", []ovsdb.Value{c.Options.To(map[string]string{"pkt_mark": "4294967296"})}, 1},
		{"it needs a jump_chain", "jump", nil, 0},
		{"no policy in that chain", "jump", []ovsdb.Value{c.JumpChain.To("one")}, 0},
		{"a loop of jumps", "jump", []ovsdb.Value{c.Chain.To("one"), c.JumpChain.To("one")}, 0},
	} {
		s, x := newEdgeSite(t)
		s.change(func(e *edit) { e.addPolicy(x.router, "udp.dst == 77", test.action, test.values...) })
		s.wantProblems(test.cause)
		s.wantFlows("udp.dst == 77", test.flows)
		checkFlows(s)
	}
}

func TestJumpsInARowAreLimited(t *testing.T) {
	s, x := newEdgeSite(t)
	name := func(i int) string { return fmt.Sprint("chain", i) }
	s.change(func(e *edit) {
		e.addPolicy(x.router, "ip", "allow", policyColumns.Chain.To(name(maxJumps)))
		for i := range maxJumps {
			e.addJump(x.router, name(i), name(i+1))
		}
	})
	s.wantProblems()
	s.change(func(e *edit) { e.addJump(x.router, "", name(0)) })
	s.wantProblems("more than 16 jumps in a row")
	s.wantFlows("policy 1 ", maxJumps+1)
}
