package controller

import (
	"math"
	"net/netip"
	"slices"
	"strings"
	"time"

	"ovngo/controller/internal/bfd"
	"ovngo/controller/internal/ether"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// The intervals of a session are kept to what a controller can honour, and a packet can say.
const (
	minBFDMillis = 10
	maxBFDMillis = math.MaxUint32 / 1000
)

var (
	bfdRowsByPeer = engine.NewIndex[packet.BFDPeer, bfdRow](program, "BFD sessions that run here")
	bfdSettings   = engine.NewOutput[packet.BFDPeer, packet.BFDSettings](program, "BFD settings")
	bfdStates     = engine.NewInput[packet.BFDPeer, bfd.State](program, "BFD states")

	bfdStatusNames = map[bfd.State]string{bfd.Down: "down", bfd.Init: "init", bfd.Up: "up"}
)

type bfdRow struct {
	row      sb.BFD
	settings packet.BFDSettings
}

func init() {
	engine.Rows(program, sb.BFDTable).Each(findBFDSession)
	bfdRowsByPeer.Keys().Each(runBFDSession)
	addService(func(w *wiring) packet.Service {
		return &packet.BFDSpeaker{Settings: feedOnceInstalled(w, bfdSettings), States: findings(w, bfdStates)}
	})
}

// hostsRouterPort is true of the ports of this chassis's gateway routers, and of
// the distributed gateway ports for which it is the active gateway.
func hostsRouterPort(r *engine.Run, port sb.PortBinding) bool {
	if redirect, ok := redirectPortOf(r, port); ok {
		return isResident(r, redirect)
	}
	return port.Type(r) == "l3gateway" && isResident(r, port)
}

func findBFDSession(r *engine.Run, row sb.BFD) {
	port, ok := portsByName.Only(r, row.LogicalPort(r))
	if !ok || !hostsRouterPort(r, port) {
		return
	}
	d, ok := activeDatapath(r, port.Datapath(r))
	if !ok {
		return
	}
	peer, ok := parseAddress(row.DstIP(r))
	var mac [6]byte
	var source netip.Addr
	if ok {
		mac, source, ok = bfdSource(port.MAC(r).Slice(), peer)
	}
	if !ok {
		problems.Report(r, sb.BFDColumns.DstIP.Column, row.UUID(), "port %q has no address from which to reach %q", row.LogicalPort(r), row.DstIP(r))
		return
	}
	config := bfd.Config{
		Enabled: row.Status(r) != "admin_down", Discriminator: uint32(row.Disc(r)),
		MinTx: bfdInterval(r, sb.BFDColumns.MinTx, row), DetectMult: uint8(min(max(row.DetectMult(r), 1), math.MaxUint8)),
	}
	if row.MinRx(r) > 0 {
		config.MinRx = bfdInterval(r, sb.BFDColumns.MinRx, row)
	}
	settings := packet.BFDSettings{Config: config, MAC: mac, Source: netip.AddrPortFrom(source, uint16(row.SrcPort(r)))}
	bfdRowsByPeer.Add(r, packet.BFDPeer{Datapath: d.key, Port: keyOf(r, port), IP: peer}, bfdRow{row, settings})
}

func bfdInterval(r *engine.Run, column ovsdb.ScalarColumn[sb.BFD, int64], row sb.BFD) time.Duration {
	asked := column.Of(r, row)
	millis := min(max(asked, minBFDMillis), maxBFDMillis)
	if millis != asked {
		problems.Report(r, column.Column, row.UUID(), "%d ms is not from %d to %d, so it is taken as %d", asked, minBFDMillis, maxBFDMillis, millis)
	}
	return time.Duration(millis) * time.Millisecond
}

// bfdSource reads a router port's "MAC NETWORK...", and picks its address in the
// peer's subnet, or else its first. The link-local one comes last.
func bfdSource(addresses []string, peer netip.Addr) (mac [6]byte, source netip.Addr, ok bool) {
	first, rest, _ := strings.Cut(strings.Join(addresses, " "), " ")
	if mac, ok = ether.Parse(first); !ok {
		return mac, source, false
	}
	var networks []netip.Prefix
	for word := range strings.FieldsSeq(rest) {
		if network, err := netip.ParsePrefix(word); err == nil {
			networks = append(networks, network)
		} else if ip, ok := parseAddress(word); ok {
			networks = append(networks, netip.PrefixFrom(ip, ip.BitLen()))
		}
	}
	for _, network := range append(networks, netip.PrefixFrom(ether.LinkLocal(mac), 64)) {
		if network.Contains(peer) {
			return mac, network.Addr(), true
		}
		if !source.IsValid() && network.Addr().Is4() == peer.Is4() {
			source = network.Addr()
		}
	}
	return mac, source, source.IsValid()
}

// runBFDSession leaves admin_down to northd, both to set and to lift. Rows that
// spell one address differently share a session.
func runBFDSession(r *engine.Run, peer packet.BFDPeer) {
	rows := bfdRowsByPeer.Sorted(r, peer, func(a, b bfdRow) int { return a.row.UUID().Compare(b.row.UUID()) })
	chosen := rows[max(slices.IndexFunc(rows, func(b bfdRow) bool { return b.settings.Enabled }), 0)]
	bfdSettings.Put(r, peer, chosen.settings)
	state, _ := bfdStates.Get(r, peer)
	status, running := bfdStatusNames[state]
	for _, b := range rows {
		if running && b.settings.Enabled && b.row.Status(r) != status {
			sbWrites.Add(r, reportBFD{b.row, status})
		}
	}
}

type reportBFD struct {
	row    sb.BFD
	status string
}

func (w reportBFD) addTo(t *ovsdb.Transaction, _ int64) {
	t.Update(sb.BFDTable.Table, w.row.UUID(), sb.BFDColumns.Status.To(w.status))
}
