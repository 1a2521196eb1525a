package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// An ACL's flow only records a verdict, which later stages carry out. So it is
// one flow, the same on every switch, whether or not the switch is stateful.

// Users' ACLs have priorities from aclBase up; built-in flows stand above and below them.
const aclBase, aboveACLs = 1000, 65532

var (
	aclColumns    = &nb.ACLColumns
	switchACLs    = engine.Members(program, nb.LogicalSwitchColumns.ACLs)
	portGroupACLs = engine.Members(program, nb.PortGroupColumns.ACLs)
	// aclSwitches gives the switches that get the ACLs of a holder, which is a switch or a port group.
	aclSwitches = engine.NewIndex[ovsdb.UUID, logicalSwitch](program, "switches of ACL holders")
)

func init() {
	program.Follow(nb.ACLTable.Table)
	switches.Each(holdOwnACLs)
	switchACLs.Each(applySwitchACL)
	portGroupACLs.Each(applyPortGroupACL)
	switchACLs.Each(stateNeeds)
	portGroupACLs.Each(stateNeeds)
}

func holdOwnACLs(r *engine.Run, s logicalSwitch) { aclSwitches.Add(r, s.row, s) }

func applySwitchACL(r *engine.Run, s nb.LogicalSwitch, acl nb.ACL) {
	if d, ok := datapathOf(r, s.UUID()); ok {
		applyACL(r, s.UUID(), d, acl)
	}
}

func applyPortGroupACL(r *engine.Run, g nb.PortGroup, acl nb.ACL) {
	applyACL(r, g.UUID(), switchesOf(g), acl)
}

// flowPlace is a datapath or a group of them.
type flowPlace interface{ flows(*engine.Run) flowWriter }

func applyACL(r *engine.Run, holder ovsdb.UUID, place flowPlace, acl nb.ACL) {
	m, valid := userMatch(r, holder, aclColumns.Match.Column, acl.UUID())
	if !valid {
		return
	}
	flows := place.flows(r).because(acl.UUID())
	phase, priority := phaseOf(r, acl), aclBase+int(acl.Priority(r))
	flows.add(phase.acl, priority, phase.tier.Is(int(acl.Tier(r))).And(m), logOf(r, acl), verdictOf(r, acl, phase))
	checkEgressInPort(r, acl)
	logRelated(r, flows, acl, phase)
	if acl.Action(r) == "allow-stateless" {
		// In egress, the packet may still have the state of its sender's zone.
		flows.add(phase.track, priority, m, action.ClearTracking, action.Next)
	}
}

func verdictOf(r *engine.Run, acl nb.ACL, phase *aclPhase) action.Action {
	label := labelOf(r, acl)
	switch acl.Action(r) {
	case "drop":
		return action.Join(register.Denied.Set, action.Next)
	case "reject":
		return action.Join(register.Denied.Set, register.Rejected.Set, action.Next)
	case "pass":
		return phase.tryTier(int(acl.Tier(r)) + 1)
	}
	if label != 0 {
		// Balancers use every whole register, so the label passes them on the stack.
		return action.Join(register.Label.Set(label), action.Push(register.Label), register.Labelled.Set, action.Next)
	}
	return action.Next
}

// labelOf returns the label for the connections that an ACL allows, or zero.
func labelOf(r *engine.Run, acl nb.ACL) int {
	label, verb := int(acl.Label(r)), acl.Action(r)
	if label != 0 && verb != "allow" && verb != "allow-related" {
		problems.Report(r, aclColumns.Label.Column, acl.UUID(), "the label is ignored: action %s records no connection", verb)
		return 0
	}
	return label
}

// stateNeeds asks for the built-in flows that an ACL relies on. One whose match
// is not valid asks too, so that a mistake does not switch off default_acl_drop.
func stateNeeds[H ovsdb.RowID](r *engine.Run, holder H, acl nb.ACL) {
	phase := phaseOf(r, acl)
	needs := phase.filtering.bit | phase.tiers[acl.Tier(r)].bit
	switch acl.Action(r) {
	case "allow-related":
		needs |= needsTracking.bit
	case "reject":
		needs |= phase.rejecting.bit
	}
	if labelOf(r, acl) != 0 {
		needs |= labelling.bit
	}
	holderNeeds.Add(r, ovsdb.UUID(holder), needs)
}

// linkControl is what IPv6 needs to work at all, and no ACL can stop.
var linkControl = match.Or(match.ND, match.RouterDiscovery, match.MLD)
