package controller

import (
	"hash/crc32"
	"strconv"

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
	fdbByBucket  = engine.NewIndex[fdbBucket, sb.FDB](program, "FDB entries of local ports")
	unstampedFDB = engine.NewSet[sb.FDB](program, "FDB entries that need a new timestamp")
)

// A station is a MAC address on a switch.
type station struct {
	datapath uint32
	mac      [6]byte
}

// What a local port has taught the switch is spread over buckets by a hash, as in
// a hardware switch, so that no rule counts it all. A full bucket learns no more.
const fdbBuckets, fdbBucketSize = 256, 64

type fdbBucket struct {
	port  portKey
	index uint32
}

func bucketOf(port portKey, mac [6]byte) fdbBucket {
	return fdbBucket{port, crc32.ChecksumIEEE(mac[:]) % fdbBuckets}
}

func (b fdbBucket) isFull(r *engine.Run) bool {
	_, count := fdbByBucket.Least(r, b, compareFDB)
	return count >= fdbBucketSize
}

func compareFDB(a, b sb.FDB) int { return a.UUID().Compare(b.UUID()) }

func init() {
	fdbRows.Each(installFDBEntry)
	fdbByBucket.Keys().Each(reportFullBucket)
}

func reportFullBucket(r *engine.Run, b fdbBucket) {
	if port, ok := presentByKey.Only(r, b.port); ok && b.isFull(r) {
		reportPort(r, port, sb.PortBindingColumns.MAC.Column,
			"it has used up its share of the FDB, which is at most %d addresses, so frames for new ones may be flooded", fdbBuckets*fdbBucketSize)
	}
}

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
	if key := (portKey{d.key, port}); presentByKey.Any(r, key) {
		if fdbByBucket.Add(r, bucketOf(key, mac), row); needsStamp(r, d, row) {
			unstampedFDB.Add(r, row)
			return
		}
	}
	f.add(layout.TableLookupFDB, 100, d.from(port).WithExact(openflow.EthSrc, openflow.MAC(mac)), raise(layout.FlagLookupFDB))
}

// needsStamp is true once an entry has spent a quarter of its lifetime. It then
// passes for unknown, so the next frame from its station comes here to be learnt
// again. That tells northd which entries are in use, without polling counters.
func needsStamp(r *engine.Run, d datapath, row sb.FDB) bool {
	seconds, _ := strconv.ParseInt(d.row.ExternalIDs(r).Get("fdb_age_threshold"), 10, 40)
	if seconds <= 0 || row.Timestamp(r) == 0 {
		return false
	}
	// The step keeps the alarms few, and makes them early rather than late.
	step := min(seconds*1000/16, 1000)
	return hasPassed(r, (row.Timestamp(r)+seconds*1000/4)/step*step)
}

// seenStation is a source address that a switch has seen on a port.
type seenStation packet.FDBEntry

func (s seenStation) subject() sighting {
	s.Port = 0
	return s
}

func (s seenStation) record(r *engine.Run) (sbWrite, bool) {
	port := portKey{s.Datapath, s.Port}
	if !presentByKey.Any(r, port) {
		return nil, false
	}
	row, _ := fdbByStation.Least(r, station{s.Datapath, s.MAC}, compareFDB)
	if row.PortKey(r) == int64(s.Port) {
		return locateStation{row, s}, unstampedFDB.Has(r, row)
	}
	// A station that has moved must be followed, or its frames would go to the old port.
	return locateStation{row, s}, !row.IsZero() || !bucketOf(port, s.MAC).isFull(r)
}

// locateStation writes an FDB entry, and inserts it if the row is zero.
type locateStation struct {
	row  sb.FDB
	seen seenStation
}

func (w locateStation) addTo(t *ovsdb.Transaction, nowMillis int64) {
	c := &sb.FDBColumns
	port, timestamp := c.PortKey.To(int64(w.seen.Port)), c.Timestamp.To(nowMillis)
	if !w.row.IsZero() {
		t.Update(sb.FDBTable.Table, w.row.UUID(), port, timestamp)
		return
	}
	insert(t, sb.FDBTable, c.MAC.To(formatMAC(w.seen.MAC)), c.DPKey.To(int64(w.seen.Datapath)), port, timestamp)
}
