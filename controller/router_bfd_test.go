package controller

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"ovngo/controller/internal/bfd"
	"ovngo/controller/internal/packet"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

func init() {
	randomChanges = append(randomChanges, (*generator).changeBFD, (*generator).changeBFD)
	smallChanges = append(smallChanges, smallChange{"static neighbor", counted((*site).addStaticNeighbor)})
}

func (s *southbound) bfd(port, peer string, n int64, more ...ovsdb.Value) sb.BFD {
	c := &sb.BFDColumns
	return addRow(s, sb.BFDTable, append(more, c.LogicalPort.To(port), c.DstIP.To(peer), c.SrcPort.To(49152+n), c.Disc.To(1+n),
		c.MinTx.To(100), c.MinRx.To(100), c.DetectMult.To(3), c.Status.To("down"))...)
}

func (g *generator) changeBFD() {
	c, row := &sb.BFDColumns, anyRow(g, sb.BFDTable)
	switch g.IntN(5) {
	case 0:
		g.sb.txn.Delete(sb.BFDTable.Table, row.UUID())
	case 1:
		update(g.sb, row, pick(g, c.Status.To("admin_down"), c.Status.To("up"), c.MinTx.To(1), c.MinRx.To(0)))
	default:
		g.sb.bfd(fmt.Sprint("gw", g.IntN(4)), g.address(), g.Int64N(1000))
	}
}

func (n *site) addStaticNeighbor() {
	c := &sb.StaticMACBindingColumns
	addRow(n.sb, sb.StaticMACBindingTable, c.Datapath.To(n.router), c.LogicalPort.To("r-blue"), c.IP.To(n.address()), c.MAC.To(n.mac()))
}

func TestBFDRunsOnTheActiveGateway(t *testing.T) {
	e := newEdge(t)
	e.sb.gatewayPort(e.router, e.outside, "gw", 2, e.sb.haGroup("ha", e.hv0, e.me(), e.hv2))
	row, peer := e.sb.bfd("gw", "192.0.2.99", 0), packet.BFDPeer{Datapath: 1, Port: 2, IP: netip.MustParseAddr("192.0.2.99")}
	e.apply()
	status := func(state bfd.State) string {
		bfdStates.Set(e.core.engine, peer, state)
		e.run()
		return row.Status(e.sb.db.Snapshot())
	}
	e.hear("hv0", "hv2")
	_, runs := bfdSettings.Get(e.core.engine, peer)
	wantEqual(t, "a standby runs the session", runs, false)
	wantEqual(t, "the status that a standby leaves", status(bfd.Up), "down")

	e.hear("hv2")
	settings, _ := bfdSettings.Get(e.core.engine, peer)
	wantEqual(t, "the source", settings.Source.String(), "192.0.2.10:49152")
	wantEqual(t, "the status", status(bfd.Up), "up")

	update(e.sb, row, sb.BFDColumns.Status.To("admin_down"), sb.BFDColumns.MinTx.To(1))
	e.apply()
	settings, _ = bfdSettings.Get(e.core.engine, peer)
	wantEqual(t, "the settings", settings.Config, bfd.Config{Discriminator: 1, MinTx: 10 * time.Millisecond, MinRx: 100 * time.Millisecond, DetectMult: 3})
	wantEqual(t, "the status of a session that northd has stopped", status(bfd.Down), "admin_down")
	e.wantProblems("taken as 10")
}

func TestABFDReportCostsTheSameAmongManySessions(t *testing.T) {
	runs := func(sessions int64) int {
		e := newEdge(t)
		e.sb.gatewayPort(e.router, e.outside, "gw", 2, e.sb.haGroup("ha", e.me()))
		for i := range sessions {
			e.sb.bfd("gw", fmt.Sprintf("10.0.%d.%d", i>>8, i&255), i)
		}
		e.apply()
		before := e.core.engine.Stats().Runs
		bfdStates.Set(e.core.engine, packet.BFDPeer{Datapath: 1, Port: 2, IP: netip.MustParseAddr("10.0.0.1")}, bfd.Up)
		e.run()
		return e.core.engine.Stats().Runs - before
	}
	if small, large := runs(2), runs(1000); small != large || small == 0 {
		t.Errorf("%d runs among 2 sessions, and %d among 1,000", small, large)
	}
}

func TestBFDSource(t *testing.T) {
	for peer, want := range map[string]string{
		"10.0.2.9": "10.0.2.1", "10.9.9.9": "10.0.1.1", "fd00::9": "fd00::1", "fd09::9": "fd00::1", "fe80::9": "fe80::ff:fe00:102",
	} {
		_, source, _ := bfdSource([]string{"02:00:00:00:01:02 10.0.1.1/24 10.0.2.1/24 fd00::1/64"}, netip.MustParseAddr(peer))
		wantEqual(t, "the source towards "+peer, source.String(), want)
	}
	_, _, ok := bfdSource([]string{"02:00:00:00:01:02 fd00::1/64"}, netip.MustParseAddr("10.0.2.9"))
	wantEqual(t, "an IPv6 port has a source towards IPv4", ok, false)
}
