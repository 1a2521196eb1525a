package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

// A distributed router translates only what passes a distributed gateway port,
// and keeps both kinds of NAT in one conntrack zone.
//
// A packet from inside for a NAT address is routed out by that port, has its
// source translated, and turns back in for its destination to be. One zone
// cannot hold both for a connection, so its source NAT goes in the other.
var portTranslators = groupFor(ovsdb.UUID{}, "routers with NAT on gateway ports")

func init() { once.Each(turnBackIn) }

// here holds on the chassis that carries out the rule.
func (n natRule) here() match.Match {
	if n.onGatewayRouter() {
		return match.All
	}
	return match.Resident(n.home())
}

// home names the port whose chassis carries out the rule.
func (n natRule) home() string {
	if n.distributed() {
		return n.logicalPort
	}
	return n.port.redirectName()
}

func (n natRule) externalMAC(r *engine.Run) address.MAC {
	if n.distributed() {
		return n.mac
	}
	return n.port.station(r).MAC
}

func (n natRule) applyOnGatewayPort(r *engine.Run) {
	portTranslators.include(r, n.on.datapath)
	n.claimExternalAddress(r)
	n.attractFromInside(r)
	if !n.stateless {
		n.undoForReplies(r)
	}
	if n.distributed() {
		n.distribute(r)
	}
	if addressOwners.Has(r, n.external, n.on) {
		n.shareOwnAddress(r)
	}
}

func (n natRule) claimExternalAddress(r *engine.Run) {
	p, mac := n.port, n.externalMAC(r)
	p.answerFor(r, n.row.UUID(), n.external, mac, n.here())
	p.attractRequests(r, n.row.UUID(), n.external)
	if a, ok := p.attachment(r); ok && announcesNAT.Has(r, p) {
		a.announce(r, n.external, mac, n.home())
	}
	if n.routed(r) {
		p.advertise(r, n.external, mac, n.row.UUID())
	}
}

// attractFromInside goes by the destination and not the next hop, which is
// another router if the address is outside the port's subnets.
func (n natRule) attractFromInside(r *engine.Run) {
	flows := n.flows(r)
	leaving := field.OutPort.Is(n.port.name).And(n.family().dst.Is(n.external))
	untranslated := match.And(leaving, field.InPort.Is(n.port.name), n.here())
	flows.add(stage.Resolve, 250, untranslated, action.Drop)
	flows.add(stage.Resolve, 240, leaving, field.EthDst.Set(n.externalMAC(r)), action.Next)
	flows.add(stage.LocalDNAT, 50, leaving.And(n.here()), register.ForOwnNAT.Set, register.SeparateZone.Set, action.Next)
}

func (n natRule) undoForReplies(r *engine.Run) {
	flows := n.flows(r)
	if n.snat {
		replies := n.inbound().And(n.here())
		flows.add(stage.UnSNAT, 100, replies.And(field.Loopback.Off), action.CommonSNAT.Known())
		flows.add(stage.UnSNAT, 100, match.And(replies, field.Loopback.On, field.UseSNATZone.On), action.SNAT.Known())
	}
	if n.dnat {
		flows.add(stage.UnDNAT, 100, n.outbound().And(n.here()), action.CommonDNAT.Known())
	}
}

// translateSourceOnGatewayPort leaves SeparateZone set only on packets that it
// does not translate. Of those that turn back in, these are the replies.
func (n natRule) translateSourceOnGatewayPort(flows flowWriter, priority int, packets match.Match) {
	flows.add(stage.SNAT, priority, packets.And(register.SeparateZone.Off), action.CommonSNAT.ToPorts(n.external, n.ports))
	flows.add(stage.SNAT, priority, packets.And(register.SeparateZone.On), register.SeparateZone.Clear, action.SNAT.ToPorts(n.external, n.ports))
}

// turnBackIn need not clear the registers: controllers have, between ingress and egress.
func turnBackIn(r *engine.Run, _ struct{}) {
	flows := portTranslators.flows(r)
	flows.add(stage.LocalDNAT, 40, match.IP.And(match.Symbol("ct_mark.natted")), register.SeparateZone.Set, action.Next)
	flows.add(stage.SNAT, unNATedPriority, discovery, action.Next)

	turn := func(zone action.Action) action.Action {
		return action.Clone(action.ClearTracking, field.InPort.Copy(field.OutPort), field.OutPort.Set(""),
			field.Flags.Set(0), field.Loopback.Set, zone, register.LoopedBack.Set, goTo(stage.RouterAdmit))
	}
	flows.add(stage.Loopback, 100, register.ForOwnNAT.On.And(register.SeparateZone.On), turn(field.UseSNATZone.Set))
	flows.add(stage.Loopback, 100, register.ForOwnNAT.On.And(register.SeparateZone.Off), turn(action.Action{}))
}

// shareOwnAddress lets all but pings be routed to the gateway port like packets
// for any other NAT address. What has this source may come back in on another
// chassis, on its way to a distributed rule there.
func (n natRule) shareOwnAddress(r *engine.Run) {
	flows, f := n.flows(r), n.family()
	flows.add(stage.Input, 86, register.ForRouter.On.And(f.dst.Is(n.external)), register.ForRouter.Clear, goTo(stage.Input))
	if n.snat && f == ipv4 && distributedNATRouters.Has(r, n.on) {
		flows.add(stage.Classify, 101, match.And(field.InPort.Is(n.port.name), f.src.Is(n.external), register.LoopedBack.Off),
			register.LoopedBack.Set, goTo(stage.Classify))
	}
}
