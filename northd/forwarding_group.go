package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

var forwardingColumns = &nb.ForwardingGroupColumns

func init() {
	program.Follow(nb.ForwardingGroupTable.Table)
	engine.Members(program, nb.LogicalSwitchColumns.ForwardingGroups).Each(serveForwardingGroup)
}

// serveForwardingGroup answers for a group's address, and spreads the frames for it over its ports.
func serveForwardingGroup(r *engine.Run, s nb.LogicalSwitch, g nb.ForwardingGroup) {
	d, ok := datapathOf(r, s.UUID())
	if !ok {
		return
	}
	mac, err := address.ParseMAC(g.VMAC(r))
	if err != nil {
		problems.Report(r, forwardingColumns.VMAC.Column, g.UUID(), "forwarding group %q is left out: %v", g.Name(r), err)
		return
	}
	flows := d.flows(r).because(g.UUID())
	if ip, err := address.ParseIP(g.VIP(r)); err != nil {
		problems.Report(r, forwardingColumns.VIP.Column, g.UUID(), "forwarding group %q answers for no address: %v", g.Name(r), err)
	} else if ip.Is4() {
		flows.add(stage.NeighbourReply, 50, asksFor(ip), answer(ip, mac, false))
	} else {
		flows.punt("nd-na", stage.NeighbourReply, 50, asksFor(ip), answer(ip, mac, false))
	}
	spread := action.Drop
	if children := childrenOf(r, d, g); len(children) > 0 {
		spread = action.Spread(g.Liveness(r), children)
	}
	flows.add(stage.Forward, 50, field.EthDst.Is(mac), spread)
}

func childrenOf(r *engine.Run, d datapath, g nb.ForwardingGroup) (children []string) {
	for name := range g.ChildPort(r).All() {
		row, _ := switchPortsByName.Only(r, name)
		if p, ok := switchPortOf(r, row); ok && p.on.datapath == d {
			children = append(children, name)
		} else {
			problems.Report(r, forwardingColumns.ChildPort.Column, g.UUID(), "forwarding group %q: its switch has no port %q", g.Name(r), name)
		}
	}
	return children
}
