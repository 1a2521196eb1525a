package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// One allow-related ACL or one balancer makes a whole switch stateful: it tracks
// every IP connection, in the zone of the port at each end, and lets replies through.
var (
	trackedSwitches = engine.NewSet[logicalSwitch](program, "tracked switches")
	needsTracking   = newNeed("stateful switches")
	labelling       = newNeed("switches with labels")
)

// The priorities of the tracking stages. Balancers have those between
// untrackedUplink and neverTracked, and stateless ACLs those from aclBase up.
const (
	trackedByACLs   = 90
	untrackedUplink = 95
	neverTracked    = 110
	bypassingACLs   = 65000
)

const dhcp6ClientPort, dhcp6ServerPort = 546, 547

func init() {
	trackedSwitches.Each(joinTracking)
	once.Each(trackConnections)
	once.Each(judgeConnections)
	once.Each(recordConnections)
	switchPorts.Each(leavePortUntracked)
}

// trackSwitch makes a switch stateful.
func trackSwitch(r *engine.Run, s logicalSwitch) { trackedSwitches.Add(r, s) }

func joinTracking(r *engine.Run, s logicalSwitch) { needsTracking.include(r, s.datapath) }

// trackConnections leaves out exchanges that conntrack would take for invalid.
func trackConnections(r *engine.Run, _ struct{}) {
	flows := needsTracking.flows(r)
	dhcp6 := match.And(field.UDPSrc.Is(dhcp6ClientPort), field.UDPDst.Is(dhcp6ServerPort))
	for _, track := range []*stage.Stage{stage.TrackIn, stage.TrackOut} {
		flows.add(track, neverTracked, match.Or(match.Multicast, linkControl, dhcp6), action.Next)
		flows.add(track, trackedByACLs, match.IP, action.Track)
	}
}

// leavePortUntracked exists because router and localnet ports are on every chassis,
// and the two directions of a connection may pass them on different ones.
func leavePortUntracked(r *engine.Run, p switchPort) {
	priority := neverTracked
	if p.is(r, localnetPort) {
		priority = untrackedUplink
	} else if !p.isRouter(r) {
		return
	}
	if trackedSwitches.Has(r, p.on) {
		flows := p.flows(r).onlyAt(p.name)
		flows.add(stage.TrackIn, priority, field.InPort.Is(p.name), action.Next)
		flows.add(stage.TrackOut, priority, field.OutPort.Is(p.name), action.Next)
	}
}

// soundState holds unless conntrack finds the packet invalid. Some cards cannot
// offload that test, so use_ct_inv_match turns it off.
func soundState(r *engine.Run) match.Match {
	if aclSettings.Get(r, struct{}{}).matchInvalid {
		return match.Not(match.Invalid)
	}
	return match.All
}

// answers matches the packets that an open connection admits: its replies, and
// those related to it, such as ICMP errors.
func answers(r *engine.Run) (reply, related match.Match) {
	open := match.And(match.Not(match.New), soundState(r), field.Blocked.Off)
	return match.And(match.Established, match.Not(match.Related), match.Reply, open),
		match.And(match.Not(match.Established), match.Related, open)
}

// judgeConnections leaves to the ACLs every packet of a connection's first
// direction. When one is denied, the connection is marked as blocked, which
// stops the replies too, until one is allowed again.
func judgeConnections(r *engine.Run, _ struct{}) {
	flows := needsTracking.flows(r)
	reply, related := answers(r)
	refused := match.And(match.Established, match.Reply, field.Blocked.On)
	if soundState(r) != match.All {
		refused = match.Or(match.Invalid, refused)
	}
	for _, acl := range []*stage.Stage{stage.ACLIn, stage.ACLOut} {
		flows.add(acl, aboveACLs-1, refused, action.Drop)
		flows.add(acl, aboveACLs-3, reply, action.Next)
		flows.add(acl, aboveACLs-3, related, action.CommitNAT)
	}
	afterBalancing.filtering.flows(r).add(stage.ACLAfterLB, aboveACLs-3, match.Or(reply, related), action.Next)
}

// recordConnections comes after the balancers, since the first commit fixes a connection's translation.
func recordConnections(r *engine.Run, _ struct{}) {
	unrecorded := match.IP.And(match.Or(match.New, match.Established.And(field.Blocked.On)))
	for _, commit := range []*stage.Stage{stage.Commit, stage.VerdictOut} {
		// It takes a second lookup, since a commit must be the first action of its flow.
		labelling.flows(r).add(commit, 40, register.Labelled.On.And(field.Tracked.On), action.Pop(register.Label), register.LabelPopped.Set, commit.Jump())
		labelling.flows(r).add(commit, 41, register.LabelPopped.On,
			action.Commit(field.Blocked.Clear, field.ConnectionLabel.Copy(register.Label)), action.Next)
		needsTracking.flows(r).add(commit, 30, unrecorded, action.Commit(field.Blocked.Clear), action.Next)
	}
}

// bypassACLsIn takes packets past conntrack, the from-lport ACLs and QoS rules, and the balancers.
func (w flowWriter) bypassACLsIn(m match.Match) {
	w.add(stage.TrackIn, bypassingACLs, m, stage.NeighbourReply.Jump())
}

// bypassACLsOut takes packets past conntrack and the to-lport ACLs.
func (w flowWriter) bypassACLsOut(m match.Match) {
	w.add(stage.TrackOut, bypassingACLs, m, stage.QoSMarkOut.Jump())
}

// letAnswersPass delivers the switch's own answers whatever the ACLs say. They
// are known by flags.loopback, which a guest cannot forge as it can a port number.
func (w flowWriter) letAnswersPass(m match.Match) { w.bypassACLsOut(field.Loopback.On.And(m)) }
