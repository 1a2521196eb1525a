package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
)

// A switch balances a connection where it enters, in the zone of the client's port.
var (
	balancingSwitches = groupFor(ovsdb.UUID{}, "switches with VIPs")

	switchSite = &balancingSite{
		check: stage.AffinityCheck, balance: stage.Balance, learn: stage.AffinityLearn, deliver: stage.Deliver, priority: 110,
		vip:     map[*family]field.IP{ipv4: register.SwitchVIP4, ipv6: register.SwitchVIP6},
		backend: map[*family]field.IP{ipv4: register.SwitchBackend4, ipv6: register.SwitchBackend6},
		vipPort: register.SwitchVIPPort, backendPort: register.SwitchBackendPort,
		hadBackend: register.SwitchHadBackend, remember: register.SwitchRemember,
	}
)

const trackedByBalancers = 101

func init() {
	once.Each(translateOnSwitches)
	once.Each(turnBackHairpins)
}

func (s logicalSwitch) joinScope(r *engine.Run, sc scope) {
	sc.include(r, onSwitches, s.datapath)
	balancingSwitches.include(r, s.datapath)
	trackSwitch(r, s)
}

// translateOnSwitches takes the place of plain tracking, since any packet may be a backend's reply.
func translateOnSwitches(r *engine.Run, _ struct{}) {
	flows := balancingSwitches.flows(r)
	flows.add(stage.TrackIn, trackedByBalancers, match.IP, action.TrackBalanced)
	flows.add(stage.TrackOut, trackedByBalancers, match.IP, action.TrackBalanced)
}

// balanceOnSwitches saves the VIP of every packet for the hairpin check. One flow
// could copy any destination, but the datapath would then cache each connection on its own.
func (s service) balanceOnSwitches(r *engine.Run, sc scope) {
	if flows, ok := sc.flows(r, onSwitches, s.row); ok {
		save := s.saveVIP(switchSite)
		flows.add(stage.TrackIn, trackedByBalancers+1+s.rank(), s.forVIP(), save, action.TrackBalanced)
		choice{service: s, site: switchSite, flows: flows, opening: match.New, prepare: save}.add(r)
	}
}

// turnBackHairpins handles a backend that is balanced to itself. It gets the
// packet from another source address, so that its reply passes the switch too.
func turnBackHairpins(r *engine.Run, _ struct{}) {
	flows, there, back := balancingSwitches.flows(r), register.ToItself, register.ReplyToItself
	flows.add(stage.HairpinCheck, 100, match.IP.And(field.Tracked.On), action.CheckHairpin(there), action.CheckHairpinReply(back), action.Next)
	flows.add(stage.HairpinNAT, 110, match.And(there.On, match.IP, match.New), action.HairpinSNAT, action.Next)
	flows.add(stage.HairpinNAT, 100, match.Or(there.On, back.On), action.SNAT.Known())
	flows.add(stage.Hairpin, 100, match.Or(there.On, back.On), field.EthDst.Swap(field.EthSrc), sendBack)
}
