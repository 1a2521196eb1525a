package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// addressOwners gives the routers that have an address on one of their ports, link-local ones aside.
var addressOwners = engine.NewIndex[netip.Addr, router](program, "routers by address")

func init() { routerPorts.Each(ownAddresses) }

// receives matches what comes in by the port, on a chassis that speaks for it.
func (p routerPort) receives(r *engine.Run) match.Match {
	return field.InPort.Is(p.name).And(p.speaksHere(r))
}

// ownAddresses answers ARP and ND for a port's addresses, marks packets for
// them, and drops IPv4 packets that claim to come from them.
func ownAddresses(r *engine.Run, p routerPort) {
	flows, station, received := p.flows(r), p.station(r), p.receives(r)
	for _, network := range station.IPs {
		ip := network.Addr()
		request, reply := received.And(asksFor(ip)), answer(ip, station.MAC, true)
		if ip.Is4() {
			flows.onlyAt(p.name).add(stage.Classify, 90, request.And(field.Within(field.ARPSender, network)), reply)
			flows.add(stage.Classify, 100, forgedFrom(network), action.Drop)
		} else {
			flows.onlyAt(p.name).punt("nd-na", stage.Classify, 90, request, reply)
		}
		flows.add(stage.Classify, 50, familyOf(ip).dst.Is(ip), register.ForRouter.Set, action.Next)
		if network != station.MAC.LinkLocal() {
			addressOwners.Add(r, ip, p.on)
		}
	}
}

func forgedFrom(network netip.Prefix) match.Match {
	forged := []netip.Addr{network.Addr()}
	if broadcast, ok := address.DirectedBroadcast(network); ok {
		forged = append(forged, broadcast)
	}
	return field.IP4Src.Is(forged...).And(register.LoopedBack.Off)
}

// passToNAT lets some of the packets for an address go on to be translated, on
// those of the writer's routers that have the address as their own. The router
// still answers pings to it, and drops what no translation takes. Running the
// stage again leaves such a packet to the checks on any that is forwarded.
func (w flowWriter) passToNAT(ip netip.Addr, packets match.Match) {
	if w.run == nil || !addressOwners.Any(w.run, ip) {
		return
	}
	forIt := familyOf(ip).dst.Is(ip)
	w.add(stage.Input, 85, match.And(register.ForRouter.On, forIt, packets),
		register.ForRouter.Clear, register.ForTranslation.Set, goTo(stage.Input))
	w.add(stage.Route, untranslatedPriority, register.ForTranslation.On.And(forIt), action.Drop)
}

// goTo continues in any stage of a router's ingress pipeline.
func goTo(s *stage.Stage) action.Action { return action.GoToIngress(s.Table) }
