package controller

import (
	"ovngo/controller/internal/layout"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	fdbRows      = engine.Rows(program, sb.FDBTable)
	fdbByStation = engine.NewIndex[station, sb.FDB](program, "FDB entries")
)

// A station is a MAC address on a switch.
type station struct {
	datapath uint32
	mac      [6]byte
}

func init() { fdbRows.Each(installFDBEntry) }

// installFDBEntry fills the tables that get_fdb and lookup_fdb consult.
func installFDBEntry(r *engine.Run, row sb.FDB) {
	d, ok := datapathWithKey(r, uint32(row.DPKey(r)))
	if !ok {
		return
	}
	mac, ok := readMAC(r, sb.FDBColumns.MAC, row)
	if !ok {
		return
	}
	fdbByStation.Add(r, station{d.key, mac}, row)
	f, port := flowsOf(r, row), uint32(row.PortKey(r))
	f.add(layout.TableGetFDB, 100, d.within().WithExact(openflow.EthDst, openflow.MAC(mac)), set(layout.OutPort, port))
	f.add(layout.TableLookupFDB, 100, d.from(port).WithExact(openflow.EthSrc, openflow.MAC(mac)), raise(layout.FlagLookupFDB))
}

// seenStation is a source address that a switch has seen on a port.
type seenStation packet.FDBEntry

func (s seenStation) subject() sighting {
	s.Port = 0
	return s
}

func (s seenStation) record(r *engine.Run) (sbWrite, bool) {
	if !presentByKey.Any(r, portKey{s.Datapath, s.Port}) {
		return nil, false
	}
	row, _ := fdbByStation.Least(r, station{s.Datapath, s.MAC}, func(a, b sb.FDB) int { return a.UUID().Compare(b.UUID()) })
	return locateStation{row, s}, row.PortKey(r) != int64(s.Port)
}

// locateStation writes an FDB entry, and inserts it if the row is zero.
type locateStation struct {
	row  sb.FDB
	seen seenStation
}

func (w locateStation) addTo(t *ovsdb.Transaction, _ int64) {
	c := &sb.FDBColumns
	port := c.PortKey.To(int64(w.seen.Port))
	if !w.row.IsZero() {
		t.Update(sb.FDBTable.Table, w.row.UUID(), port)
		return
	}
	insert(t, sb.FDBTable, c.MAC.To(formatMAC(w.seen.MAC)), c.DPKey.To(int64(w.seen.Datapath)), port)
}
