package northd

import (
	"net/netip"
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// A virtual port is an IP address that moves among its parents. The chassis
// that sees a parent announce the address writes that parent in the binding.
var virtualPorts = engine.NewSet[switchPort](program, "virtual ports")

func init() { virtualPorts.Each(followVirtualPort) }

func followVirtualPort(r *engine.Run, p switchPort) {
	ip, ok := p.virtualIP(r)
	parents := p.virtualParents(r)
	if !ok {
		return
	}
	holder, _ := p.binding.VirtualParent(r)
	if p.binding.Chassis(r).IsZero() {
		holder = ""
	}
	for _, parent := range parents {
		p.flows(r).onlyAt(parent.name).add(stage.NeighbourReply, 105, field.InPort.Is(parent.name).And(announces(ip)),
			action.BindVirtual(p.name, field.InPort), action.Next)
	}
	if i := slices.IndexFunc(parents, func(parent switchPort) bool { return parent.name == holder }); i >= 0 {
		leadToParent(r, p, ip, parents[i])
	} else {
		// With no MAC a router asks, whatever it has learnt, and the answer binds the port.
		hostNeighbours.Add(r, p.on, neighbour{ip: ip, row: p.row.UUID()})
	}
}

// leadToParent sends what is meant for a virtual port to the parent that has it.
func leadToParent(r *engine.Run, p switchPort, ip netip.Addr, parent switchPort) {
	if stations := parent.addresses(r).stations; len(stations) > 0 {
		hostNeighbours.Add(r, p.on, neighbour{ip: ip, mac: stations[0].MAC, row: p.row.UUID()})
	}
	for _, s := range p.addresses(r).stations {
		p.flows(r).add(stage.Forward, 45, field.EthDst.Is(s.MAC), sendTo(parent.name))
	}
}

// announces matches what only the holder of ip sends. A solicitation counts if
// it checks for duplicates or comes from ip, but not if it merely asks for ip.
func announces(ip netip.Addr) match.Match {
	if ip.Is4() {
		return field.ARPSender.Is(ip).And(match.Or(asksFor(ip), field.ARPOp.Is(arpReply)))
	}
	return match.Or(asksFor(ip).And(field.IP6Src.Is(ip, netip.IPv6Unspecified())), match.NeighbourAdvertisement.And(field.NDTarget.Is(ip)))
}

func (p switchPort) virtualIP(r *engine.Run) (netip.Addr, bool) {
	text := p.requiredOption(r, "virtual-ip")
	ip, err := address.ParseIP(text)
	if err != nil && text != "" {
		p.reportOption(r, "virtual-ip", "%v", err)
	}
	return ip, err == nil
}

func (p switchPort) virtualParents(r *engine.Run) (parents []switchPort) {
	for name := range strings.FieldsFuncSeq(p.requiredOption(r, "virtual-parents"), func(c rune) bool { return c == ',' }) {
		if parent, ok := switchPortNamed(r, name); ok && parent.on == p.on && parent.is(r, plainPort) {
			parents = append(parents, parent)
		} else {
			p.reportOption(r, "virtual-parents", "%q is not a guest's port on the same switch", name)
		}
	}
	return parents
}
