package controller

import (
	"fmt"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

func virtualWith(parents string) []ovsdb.Value {
	c := &sb.PortBindingColumns
	return []ovsdb.Value{c.Type.To("virtual"), c.Options.To(map[string]string{"virtual-parents": parents})}
}

func init() {
	randomChanges = append(randomChanges, func(g *generator) {
		name, parent, d := fmt.Sprint("v", g.IntN(3)), g.portName(), g.datapath()
		g.sb.port(d, name, g.portKey(), append(virtualWith(parent+","+g.portName()), sb.PortBindingColumns.VirtualParent.To(parent))...)
		g.sb.flow(on(d), 5, "arp", fmt.Sprintf("bind_vport(%q, inport); next;", name))
	})
	smallChanges = append(smallChanges, smallChange{"virtual port", counted(func(n *site) {
		name := fmt.Sprint("v", n.count)
		n.sb.port(n.blue, name, n.count, append(virtualWith("p2"), sb.PortBindingColumns.VirtualParent.To("p2"))...)
		n.sb.flow(on(n.blue), 100, `inport == "p2" && arp.spa == `+n.address(), fmt.Sprintf("bind_vport(%q, inport); next;", name))
	})})
}

func TestVirtualPortFollowsAnnouncements(t *testing.T) {
	s := newSouthbound(t)
	g, blue := newRig(s, newFakeLocal()), s.datapath(1, "switch")
	for i, name := range []string{"a", "b", "stranger"} {
		s.port(blue, name, i+1)
		g.local.plug("vif-"+name, name)
	}
	vip, other := s.port(blue, "vip", 9, virtualWith("a,b,far")...), s.chassis("other", "192.0.2.9")
	s.commit()
	g.run()
	want := func(what string, b virtualBinding) {
		t.Helper()
		g.run()
		r := g.core.engine.Peek()
		up, _ := vip.Up(r)
		wantEqual(t, what, virtualBindingOf(r, vip), b)
		wantEqual(t, what+": up", up, b != virtualBinding{})
	}
	announce := func(parent uint32) { g.core.learn(seenVirtual{Datapath: 1, Port: 9, Parent: parent}) }

	announce(3)
	want("not a parent", virtualBinding{})
	announce(2)
	announce(1)
	want("the last to announce", virtualBinding{g.me(), "a"})

	update(s, vip, virtualBinding{other, "far"}.values()...)
	s.commit()
	want("taken by another chassis", virtualBinding{other, "far"})
	announce(2)
	want("taken back", virtualBinding{g.me(), "b"})

	update(s, vip, virtualBinding{parent: "b"}.values()...)
	s.commit()
	want("without its chassis", virtualBinding{g.me(), "b"})
	g.local.unplug("vif-b")
	want("its parent gone", virtualBinding{})
}
