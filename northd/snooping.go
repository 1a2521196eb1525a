package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/internal/reconcile"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var (
	switchConfig = nb.LogicalSwitchColumns.OtherConfig

	// snoopers gives the table size of each switch that snoops.
	snoopers         = engine.NewIndex[logicalSwitch, int](program, "snooping switches")
	snoopersByRow    = engine.NewIndex[sb.DatapathBinding, logicalSwitch](program, "snooping switches by binding")
	snoopingSwitches = groupFor(ovsdb.UUID{}, "snooping switches")
	// filteringSwitches do not flood the groups that nobody has joined.
	filteringSwitches = groupFor(ovsdb.UUID{}, "switches that filter multicast")

	// floodReports gets IGMP and MLD reports. Controllers send them there by its key.
	floodReports = &multicastGroup{multicastPrefix + "mrouter_flood", 32770}
	// floodStatic gets every group's traffic, on a switch or a router.
	floodStatic = &multicastGroup{multicastPrefix + "static", 32771}
	// staticPorts are in no other group, so that they get one copy.
	staticPorts = engine.NewSet[switchPort](program, "ports that get all multicast")

	snoopColumns = &sb.IPMulticastColumns
	// An operator raises seq_no to have the groups forgotten.
	snoopRows = reconcile.Own(southbound, sb.IPMulticastTable, snoopColumns.Datapath.Column, snoopColumns.Enabled.Column,
		snoopColumns.Querier.Column, snoopColumns.EthSrc.Column, snoopColumns.IP4Src.Column, snoopColumns.IP6Src.Column,
		snoopColumns.TableSize.Column, snoopColumns.IdleTimeout.Column, snoopColumns.QueryInterval.Column, snoopColumns.QueryMaxResp.Column)
	snoopPairing = reconcile.Pair(snoopRows, func(r *engine.Run, row sb.IPMulticast) reconcile.Key {
		return reconcile.Key{Scope: row.Datapath(r).UUID()}
	})
)

func init() {
	switches.Each(configureSnooping)
	once.Each(snoop)
	switchPorts.Each(listFloodingPort)
	staticPorts.Each(floodStatic.include)
}

func configureSnooping(r *engine.Run, s logicalSwitch) {
	if !boolOption(r, switchConfig, s.nb(), "mcast_snoop", false) {
		return
	}
	size := clampedOption(r, switchConfig, s.nb(), "mcast_table_size", 1, mcast.MaxTableSize, mcast.DefaultTableSize)
	idle := clampedOption(r, switchConfig, s.nb(), "mcast_idle_timeout", mcast.MinIdleTimeout, mcast.MaxIdleTimeout, mcast.DefaultIdleTimeout)
	interval := clampedOption(r, switchConfig, s.nb(), "mcast_query_interval", 1, idle, idle/2)
	response := clampedOption(r, switchConfig, s.nb(), "mcast_query_max_response", 1, mcast.LongestMaxResponse, mcast.DefaultMaxResponse)
	c := snoopColumns
	snoopRows.Want(r, snoopPairing.Row(r, reconcile.Key{Scope: s.binding.UUID()}), append(describeQuerier(r, s),
		c.Datapath.To(s.binding), c.Enabled.To(true), c.TableSize.To(int64(size)), c.IdleTimeout.To(int64(idle)),
		c.QueryInterval.To(int64(interval)), c.QueryMaxResp.To(int64(response)))...)

	snoopers.Add(r, s, size)
	snoopersByRow.Add(r, s.binding, s)
	snoopingSwitches.include(r, s.datapath)
	if !boolOption(r, switchConfig, s.nb(), "mcast_flood_unregistered", false) {
		filteringSwitches.include(r, s.datapath)
	}
	floodReports.keep(r, s)
	floodStatic.keep(r, s)
}

// describeQuerier is silent about a querier that is only on by default, and has no address at all.
func describeQuerier(r *engine.Run, s logicalSwitch) []ovsdb.Value {
	c, config := snoopColumns, s.nb().OtherConfig(r)
	report := func(format string, args ...any) { problems.Report(r, switchConfig.Column, s.row, format, args...) }
	off := []ovsdb.Value{c.Querier.To(false)}
	if !boolOption(r, switchConfig, s.nb(), "mcast_querier", true) ||
		config.Get("mcast_querier")+config.Get("mcast_eth_src")+config.Get("mcast_ip4_src")+config.Get("mcast_ip6_src") == "" {
		return off
	}
	mac, err := address.ParseMAC(config.Get("mcast_eth_src"))
	if err != nil {
		report("the switch sends no multicast queries: mcast_eth_src: %v", err)
		return off
	}
	var sources []ovsdb.Value
	for f, column := range map[*family]ovsdb.ScalarColumn[sb.IPMulticast, string]{ipv4: c.IP4Src, ipv6: c.IP6Src} {
		key := "mcast_" + f.name + "_src"
		switch ip, err := address.ParseIP(config.Get(key)); {
		case config.Get(key) == "":
		case err != nil || familyOf(ip) != f:
			report("%s is %q, not an address of that IP version, so it is ignored", key, config.Get(key))
		case f == ipv6 && !ip.IsLinkLocalUnicast():
			report("%s is ignored: hosts take MLD queries only from a link-local address (RFC 3810, 5.1.14)", key)
		default:
			sources = append(sources, column.To(ip.String()))
		}
	}
	if sources == nil {
		report("the switch sends no multicast queries: it needs mcast_ip4_src or mcast_ip6_src")
		return off
	}
	return append(sources, c.Querier.To(true), c.EthSrc.To(mac.String()))
}

// snoop stands just above the flooding of all multicast, and below the steering of neighbour solicitations.
func snoop(r *engine.Run, _ struct{}) {
	flows := snoopingSwitches.flows(r)
	flows.punt("igmp", stage.Forward, 100, match.Multicast.And(match.Or(match.IGMP, match.MLD)), action.Snoop)
	flows.add(stage.Forward, 72, match.Multicast.And(field.Within(field.IP4Dst, mcast.LocalControl)), sendTo(floodHosts.name))
	flows.add(stage.Forward, 72, match.FloodedIPv6, sendTo(floodAll.name))
	filteringSwitches.flows(r).add(stage.Forward, 71, match.IPMulticast, sendTo(floodStatic.name))
}

func listFloodingPort(r *engine.Run, p switchPort) {
	if p.row.Options(r).Len() == 0 {
		return
	}
	traffic := boolOption(r, switchPortColumns.Options, p.row, "mcast_flood", false)
	reports := boolOption(r, switchPortColumns.Options, p.row, "mcast_flood_reports", false)
	if !traffic && !reports || !snoopers.Any(r, p.on) || !p.enabled(r) || !p.carriesFrames(r) {
		return
	}
	if traffic {
		staticPorts.Add(r, p)
	}
	if reports {
		floodReports.include(r, p)
	}
}
