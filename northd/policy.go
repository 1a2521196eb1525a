package northd

import (
	"net/netip"
	"slices"
	"strconv"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// policy is a routing policy of one router.
type policy struct {
	row nb.LogicalRouterPolicy
	on  router
}

var (
	policyColumns = &nb.LogicalRouterPolicyColumns
	policies      = engine.NewSet[policy](program, "routing policies")
)

func init() {
	program.Follow(nb.LogicalRouterPolicyTable.Table)
	engine.Members(program, nb.LogicalRouterColumns.Policies).Each(listPolicy)
	policies.Each(applyPolicy)
}

func listPolicy(r *engine.Run, owner nb.LogicalRouter, row nb.LogicalRouterPolicy) {
	if d, ok := datapathOf(r, owner.UUID()); ok {
		p := policy{row, router{d}}
		policies.Add(r, p)
		p.joinChain(r)
	}
}

// applyPolicy leaves priority 0 to the flow that allows what no policy matches.
func applyPolicy(r *engine.Run, p policy) {
	p.checkUnusedColumns(r)
	packets, matched := userMatch(r, p.on.row, policyColumns.Match.Column, p.row.UUID())
	if !matched {
		return
	}
	if treatment, ok := p.treatment(r); ok {
		p.on.flows(r).because(p.row.UUID()).add(stage.Policy, 1+int(p.row.Priority(r)), p.chain(r).entered().And(packets), treatment)
	}
}

func (p policy) treatment(r *engine.Run) (action.Action, bool) {
	onward, ok := action.Next, true
	switch p.row.Action(r) {
	case "drop":
		return action.Drop, true
	case "reroute":
		onward, ok = p.reroute(r)
	case "jump":
		onward, ok = p.jump(r)
	}
	return action.Join(p.mark(r), onward), ok
}

func (p policy) mark(r *engine.Run) action.Action {
	text := p.row.Options(r).Get("pkt_mark")
	if text == "" {
		return action.Action{}
	}
	mark, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		problems.Report(r, policyColumns.Options.Column, p.row.UUID(), "pkt_mark is %q, not a number from 0 to 4294967295, so it is ignored", text)
		return action.Action{}
	}
	return field.RouteMark.Set(uint32(mark))
}

// reroute has no effect without a next hop to use, so lower policies then apply.
func (p policy) reroute(r *engine.Run) (action.Action, bool) {
	paths := p.withoutDeadHops(r, p.paths(r))
	if len(paths) > maxPaths {
		problems.Report(r, policyColumns.Nexthops.Column, p.row.UUID(), "only the lowest %d of the policy's %d next hops are used", maxPaths, len(paths))
		paths = paths[:maxPaths]
	}
	if len(paths) == 0 {
		return action.Action{}, false
	}
	return action.Join(register.ViaIPv6.Clear, p.on.takeOneOf(r, paths, stage.PolicyECMP)), true
}

func (p policy) paths(r *engine.Run) (paths []path) {
	column, hops := policyColumns.Nexthops.Column, p.row.Nexthops(r).Slice()
	switch single, _ := p.row.Nexthop(r); {
	case single == "" && len(hops) == 0:
		problems.Report(r, column, p.row.UUID(), "the policy has no effect: it reroutes, but has no nexthops")
	case len(hops) == 0:
		column, hops = policyColumns.Nexthop.Column, []string{single}
	case single != "" && !slices.Contains(hops, single):
		problems.Report(r, policyColumns.Nexthop.Column, p.row.UUID(), "nexthop %q is ignored, since the policy has nexthops", single)
	}
	for _, hop := range hops {
		if way, err := pathVia(r, p.on, hop); err == nil {
			paths = append(paths, way)
		} else {
			problems.Report(r, column, p.row.UUID(), "a next hop of the policy is left out: %v", err)
		}
	}
	slices.SortFunc(paths, comparePaths)
	return slices.Compact(paths)
}

func (p policy) withoutDeadHops(r *engine.Run, paths []path) []path {
	dead := map[netip.Addr]bool{}
	for session := range p.row.BFDSessions(r).All() {
		i := slices.IndexFunc(paths, func(way path) bool { return watches(r, session, way.nextHop) })
		if i < 0 {
			problems.Report(r, policyColumns.BFDSessions.Column, p.row.UUID(),
				"the policy does not follow the BFD session whose dst_ip %q is none of its next hops", session.DstIP(r))
		} else if !followBFD(r, session) {
			dead[paths[i].nextHop] = true
		}
	}
	return slices.DeleteFunc(paths, func(way path) bool { return dead[way.nextHop] })
}

func (p policy) checkUnusedColumns(r *engine.Run) {
	kind := p.row.Action(r)
	if target, _ := p.row.JumpChain(r); target != "" && kind != "jump" {
		problems.Report(r, policyColumns.JumpChain.Column, p.row.UUID(), "jump_chain has no effect with the action %s", kind)
	}
	if kind == "drop" && p.row.Options(r).Get("pkt_mark") != "" {
		problems.Report(r, policyColumns.Options.Column, p.row.UUID(), "pkt_mark has no effect with the action drop")
	}
	if single, _ := p.row.Nexthop(r); kind != "reroute" && (single != "" || p.row.Nexthops(r).Len()+p.row.BFDSessions(r).Len() > 0) {
		problems.Report(r, policyColumns.Nexthops.Column, p.row.UUID(), "next hops and BFD sessions have no effect with the action %s", kind)
	}
}
