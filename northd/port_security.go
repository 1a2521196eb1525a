package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
)

func init() {
	once.Each(checkPortSecurity)
	switchPorts.Each(validatePortSecurity)
	switchPorts.Each(silenceDisabledPort)
}

// checkPortSecurity calls on the tables that each controller builds from
// Port_Binding.port_security. Every port may receive multicast.
func checkPortSecurity(r *engine.Run, _ struct{}) {
	flows, denied := allSwitches.flows(r), register.PortSecurityDenied
	flows.add(stage.Admit, 100, match.MulticastSource, action.Drop)
	flows.add(stage.Admit, 50, match.All, action.CheckInPortSecurity(denied), action.Next)
	flows.add(stage.PortSecurityIn, 50, denied.On, action.Drop)

	flows.add(stage.PortSecurityOut, 100, match.Multicast, action.Output)
	flows.add(stage.PortSecurityOut, 50, match.All, action.CheckOutPortSecurity(denied), action.Next)
	flows.add(stage.Deliver, 50, denied.On, action.Drop)
}

func validatePortSecurity(r *engine.Run, p switchPort) {
	for text := range p.row.PortSecurity(r).All() {
		if _, _, err := address.ParseStation(text); err != nil {
			problems.Report(r, switchPortColumns.PortSecurity.Column, p.row.UUID(), "entry %q of port %q: %v", text, p.name, err)
		}
	}
}

// silenceDisabledPort drops all that a disabled port sends or would receive.
func silenceDisabledPort(r *engine.Run, p switchPort) {
	if !p.enabled(r) {
		flows := p.flows(r).onlyAt(p.name)
		flows.add(stage.Admit, 100, field.InPort.Is(p.name), action.Drop)
		flows.add(stage.TrackOut, 65535, field.OutPort.Is(p.name), action.Drop)
	}
}
