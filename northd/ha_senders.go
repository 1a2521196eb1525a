package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/schema/sb"
)

// A chassis that sends to a distributed gateway port must know which member of
// its HA group is alive. It runs BFD with them if ref_chassis lists it.
//
//	group ◀── routers that lead to its port ◀── their switches ◀── chassis with a port there
//
// Only the first step is a search. It passes over switches with one router, so
// a new port, switch or chassis does not repeat it.
var (
	haSenders = reconcile.OwnRefs(haGroupRows, haGroupColumns.RefChassis)

	// An entrance is a port by which any chassis can hand a packet to a router.
	switchEntrances = engine.NewIndex[router, logicalSwitch](program, "switches that enter a router")
	sharedEntrances = engine.NewIndex[router, logicalSwitch](program, "shared switches that enter a router")
	peerEntrances   = engine.NewIndex[router, router](program, "peers that enter a router")
	sharedSwitches  = engine.NewMemo(program, hasSeveralRouters)

	failoverGroups   = engine.NewIndex[router, sb.HAChassisGroup](program, "HA groups of several chassis")
	groupsByRouter   = engine.NewIndex[router, sb.HAChassisGroup](program, "HA groups that a router leads to")
	groupsByDatapath = engine.NewIndex[sb.DatapathBinding, sb.HAChassisGroup](program, "HA groups that a datapath leads to")
	boundPorts       = engine.Referrers(program, portColumns.Chassis)
	datapathChassis  = engine.NewIndex[sb.DatapathBinding, sb.Chassis](program, "chassis by datapath")
)

func init() {
	routerPorts.Each(listEntrance)
	gatewayPorts.Each(listFailoverGroup)
	failoverGroups.Each(findSendingRouters)
	engine.Join(groupsByRouter, switchEntrances, listSendingSwitch)
	boundPorts.Each(listDatapathChassis)
	engine.Join(groupsByDatapath, datapathChassis, referToSender)
}

func hasSeveralRouters(r *engine.Run, s logicalSwitch) bool {
	_, one := attachments.Only(r, s)
	return !one
}

func listEntrance(r *engine.Run, p routerPort) {
	if p.on.isGateway(r) || p.isGateway(r) {
		return
	}
	if peer, ok := p.peerRouterPort(r); ok {
		peerEntrances.Add(r, p.on, peer.on)
	} else if a, ok := p.attachment(r); ok {
		switchEntrances.Add(r, p.on, a.switchPort.on)
		if sharedSwitches.Get(r, a.switchPort.on) {
			sharedEntrances.Add(r, p.on, a.switchPort.on)
		}
	}
}

func listFailoverGroup(r *engine.Run, rt router, p routerPort) {
	group := p.haGroup(r)
	if _, one := haCandidates.Only(r, group); !one && haCandidates.Any(r, group) {
		failoverGroups.Add(r, rt, group)
	}
}

// findSendingRouters includes each router's own datapath, for the chassis that
// host a gateway router or another distributed gateway port.
func findSendingRouters(r *engine.Run, start router, group sb.HAChassisGroup) {
	seen, queue := map[datapath]bool{start.datapath: true}, []router{start}
	visit := func(rt router) {
		if !seen[rt.datapath] {
			seen[rt.datapath], queue = true, append(queue, rt)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		rt := queue[0]
		groupsByRouter.Add(r, rt, group)
		groupsByDatapath.Add(r, rt.binding, group)
		for peer := range peerEntrances.All(r, rt) {
			visit(peer)
		}
		for s := range sharedEntrances.All(r, rt) {
			if seen[s.datapath] {
				continue
			}
			seen[s.datapath] = true
			for a := range attachments.All(r, s) {
				visit(a.routerPort.on)
			}
		}
	}
}

func listSendingSwitch(r *engine.Run, _ router, group sb.HAChassisGroup, s logicalSwitch) {
	groupsByDatapath.Add(r, s.binding, group)
}

func listDatapathChassis(r *engine.Run, c sb.Chassis, b sb.PortBinding) {
	datapathChassis.Add(r, b.Datapath(r), c)
}

// referToSender leaves out the members, which watch each other anyway, so that
// a failover does not change the row.
func referToSender(r *engine.Run, _ sb.DatapathBinding, group sb.HAChassisGroup, c sb.Chassis) {
	if !haCandidates.Has(r, group, c.Name(r)) && runsFlows(r, c) {
		haSenders.Add(r, group, c)
	}
}
