package northd

import (
	"slices"

	"ovngo/internal/engine"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
)

// A vtep port stands for one logical switch of a VTEP gateway, to which
// ovn-controller-vtep binds it. Each chassis that gets a copy of one of the
// gateway's frames runs the ingress pipeline for it.
const physicalSwitchOption, vtepSwitchOption = "vtep-physical-switch", "vtep-logical-switch"

// A vtepClaim is something that a gateway can give to one port only: one of its
// logical switches, or the VXLAN key of one of ours.
type vtepClaim struct {
	gateway, theirs string
	ours            logicalSwitch
}

var (
	vtepPorts  = engine.NewIndex[logicalSwitch, switchPort](program, "vtep ports")
	vtepClaims = engine.NewIndex[vtepClaim, switchPort](program, "claims of vtep ports")
)

func init() {
	vtepPorts.Each(forwardFromVTEP)
	vtepPorts.Each(checkVTEPPort)
	vtepClaims.Each(checkVTEPClaim)
	engine.Join(vtepPorts, attachments, serveVTEPAtGateway)
}

// forwardFromVTEP skips what must happen once for a frame: tracking, balancing and answering.
func forwardFromVTEP(r *engine.Run, _ logicalSwitch, p switchPort) {
	p.flows(r).onlyAt(p.name).add(stage.TrackIn, bypassingACLs+1, field.InPort.Is(p.name), stage.Forward.Jump())
}

// serveVTEPAtGateway lets the switch answer on the one chassis that the gateway sends a router's frames to.
func serveVTEPAtGateway(r *engine.Run, _ logicalSwitch, p switchPort, a attachment) {
	switch rp := a.routerPort; {
	case rp.isGateway(r):
		p.flows(r).onlyAt(p.name).add(stage.TrackIn, bypassingACLs+2, field.InPort.Is(p.name).And(rp.resident(r)), stage.NeighbourReply.Jump())
	case !rp.on.isGateway(r):
		problems.Report(r, routerPortColumns.GatewayChassis.Column, rp.row.UUID(),
			"every chassis of the switch routes its own copy of what vtep port %q sends to port %q: give that a gateway chassis", p.name, rp.name)
	}
}

func checkVTEPPort(r *engine.Run, s logicalSwitch, p switchPort) {
	if p.row.PortSecurity(r).Len() > 0 {
		problems.Report(r, switchPortColumns.PortSecurity.Column, p.row.UUID(), "the port security of port %q has no effect: its type is vtep", p.name)
	}
	if p.row.Addresses(r).Len() == 0 {
		problems.Report(r, switchPortColumns.Addresses.Column, p.row.UUID(), "vtep port %q gets no unicast frames: give it the address unknown", p.name)
	}
	gateway, theirs := p.requiredOption(r, physicalSwitchOption), p.requiredOption(r, vtepSwitchOption)
	if gateway == "" || theirs == "" {
		return
	}
	vtepClaims.Add(r, vtepClaim{gateway: gateway, theirs: theirs}, p)
	vtepClaims.Add(r, vtepClaim{gateway: gateway, ours: s}, p)
	switch chassis, _ := candidatesNamed.Only(r, gateway); {
	case !hasFlag(r, chassis, vtepFlag):
		p.reportOption(r, physicalSwitchOption, "ovn-controller-vtep has registered no gateway %q", gateway)
	case !slices.Contains(chassis.VTEPLogicalSwitches(r).Slice(), theirs):
		p.reportOption(r, vtepSwitchOption, "no port of gateway %q is bound to a logical switch %q", gateway, theirs)
	}
}

func checkVTEPClaim(r *engine.Run, claim vtepClaim, p switchPort) {
	switch _, sole := vtepClaims.Only(r, claim); {
	case sole:
	case claim.theirs != "":
		p.reportOption(r, vtepSwitchOption, "another port has %q of gateway %q too, and only one can be bound", claim.theirs, claim.gateway)
	default:
		p.reportOption(r, physicalSwitchOption, "the switch has another port on gateway %q, and their frames cannot be told apart", claim.gateway)
	}
}
