package northd

import (
	"net/netip"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// A router balances in its DNAT zone, on a chassis that sees the replies too: its
// own, or one that hosts a distributed gateway port.
var (
	balancingRouters = groupFor(ovsdb.UUID{}, "routers with VIPs")
	routersWithVIPs  = engine.NewSet[router](program, "routers with VIPs")

	routerSite = &balancingSite{
		check: stage.RouterAffinityCheck, balance: stage.DNAT, learn: stage.RouterAffinityLearn, deliver: stage.RouterDeliver,
		priority: aboveNAT + 110,
		vip:      map[*family]field.IP{ipv4: register.RouterVIP4, ipv6: register.RouterVIP6},
		backend:  map[*family]field.IP{ipv4: register.RouterBackend4, ipv6: register.RouterBackend6},
		vipPort:  register.RouterVIPPort, backendPort: register.RouterBackendPort,
		hadBackend: register.RouterHadBackend, remember: register.RouterRemember,
	}

	snatFlags = map[action.SNATMark]action.Action{
		action.SkipSNAT: field.SkipSNATForBalancer.Set, action.ForceSNAT: field.ForceSNATForBalancer.Set,
	}
	// portless matches what may belong to a connection without showing its ports.
	portless = map[*family]match.Match{
		ipv4: match.Or(match.Symbol("ip.is_frag"), field.ICMP4Type.Is(3, 11, 12)),
		ipv6: match.Or(match.Symbol("ip.is_frag"), field.ICMP6Type.Is(1, 2, 3, 4)),
	}
)

func init() {
	once.Each(continueBalanced)
	gatewayPorts.Each(balanceAtGatewayPort)
	vipEntries.Each(offerVIP)
}

// joinScope has even a router that cannot balance answer for the VIPs: that lets
// a client in a VIP's subnet send the packet that its switch then balances.
func (rt router) joinScope(r *engine.Run, sc scope) {
	switch rt.holds(r, sc.id); {
	case !rt.canTranslate(r):
		if !routersLend.Get(r, struct{}{}) {
			problems.Report(r, nb.LogicalRouterColumns.LoadBalancer.Column, rt.row,
				"router %q does not balance: that needs options:chassis or a distributed gateway port", rt.nb().Name(r))
		}
		return
	case !rt.isGateway(r):
		if sc.include(r, onDistributed, rt.datapath); distributedNATRouters.Has(r, rt) {
			sc.include(r, onDistributedNAT, rt.datapath)
		}
	case rt.forcesSNAT(r):
		sc.include(r, onForcingRouters, rt.datapath)
		rt.trackConnections(r)
	default:
		sc.include(r, onGateways, rt.datapath)
		rt.trackConnections(r)
	}
	routersWithVIPs.Add(r, rt)
	balancingRouters.include(r, rt.datapath)
}

func offerVIP(r *engine.Run, row nb.LoadBalancer, e vipEntry) {
	s, ok := readService(r, row, e)
	for _, sc := range scopesOf(r, row) {
		switch {
		case ok && !s.ip.IsVariable():
			offerAddress(r, sc.id, offer{ip: s.ip.Value, answer: s.answer, routed: s.addRoute, origin: row.UUID()})
		case ok && s.answer == answerEverywhere:
			holderAnswers.Add(r, sc.id, s.answer)
		}
	}
}

func (s service) balanceOnRouters(r *engine.Run, sc scope) {
	for _, kind := range []scopeKind{onGateways, onForcingRouters, onDistributed} {
		if flows, ok := sc.flows(r, kind, s.row); ok {
			s.balanceOn(r, flows, kind)
		}
	}
	if s.ip.IsVariable() && s.answer == answerEverywhere {
		s.answerForVariable(r, sc)
	}
}

// balanceOn tracks by address alone, to take in fragments and ICMP errors.
func (s service) balanceOn(r *engine.Run, flows flowWriter, kind scopeKind) {
	c, here := choice{service: s, site: routerSite, flows: flows}, match.All
	switch {
	case s.skipSNAT:
		c.mark = action.SkipSNAT
	case kind == onForcingRouters:
		c.mark = action.ForceSNAT
	}
	if c.prepare = snatFlags[c.mark]; s.affinity > 0 {
		c.prepare = action.Join(c.prepare, s.saveVIP(routerSite))
	}
	if kind == onDistributed {
		here = register.AtGateway.On
	}
	c.opening = match.And(here, match.New, match.Not(match.Related))
	flows.add(stage.Defragment, 100, here.And(s.family.dst.IsTerm(s.ip)), action.DNAT.Known())
	c.add(r)
	s.passRouterInput(flows)
}

// passRouterInput is for a VIP that is the router's own address, as any variable may be.
func (s service) passRouterInput(flows flowWriter) {
	packets := match.All
	if s.hasPort() {
		packets = match.Or(s.portField("dst").IsTerm(s.port), portless[s.family])
	}
	if !s.ip.IsVariable() {
		flows.passToNAT(s.ip.Value, packets)
		return
	}
	forIt := s.family.dst.IsTerm(s.ip)
	flows.add(stage.Input, 85, match.And(register.ForRouter.On, forIt, packets),
		register.ForRouter.Clear, register.ForTranslation.Set, goTo(stage.Input))
	flows.add(stage.Route, untranslatedPriority, register.ForTranslation.On.And(forIt), action.Drop)
}

func (s service) answerForVariable(r *engine.Run, sc scope) {
	request := field.ARPOp.Is(arpRequest).And(field.ARPTarget.IsTerm(s.ip))
	if s.family == ipv6 {
		request = match.NeighbourSolicitation.And(field.NDTarget.IsTerm(s.ip))
	}
	answeringRoutersOf(sc.id).flows(r).because(s.row.UUID()).add(stage.Classify, 88, request, register.AskedFor.Set, action.Next)
	askingSwitchesOf(sc.id).flows(r).because(s.row.UUID()).add(stage.Forward, 79, match.Multicast.And(request), sendTo(floodAll.name))
}

// continueBalanced treats a connection's later packets, and ICMP errors about it, as its first was treated.
// Until there is a reply those packets are still new, yet the userspace datapath has translated them already.
func continueBalanced(r *engine.Run, _ struct{}) {
	flows := balancingRouters.flows(r)
	later := match.Not(match.Related).And(field.Balanced.On)
	related := match.And(match.Related, match.Not(match.Established), field.Balanced.On)
	for _, c := range []struct {
		priority int
		marked   match.Match
		flag     action.Action
	}{
		{aboveNAT + 50, match.All, action.Action{}},
		{aboveNAT + 60, field.ForceSNATMark.On, field.ForceSNATForBalancer.Set},
		{aboveNAT + 70, field.SkipSNATMark.On, field.SkipSNATForBalancer.Set},
	} {
		flows.add(stage.DNAT, c.priority, later.And(c.marked), c.flag, action.Next)
		flows.add(stage.DNAT, c.priority, related.And(c.marked), c.flag, action.CommitNAT)
	}
	flows.add(stage.SNAT, aboveNAT+120, field.SkipSNATForBalancer.On, action.Next)
}

// balanceAtGatewayPort keeps the port's name out of the flows of VIPs, which can
// then be shared. It undoes translation for whatever leaves, so that connections
// to a backend that has been removed can finish.
func balanceAtGatewayPort(r *engine.Run, rt router, p routerPort) {
	if !routersWithVIPs.Has(r, rt) {
		return
	}
	flows, here, leaving := p.flows(r), p.resident(r), field.OutPort.Is(p.name)
	flows.add(stage.Defragment, 200, here.And(register.AtGateway.Off), register.AtGateway.Set, goTo(stage.Defragment))
	flows.add(stage.UnDNAT, 41, match.And(leaving, here, match.Or(match.ND, match.RouterDiscovery)), action.Next)
	flows.add(stage.UnDNAT, 40, match.And(leaving, here, match.IP), action.CommonDNAT.Known())
	if !distributedNATRouters.Has(r, rt) {
		return
	}
	reply, redirect := leaving.And(register.FromBackend.On), action.Join(field.OutPort.Set(p.redirectName()), action.Next)
	flows.add(stage.Redirect, 200, reply, redirect)
	if p.redirectsBridged(r) {
		flows.add(stage.Redirect, 210, reply.And(match.Not(here)), field.EthDst.Set(p.station(r).MAC), redirect)
	}
}

// markReplies brings a backend's replies to the gateway chassis, even if its other packets leave from its own.
func (s service) markReplies(r *engine.Run, sc scope, backends []netip.AddrPort) {
	if len(backends) == 0 {
		return
	}
	flows, ok := sc.flows(r, onDistributedNAT, s.row)
	for i := 0; ok && i < len(backends); i++ {
		flows.add(stage.RouterAffinityLearn, 50, isAt(backends[i], s.family.src, s.portField("src")), register.FromBackend.Set, action.Next)
	}
}
