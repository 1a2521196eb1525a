package controller

import "testing"

func TestAPortIsInstalledOnlyOnceItsFlowsAreConfirmed(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	port := s.port(s.datapath(1, "logical-switch"), "a", 1)
	s.commit()
	g := newRig(s, local)
	g.run()
	local.plug("vif", "a")
	for _, confirmed := range []bool{false, true} {
		g.stalled = !confirmed
		g.run()
		r := g.core.engine.Peek()
		i, _ := interfaces.Get(r, "vif")
		up, _ := port.Up(r)
		wantEqual(t, "the port's chassis", port.Chassis(r), g.me())
		wantEqual(t, "ovn-installed", i.Marks.Installed, confirmed)
		wantEqual(t, "up", up, confirmed)
	}
}
