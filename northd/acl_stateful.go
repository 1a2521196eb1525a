package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// One allow-related ACL makes a whole switch stateful: it tracks every IP
// connection, in the zone of the port at each end, and lets replies through.
var (
	statefulHolders  = engine.NewSet[ovsdb.UUID](program, "holders of stateful ACLs")
	statefulSwitches = groupFor(ovsdb.UUID{}, "stateful switches")
)

const dhcp6ClientPort, dhcp6ServerPort = 546, 547

func init() {
	switchACLs.Each(listStatefulHolder)
	portGroupACLs.Each(listStatefulHolder)
	aclSwitches.Each(makeStateful)
	once.Each(trackConnections)
	once.Each(judgeConnections)
	switchPorts.Each(leaveRouterPortUntracked)
}

func listStatefulHolder[H ovsdb.RowID](r *engine.Run, holder H, acl nb.ACL) {
	if acl.Action(r) == "allow-related" {
		statefulHolders.Add(r, ovsdb.UUID(holder))
	}
}

func makeStateful(r *engine.Run, holder ovsdb.UUID, s logicalSwitch) {
	if statefulHolders.Has(r, holder) {
		statefulSwitches.include(r, s.datapath)
	}
}

// trackConnections leaves out exchanges that conntrack would take for invalid.
func trackConnections(r *engine.Run, _ struct{}) {
	flows := statefulSwitches.flows(r)
	dhcp6 := match.And(field.UDPSrc.Is(dhcp6ClientPort), field.UDPDst.Is(dhcp6ServerPort))
	for _, d := range directions {
		flows.add(d.track, 110, match.Or(match.Multicast, linkControl, dhcp6), action.Next)
		flows.add(d.track, 100, match.IP, action.Track)
	}
}

// leaveRouterPortUntracked exists because a router port is on every chassis, and
// the two directions of a connection may pass it on different ones.
func leaveRouterPortUntracked(r *engine.Run, p switchPort) {
	if p.isRouter(r) {
		flows := p.flows(r).onlyAt(p.name)
		flows.add(stage.TrackIn, 110, field.InPort.Is(p.name), action.Next)
		flows.add(stage.TrackOut, 110, field.OutPort.Is(p.name), action.Next)
	}
}

// judgeConnections checks every packet of a connection's first direction
// against the ACLs. When one is denied, the connection is marked as blocked,
// which stops the replies too, until one is allowed again.
func judgeConnections(r *engine.Run, _ struct{}) {
	flows := statefulSwitches.flows(r)
	sound := match.And(match.Not(match.New), match.Not(match.Invalid), field.Blocked.Off)
	reply := match.And(match.Established, match.Not(match.Related), match.Reply, sound)
	related := match.And(match.Not(match.Established), match.Related, sound)
	blockedReply := match.And(match.Established, match.Reply, field.Blocked.On)
	for _, d := range directions {
		flows.add(d.acl, aboveACLs-1, match.Or(match.Invalid, blockedReply), action.Drop)
		flows.add(d.acl, aboveACLs-2, match.Or(reply, related), action.Next)

		flows.add(d.verdict, 60, match.And(register.Verdict.Is(verdictDeny), match.Established, field.Blocked.Off),
			action.Commit(field.Blocked.Set))
		flows.add(d.verdict, 40, register.Verdict.Is(verdictAllowStateless), action.Next)
		flows.add(d.verdict, 30, match.IP.And(match.Or(match.New, match.Established.And(field.Blocked.On))),
			action.Commit(field.Blocked.Clear), action.Next)
	}
}
