package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A switch keeps requests away from the routers that they are not for. Each
// router that gets a copy runs its whole pipeline, and a few hundred would use
// up the lookups that Open vSwitch allows one packet.

// sparingSwitches do not ask their routers for addresses that none is known to own.
var sparingSwitches = groupFor(ovsdb.UUID{}, "switches that spare routers")

func init() {
	attachments.Each(steerRouterRequests)
	switches.Each(listSparingSwitch)
	once.Each(spareRouters)
}

func steerRouterRequests(r *engine.Run, _ logicalSwitch, a attachment) {
	flows, station := a.switchPort.flows(r), a.routerPort.station(r)
	for _, ip := range station.IPs {
		flows.steerRequestsFor(ip.Addr(), a.switchPort)
	}
	flows.keepRequestsFromRouters(station.MAC)
}

// steerRequestsFor floods the requests for ip to the hosts and to one router only.
func (w flowWriter) steerRequestsFor(ip netip.Addr, to switchPort) {
	w.add(stage.Forward, 80, match.Multicast.And(asksFor(ip)), action.Clone(sendTo(to.name)), sendTo(floodHosts.name))
}

// keepRequestsFromRouters floods a router's other requests, sent from mac, to the hosts only.
func (w flowWriter) keepRequestsFromRouters(mac address.MAC) {
	anyRequest := match.Or(field.ARPOp.Is(arpRequest), field.RARPOp.Is(rarpRequest), match.NeighbourSolicitation)
	w.add(stage.Forward, 75, match.And(match.Multicast, field.EthSrc.Is(mac), anyRequest), sendTo(floodHosts.name))
}

func listSparingSwitch(r *engine.Run, s logicalSwitch) {
	if !boolOption(r, nb.LogicalSwitchColumns.OtherConfig, s.nb(), "broadcast-arps-to-all-routers", true) {
		sparingSwitches.include(r, s.datapath)
	}
}

func spareRouters(r *engine.Run, _ struct{}) {
	request := match.Or(field.ARPOp.Is(arpRequest), match.NeighbourSolicitation)
	sparingSwitches.flows(r).add(stage.Forward, 73, match.Multicast.And(request), sendTo(floodHosts.name))
}
