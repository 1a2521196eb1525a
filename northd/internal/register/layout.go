package register

import "ovngo/northd/internal/stage"

// Switches.
var (
	PortSecurityDenied = flag(0, 15, "Port security forbids the packet.", stage.Span(stage.Admit, stage.PortSecurityIn), stage.Span(stage.PortSecurityOut, stage.Deliver))
)
