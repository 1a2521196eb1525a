package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
)

// localnets gives the names of a switch's localnet ports: one for each segment of its physical network.
var localnets = engine.NewIndex[logicalSwitch, string](program, "localnet ports")

// tagKinds gives each spelling of options:ethtype the one that every controller knows.
var tagKinds = map[string]string{"802.11q": "802.11q", "802.1q": "802.11q", "802.11ad": "802.11ad", "802.1ad": "802.11ad"}

func init() {
	describeBinding(describePhysicalPort)
	describeBinding(describeAnnouncements)
}

// bridged reports whether a switch has a localnet port.
func (s logicalSwitch) bridged(r *engine.Run) bool { return localnets.Any(r, s) }

// fromLocalnet matches what enters a bridged switch from its physical network.
func (s logicalSwitch) fromLocalnet(r *engine.Run) match.Match {
	return field.InPort.Is(localnets.Sorted(r, s, strings.Compare)...)
}

// describePhysicalPort checks what chassis need to join a port to a physical network.
func describePhysicalPort(r *engine.Run, p switchPort, b *bindingDraft) {
	if p.is(r, localnetPort, l2gatewayPort) {
		p.requiredOption(r, "network_name")
		describeTagKind(r, p, b)
	}
	if p.is(r, l2gatewayPort) {
		p.requiredOption(r, "l2gateway-chassis")
	}
}

func describeTagKind(r *engine.Run, p switchPort, b *bindingDraft) {
	text := p.row.Options(r).Get("ethtype")
	kind, known := tagKinds[strings.ToLower(text)]
	if text != "" && !known {
		p.reportOption(r, "ethtype", "%q is not 802.1q or 802.1ad, so 802.1q is used", text)
		kind = tagKinds["802.1q"]
	}
	b.setOption("ethtype", kind)
}

// describeAnnouncements passes on disable_garp_rarp, since a guest's chassis announces it unasked.
func describeAnnouncements(r *engine.Run, p switchPort, b *bindingDraft) {
	const key = "disable_garp_rarp"
	if p.isRouter(r) || !boolOption(r, switchPortColumns.Options, p.row, key, false) {
		return
	}
	b.setOption(key, "true")
	if p.chassisLacks(r, laterSettings) && p.on.bridged(r) {
		p.reportOption(r, key, "chassis %q does not run ovngo, and may announce the port all the same", p.binding.Chassis(r).Name(r))
	}
}

// home holds on the one chassis where a router port answers its physical
// network. For a port that answers on every chassis it is match.All.
func (a attachment) home(r *engine.Run) match.Match {
	if a.routerPort.on.isGateway(r) {
		return match.Resident(a.switchPort.name)
	}
	return a.routerPort.speaksHere(r)
}
