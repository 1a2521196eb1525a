package controller

import (
	"testing"

	"ovngo/schema/sb"
)

func TestAPortGroupWithNoPortHereCostsNoFlow(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	blue := s.datapath(1, "switch")
	s.port(blue, "a", 1)
	s.port(blue, "b", 2)
	addRow(s, sb.PortGroupTable, sb.PortGroupColumns.Name.To("1_web"), sb.PortGroupColumns.Ports.To("b"))
	addRow(s, sb.AddressSetTable, sb.AddressSetColumns.Name.To("peers"), sb.AddressSetColumns.Addresses.To("10.0.0.1", "10.0.0.2", "10.0.0.3"))
	flow := s.flow(on(blue), 1000, "inport == @web && ip4.dst == $peers", "next;")
	s.commit()
	local.plug("vif-a", "a")
	g := newRig(s, local)
	g.run()
	before := g.sw.dump(everyFlow)
	wantSame(t, "the flows of the ACL", g.flowsOf(flow.UUID()), nil)

	local.plug("vif-b", "b")
	g.run()
	wantEqual(t, "flows of the ACL that have actions", len(g.flowsOf(flow.UUID())), 1)

	local.unplug("vif-b")
	g.run()
	wantSame(t, "the flows", g.sw.dump(everyFlow), before)
}
