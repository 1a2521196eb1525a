package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

func init() {
	once.Each(floodMulticast)
	switches.Each(floodUnknownUnicast)
	switchPorts.Each(forwardUnicast)
	switchPorts.Each(joinFlooding)
}

// sendTo outputs to a port or multicast group.
func sendTo(name string) action.Action { return action.Join(field.OutPort.Set(name), action.Output) }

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
		p.flows(r).add(stage.Forward, 50, field.EthDst.Is(s.MAC).And(p.routerHere(r)), deliver)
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
