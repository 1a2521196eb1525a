package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// An ACL's flow only records a verdict, which the next stage carries out. So it
// is one flow, the same on every switch, whether or not the switch is stateful.
const (
	verdictNone = iota
	verdictAllow
	verdictAllowStateless
	verdictDeny
)

var verdicts = map[string]int{
	"allow": verdictAllow, "allow-related": verdictAllow, "allow-stateless": verdictAllowStateless,
	"drop": verdictDeny, "reject": verdictDeny,
}

// Users' ACLs have priorities from aclBase up; built-in flows stand above and below them.
const aclBase, aboveACLs = 1000, 65532

// direction is the stages of the ACLs on one side of a switch.
type direction struct{ track, acl, verdict *stage.Stage }

var directions = map[string]direction{
	"from-lport": {stage.TrackIn, stage.ACLIn, stage.VerdictIn},
	"to-lport":   {stage.TrackOut, stage.ACLOut, stage.VerdictOut},
}

// linkControl is what IPv6 needs to work at all, and no ACL can stop.
var linkControl = match.Or(match.ND, match.RouterDiscovery, match.MLD)

var (
	aclColumns    = &nb.ACLColumns
	switchACLs    = engine.Members(program, nb.LogicalSwitchColumns.ACLs)
	portGroupACLs = engine.Members(program, nb.PortGroupColumns.ACLs)
	// aclSwitches gives the switches that get the ACLs of a switch or port group.
	aclSwitches = engine.NewIndex[ovsdb.UUID, logicalSwitch](program, "switches of ACL holders")
)

func init() {
	program.Follow(nb.ACLTable.Table)
	once.Each(enforceVerdicts)
	switches.Each(holdOwnACLs)
	switchACLs.Each(applySwitchACL)
	portGroupACLs.Each(applyPortGroupACL)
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

// applyACL adds the flows of an ACL of holder, which is a switch or a port group.
func applyACL(r *engine.Run, holder ovsdb.UUID, place flowPlace, acl nb.ACL) {
	m, valid := userMatch(r, holder, aclColumns.Match.Column, acl.UUID())
	verdict, known := verdicts[acl.Action(r)]
	if !valid || !known {
		return
	}
	flows := place.flows(r).because(acl.UUID())
	d, priority := directions[acl.Direction(r)], aclBase+int(acl.Priority(r))
	flows.add(d.acl, priority, m, register.Verdict.Set(verdict), action.Next)
	if verdict == verdictAllowStateless {
		flows.add(d.track, priority, m, action.Next)
	}
}

func enforceVerdicts(r *engine.Run, _ struct{}) {
	flows := allSwitches.flows(r)
	for _, d := range directions {
		flows.add(d.acl, aboveACLs, linkControl, action.Next)
		flows.add(d.verdict, 50, register.Verdict.Is(verdictDeny), action.Drop)
	}
}
