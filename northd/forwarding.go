package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// routerHomes gives the condition that holds on the one chassis where a router
// port takes frames from a bridged switch. Other ports have none.
var routerHomes = engine.NewIndex[switchPort, match.Match](program, "homes of router ports")

func init() {
	once.Each(floodMulticast)
	switches.Each(floodUnknownUnicast)
	switchPorts.Each(forwardUnicast)
	switchPorts.Each(joinFlooding)
}

// sendTo outputs to a port or multicast group.
func sendTo(name string) action.Action { return action.Join(field.OutPort.Set(name), action.Output) }

// atHome holds on the chassis where a port takes frames.
func (p switchPort) atHome(r *engine.Run) match.Match {
	if !p.isRouter(r) {
		return match.All
	}
	return match.And(routerHomes.Sorted(r, p, func(a, b match.Match) int { return strings.Compare(a.String(), b.String()) })...)
}

// carriesFrames leaves out the ports whose frames pass through other ports.
func (p switchPort) carriesFrames(r *engine.Run) bool { return !p.is(r, externalPort, virtualPort) }

// forwardUnicast sends a frame to the port that has its destination.
func forwardUnicast(r *engine.Run, p switchPort) {
	if !p.carriesFrames(r) {
		return
	}
	deliver := sendTo(p.name)
	if !p.enabled(r) {
		deliver = action.Drop
	}
	for _, s := range p.addresses(r).stations {
		p.flows(r).add(stage.Forward, 50, field.EthDst.Is(s.MAC).And(p.atHome(r)), deliver)
	}
}

func floodMulticast(r *engine.Run, _ struct{}) {
	allSwitches.flows(r).add(stage.Forward, 70, match.Multicast, sendTo(floodAll.name))
}

func floodUnknownUnicast(r *engine.Run, s logicalSwitch) {
	if floodUnknown.hasPorts(r, s) {
		s.flows(r).add(stage.Forward, 1, match.All, sendTo(floodUnknown.name))
	}
}

func joinFlooding(r *engine.Run, p switchPort) {
	if !p.enabled(r) || !p.carriesFrames(r) {
		return
	}
	floodAll.include(r, p)
	if !p.isRouter(r) {
		floodHosts.include(r, p)
	}
	if p.addresses(r).unknown {
		floodUnknown.include(r, p)
	}
}
