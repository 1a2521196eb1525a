package controller

import (
	"net/netip"
	"time"

	"ovngo/controller/internal/ether"
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	snoopSettings    = engine.NewOutput[uint32, packet.Snooping](program, "snooping switches")
	snoopedDatapaths = engine.NewSet[sb.DatapathBinding](program, "snooped datapaths")
	// snoopReady has the switches for which the snooper has taken in what was stored.
	snoopReady   = engine.NewInput[uint32, struct{}](program, "switches being snooped")
	memberships  = engine.NewInput[packet.Membership, struct{}](program, "heard memberships")
	staleMembers = engine.NewOutput[packet.Membership, struct{}](program, "stale memberships")
)

func init() {
	conditionalTables = append(conditionalTables, sb.IPMulticastTable.Table)
	localDatapaths.Each(monitorSnooping)
	engine.Rows(program, sb.IPMulticastTable).Each(configureSnooping)
	addService(func(w *wiring) packet.Service {
		ready := findings(w, snoopReady) // first, so that it is never seen ahead of the members
		return packet.NewSnooper(packet.SnoopFeeds{
			Switches: feedOnceInstalled(w, snoopSettings), Stale: feed(w, staleMembers), Members: findings(w, memberships), Ready: ready,
		})
	})
}

func monitorSnooping(r *engine.Run, row sb.DatapathBinding) {
	if row.ExternalIDs(r).Get("logical-router") == "" {
		monitor(r, sb.IPMulticastColumns.Datapath.To(row))
	}
}

func configureSnooping(r *engine.Run, row sb.IPMulticast) {
	d, ok := activeDatapath(r, row.Datapath(r))
	if enabled, _ := row.Enabled(r); !ok || !enabled {
		return
	}
	number := func(c ovsdb.OptionalColumn[sb.IPMulticast, int64], least, most, unset int64) int64 {
		if n, set := c.Of(r, row); set {
			return min(max(n, least), most)
		}
		return unset
	}
	c := &sb.IPMulticastColumns
	idle := number(c.IdleTimeout, mcast.MinIdleTimeout, mcast.MaxIdleTimeout, mcast.DefaultIdleTimeout)
	s := packet.Snooping{
		TableSize:   int(number(c.TableSize, 1, mcast.MaxTableSize, mcast.DefaultTableSize)),
		IdleTimeout: time.Duration(idle) * time.Second,
		Sequence:    row.SeqNo(r),
		Querier:     querierOf(r, row),
	}
	s.Querier.Interval = time.Duration(number(c.QueryInterval, 1, idle, idle/2)) * time.Second
	s.Querier.MaxResponse = time.Duration(number(c.QueryMaxResp, 1, mcast.LongestMaxResponse, mcast.DefaultMaxResponse)) * time.Second
	if !snoopReady.Has(r, d.key) {
		s.Stored = storedMemberships(r, d)
	}
	snoopedDatapaths.Add(r, d.row)
	snoopSettings.Put(r, d.key, s)
}

// querierOf leaves it to northd to report addresses that are bad.
func querierOf(r *engine.Run, row sb.IPMulticast) (q packet.Querier) {
	mac, ok := ether.Parse(row.EthSrc(r))
	if asks, set := row.Querier(r); set && !asks || !ok {
		return q
	}
	q.MAC = mac
	if ip, _ := netip.ParseAddr(row.IP4Src(r)); ip.Is4() {
		q.Sources[0] = ip
	}
	if ip, _ := netip.ParseAddr(row.IP6Src(r)); ip.Is6() {
		q.Sources[1] = ip
	}
	return q
}
