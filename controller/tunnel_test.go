package controller

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/vswitch"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

func (g *rig) tunnels() (lines []string) {
	for _, i := range g.local.interfaces {
		if t := i.Tunnel; t.ID != "" {
			lines = append(lines, strings.TrimSpace(fmt.Sprint(t.Type, " ", t.ID, " ", t.LocalIP)))
		}
	}
	slices.Sort(lines)
	return lines
}

func TestTunnelsGoToEveryAddressOfTheBestCommonType(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	s.chassisWith("all", vxlan, "192.0.2.2", geneve, "192.0.2.2", stt, "192.0.2.2")
	s.chassisWith("dual", vxlan, "192.0.2.3", vxlan, "fd00::3", stt, "192.0.2.3")
	s.commit()
	local.set(keyEncapType, "vxlan, geneve")
	local.set(keyEncapIP, "192.0.2.1,fd00::1")
	local.set(keySetLocalIP, "true")
	g := newRig(s, local)
	g.run()
	g.wantProblems()
	wantSame(t, "the tunnels", g.tunnels(), []string{"geneve all@192.0.2.2 192.0.2.1", "vxlan dual@192.0.2.3 192.0.2.1", "vxlan dual@fd00::3 fd00::1"})
	wantEqual(t, "encapsulations offered", g.me().Encaps(s.db.Snapshot()).Len(), 4)

	local.set(keyEncapIP, "192.0.2.1,192.0.2.9")
	g.run()
	g.wantProblems("several addresses of one family")
	wantSame(t, "the tunnels", g.tunnels(), []string{"geneve all@192.0.2.2", "vxlan dual@192.0.2.3", "vxlan dual@fd00::3"})

	local.set(keyEncapIP, "fd00::1")
	g.run()
	g.wantProblems(`"all" is out of reach: ovn-encap-ip has no address of the same family`)
}

func TestTooManyAddressesAreReported(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	var addresses []string
	for n := range maxEncapAddresses + 1 {
		addresses = append(addresses, fmt.Sprint("192.0.2.", n+1))
	}
	local.set(keyEncapIP, strings.Join(addresses, ","))
	local.set(keyEncapType, "geneve,vxlan,stt")
	local.set(keyDatapathType, "system")
	g := newRig(s, local)
	g.run()
	g.wantProblems("only the first 16 addresses")
	wantEqual(t, "encapsulations offered", g.me().Encaps(s.db.Snapshot()).Len(), 3*maxEncapAddresses)
}

func TestTunnelThatOpenVSwitchRefusesIsReported(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	s.chassis("hv2", "192.0.2.2")
	s.commit()
	g := newRig(s, local)
	g.run()
	for name := range local.interfaces {
		local.amend(name, func(i *vswitch.Interface) { i.OFPort, i.Error = -1, "Address family not supported by protocol" })
	}
	g.run()
	g.wantProblems(`to chassis "hv2" does not work: Address family not supported`)
}

func TestProbeIntervals(t *testing.T) {
	g := newRig(newSouthbound(t), newFakeLocal())
	for texts, want := range map[[2]string]probes{
		{"", ""}: {}, {"0", "0"}: {southbound: -1}, {"2500", "1"}: {2500 * time.Millisecond, 5 * time.Second},
		{"1e3", "60"}: {0, time.Minute},
	} {
		g.local.set(keyRemoteProbe, texts[0])
		g.local.set(keyOpenFlowProbe, texts[1])
		g.run()
		got, _ := probeIntervals.Only(g.core.engine.Peek(), only{})
		wantEqual(t, fmt.Sprint("intervals for ", texts), got, want)
		wantEqual(t, "a problem is reported", len(g.problems()) == 1, texts[0] == "1e3")
	}
}

// The port must not wait for the Southbound database.
func TestRARPOpensAPortAtOnce(t *testing.T) {
	n := newSite(t, 2)
	n.addArrivingPort()
	n.sb.commit()
	n.run()
	shut := func() int {
		return len(n.sw.dump(func(f openflow.Flow) bool { return f.Priority == shutPriority && f.Table != layout.TableIngress }))
	}
	wantEqual(t, "flows that shut the port", shut(), 2)
	heardDestinations.Set(n.core.engine, packet.Destination{Datapath: 1, Port: uint32(n.count)}, struct{}{})
	n.look()
	wantEqual(t, "flows that shut the port", shut(), 0)
}

func TestMonitorAllGetsMoreRowsAndTheSameFlows(t *testing.T) {
	s, local := newSouthbound(t), newFakeLocal()
	random, g := newGenerator(s, local, 3), newRig(s, local)
	seen := func() int { return len(slices.Collect(portRows.Scan(g.core.engine))) }
	spared := 0
	for step := range 60 {
		for range 10 {
			random.change()
		}
		local.set(keyMonitorAll, "false")
		g.run()
		flows, some := maps.Clone(g.sw.flows), seen()
		before := g.sw.dump(everyFlow)
		local.set(keyMonitorAll, "true")
		g.run()
		wantEqual(t, "ports seen", seen(), len(rowsOf(s, sb.PortBindingTable)))
		if spared += seen() - some; !maps.Equal(flows, g.sw.flows) {
			wantSame(t, fmt.Sprint("step ", step, ": the flows"), g.sw.dump(everyFlow), before)
		}
	}
	if spared == 0 {
		t.Error("the conditions never left out a port")
	}
}

func TestOtherNorthdHoldsEverything(t *testing.T) {
	n := newSite(t, 2)
	n.local.set(keyMatchVersion, "true")
	version := func(text string) {
		update(n.sb, n.sb.global, sb.SBGlobalColumns.Options.To(map[string]string{"northd_internal_version": text}))
		n.sb.commit()
		n.look()
	}
	version("26.03.2-21.7.0-82.12")
	committed := n.sw.committed
	n.addLocalPort()
	version("")
	n.wantProblems("the versions mismatch")
	wantEqual(t, "the last commit", n.sw.committed, committed)
	wantEqual(t, "writes", len(n.core.takeSBWrites())+len(n.core.takeLocalEdits()), 0)

	version("23.03.1-20.27.0-70.6")
	n.wantProblems()
	wantEqual(t, "the last commit", n.sw.committed, committed+1)
	wantEqual(t, "Southbound writes", len(n.core.takeSBWrites()), 1)
}
