package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

// An external port is a machine on a bridged switch's physical network. Every
// chassis hears it, and only the active one of its HA group may serve it.
var externalPorts = engine.NewIndex[logicalSwitch, switchPort](program, "external ports")

func init() {
	externalPorts.Each(recogniseExternalPort)
	attachments.Each(leaveToServingChassis)
	describeBinding(describeExternalPort)
}

func describeExternalPort(r *engine.Run, p switchPort, b *bindingDraft) {
	if p.is(r, externalPort) {
		b.set(portColumns.HAChassisGroup.To(useHAGroup(r, p.row.HAChassisGroup(r))))
	} else if !p.row.HAChassisGroup(r).IsZero() {
		problems.Report(r, switchPortColumns.HAChassisGroup.Column, p.row.UUID(), "the HA group of port %q is ignored: its type is not external", p.name)
	}
}

func recogniseExternalPort(r *engine.Run, s logicalSwitch, p switchPort) {
	if !s.bridged(r) {
		problems.Report(r, switchPortColumns.Type.Column, p.row.UUID(), "external port %q cannot be reached: its switch has no localnet port", p.name)
		return
	}
	for _, station := range p.addresses(r).stations {
		sends := s.fromLocalnet(r).And(field.EthSrc.Is(station.MAC))
		if !p.enabled(r) {
			p.flows(r).add(stage.Admit, 100, sends, action.Drop)
			p.flows(r).add(stage.Forward, 50, field.EthDst.Is(station.MAC), action.Drop)
		}
		p.flows(r).add(stage.ExternalPort, 100, sends.And(match.Not(match.Resident(p.name))), register.ServedElsewhere.Set, action.Next)
	}
}

// leaveToServingChassis keeps all but one copy of a distributed router from
// answering an external port. A router port with a home has only one anyway.
func leaveToServingChassis(r *engine.Run, s logicalSwitch, a attachment) {
	if !externalPorts.Any(r, s) || a.home(r) != match.All {
		return
	}
	station := a.routerPort.station(r)
	forRouter := []match.Match{field.EthDst.Is(station.MAC)}
	for _, ip := range station.IPs {
		forRouter = append(forRouter, asksFor(ip.Addr()))
	}
	a.switchPort.flows(r).add(stage.Forward, 105, register.ServedElsewhere.On.And(match.Or(forRouter...)), action.Drop)
}
