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
	"ovngo/ovsdb"
)

// Routers take packets for more addresses than their ports have: VIPs, and those
// of NAT rules. A holder is the row through which a router gets such addresses:
// a balancer, a group of them, or the router itself. Addresses and routers are
// each listed once for a holder, and meet only where a port needs a flow of its own.
type offer struct {
	ip     netip.Addr
	answer answerScope
	// routed gives neighbouring routers a route to the address.
	routed bool
	origin ovsdb.UUID
}

// answerScope says on which ports a router answers ARP and ND for an address.
type answerScope uint8

const (
	answerNowhere answerScope = iota
	answerInSubnet
	answerEverywhere
)

type heldSubnet struct {
	holder ovsdb.UUID
	prefix netip.Prefix
}

var (
	holdings      = engine.NewIndex[router, ovsdb.UUID](program, "holders by router")
	offers        = engine.NewIndex[ovsdb.UUID, offer](program, "offered addresses")
	holderAnswers = engine.NewIndex[ovsdb.UUID, answerScope](program, "answers by holder")

	answeredHoldings   = engine.NewIndex[router, ovsdb.UUID](program, "holders with answered addresses")
	answeringRouters   = engine.NewSet[router](program, "routers that answer on every port")
	portsOfTranslators = engine.NewIndex[router, routerPort](program, "ports of routers with holders")
	heldSubnetSizes    = engine.NewIndex[ovsdb.UUID, int](program, "prefix lengths by holder")
	heldSubnetPorts    = engine.NewIndex[heldSubnet, routerPort](program, "ports by holder and subnet")
	heldSubnetOffers   = engine.NewIndex[heldSubnet, offer](program, "offers by holder and subnet")
)

func init() {
	offers.Each(placeOffer)
	holdings.Each(listAnsweredHolding)
	routerPorts.Each(listPortOfTranslator)
	engine.Join(answeredHoldings, portsOfTranslators, listHeldSubnets)
	engine.Join(heldSubnetPorts, heldSubnetOffers, answerInOwnSubnet)
	portsOfTranslators.Each(answerWhatWasAsked)
}

// holds gives the router the addresses that are offered through holder.
func (rt router) holds(r *engine.Run, holder ovsdb.UUID) { holdings.Add(r, rt, holder) }

// offerAddress gives an address to the routers that hold holder.
func offerAddress(r *engine.Run, holder ovsdb.UUID, o offer) {
	offers.Add(r, holder, o)
	if o.answer != answerNowhere {
		holderAnswers.Add(r, holder, o.answer)
	}
}

func answeringRoutersOf(holder ovsdb.UUID) group { return groupFor(holder, "answering routers") }
func askingSwitchesOf(holder ovsdb.UUID) group   { return groupFor(holder, "asking switches") }

// placeOffer floods a request for an address outside the routers' subnets, even
// on a switch that keeps other requests from its routers.
func placeOffer(r *engine.Run, holder ovsdb.UUID, o offer) {
	if o.answer == answerNowhere {
		return
	}
	for bits := range heldSubnetSizes.All(r, holder) {
		if prefix, err := o.ip.Prefix(bits); err == nil {
			heldSubnetOffers.Add(r, heldSubnet{holder, prefix}, o)
		}
	}
	if o.answer == answerEverywhere {
		request := asksFor(o.ip)
		answeringRoutersOf(holder).flows(r).because(o.origin).add(stage.Classify, 86, request, register.AskedFor.Set, action.Next)
		askingSwitchesOf(holder).flows(r).because(o.origin).add(stage.Forward, 79, match.Multicast.And(request), sendTo(floodAll.name))
	}
}

func listAnsweredHolding(r *engine.Run, rt router, holder ovsdb.UUID) {
	if holderAnswers.Any(r, holder) {
		answeredHoldings.Add(r, rt, holder)
	}
	if holderAnswers.Has(r, holder, answerEverywhere) {
		answeringRoutersOf(holder).include(r, rt.datapath)
		answeringRouters.Add(r, rt)
	}
}

func listPortOfTranslator(r *engine.Run, p routerPort) {
	if holdings.Any(r, p.on) {
		portsOfTranslators.Add(r, p.on, p)
	}
}

func listHeldSubnets(r *engine.Run, _ router, holder ovsdb.UUID, p routerPort) {
	for _, network := range p.station(r).IPs {
		if !network.Addr().Is6() || !network.Addr().IsLinkLocalUnicast() {
			heldSubnetSizes.Add(r, holder, network.Bits())
			heldSubnetPorts.Add(r, heldSubnet{holder, network.Masked()}, p)
		}
	}
	if a, ok := p.attachment(r); ok && holderAnswers.Has(r, holder, answerEverywhere) {
		askingSwitchesOf(holder).include(r, a.switchPort.on.datapath)
	}
}

func answerInOwnSubnet(r *engine.Run, _ heldSubnet, p routerPort, o offer) {
	if o.answer == answerInSubnet {
		p.answerFor(r, o.origin, o.ip, p.station(r).MAC, p.speaksHere(r))
	}
	p.attractRequests(r, o.origin, o.ip)
}

// answerFor says that ip is at mac, on the chassis where a condition holds.
func (p routerPort) answerFor(r *engine.Run, origin ovsdb.UUID, ip netip.Addr, mac address.MAC, where match.Match) {
	flows, request := p.flows(r).because(origin).onlyAt(p.name), match.And(field.InPort.Is(p.name), asksFor(ip), where)
	if ip.Is4() {
		flows.add(stage.Classify, 87, request, answer(ip, mac, false))
	} else {
		flows.punt("nd-na", stage.Classify, 87, request, answer(ip, mac, false))
	}
}

// attractRequests has the port's switch send it the requests for an address,
// including those of other routers.
func (p routerPort) attractRequests(r *engine.Run, origin ovsdb.UUID, ip netip.Addr) {
	if a, ok := p.attachment(r); ok && !p.has(r, ip) {
		a.switchPort.flows(r).because(origin).steerRequestsFor(ip, a.switchPort)
	}
}

// answerWhatWasAsked takes the address from the request, so one flow serves them all.
func answerWhatWasAsked(r *engine.Run, rt router, p routerPort) {
	if !answeringRouters.Has(r, rt) {
		return
	}
	flows, mac := p.flows(r).onlyAt(p.name), p.station(r).MAC
	asked := match.And(register.AskedFor.On, field.InPort.Is(p.name), p.speaksHere(r))
	flows.add(stage.Input, 201, asked.And(match.ARP), replyARP(mac, field.ARPTarget.Swap(field.ARPSender)))
	flows.punt("nd-na", stage.Input, 201, asked.And(match.NeighbourSolicitation),
		action.Advertise(false, field.EthSrc.Set(mac), field.IP6Src.Copy(field.NDTarget), field.NDTargetMAC.Set(mac), sendBack))
	rt.flows(r).add(stage.Input, 200, register.AskedFor.On, action.Drop)
}
