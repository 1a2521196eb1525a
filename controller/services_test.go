package controller

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"ovngo/controller/internal/packet"
	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/internal/mcast"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var serviceChanges = []func(*generator){
	(*generator).changeDHCP, (*generator).changeDNS, (*generator).changeSnooping, (*generator).addAdvertisingRouter,
}

func init() {
	randomChanges = append(randomChanges, serviceChanges...)
	smallChanges = append(smallChanges,
		smallChange{"port with DHCP and a DNS record", (*site).addServedPort},
		smallChange{"multicast listener", (*site).addListener},
		smallChange{"learnt station", counted((*site).addStation)},
		smallChange{"port with a rate and a mirror", (*site).addWatchedPort})
}

func (s *southbound) defineDHCP(name string, code int64) {
	c := &sb.DHCPOptionsColumns
	addRow(s, sb.DHCPOptionsTable, c.Name.To(name), c.Code.To(code), c.Type.To("ipv4"))
}

func (g *generator) changeDHCP() {
	pick(g,
		func() { g.sb.defineDHCP("offerip", 0) },
		func() { g.sb.defineDHCP("router", 3+g.Int64N(2)) },
		func() { g.sb.txn.Delete(sb.DHCPOptionsTable.Table, anyRow(g, sb.DHCPOptionsTable).UUID()) },
		func() {
			g.sb.flow(on(g.datapath()), 7, "udp", "reg0[3] = put_dhcp_opts(offerip = 10.0.0.1, router = 10.0.0.2); next;")
		},
	)()
}

func (g *generator) changeDNS() {
	c := &sb.DNSColumns
	values := []ovsdb.Value{
		c.Datapaths.To(g.datapath(), g.datapath()), c.Options.To(map[string]string{"ovn-owned": pick(g, "true", "false")}),
		c.Records.To(map[string]string{"a.test": g.address(), pick(g, "b.test", "B.test", "."): g.address()}),
	}
	pick(g,
		func() { addRow(g.sb, sb.DNSTable, values...) },
		func() { update(g.sb, anyRow(g, sb.DNSTable), pick(g, values...)) },
		func() { g.sb.txn.Delete(sb.DNSTable.Table, anyRow(g, sb.DNSTable).UUID()) },
	)()
}

func (g *generator) changeSnooping() {
	c := &sb.IPMulticastColumns
	values := []ovsdb.Value{
		c.Datapath.To(g.datapath()), c.Enabled.To(g.IntN(4) > 0), c.TableSize.To(g.Int64N(3)), c.EthSrc.To(g.mac()), c.IP4Src.To(g.address()),
	}
	pick(g,
		func() { addRow(g.sb, sb.IPMulticastTable, values...) },
		func() { update(g.sb, anyRow(g, sb.IPMulticastTable), pick(g, values...)) },
		func() { g.sb.txn.Delete(sb.IPMulticastTable.Table, anyRow(g, sb.IPMulticastTable).UUID()) },
	)()
}

func (g *generator) addAdvertisingRouter() {
	name := fmt.Sprint("ra", g.IntN(3))
	port, _ := g.sb.gatewayRouter(g.datapath(), g.datapath(), name, g.portKey(), "hv1")
	update(g.sb, port, sb.PortBindingColumns.MAC.To(g.mac()), portOptions("peer", name+"-peer", optionL3Chassis, pick(g, "hv1", "hv1", "hv2"),
		"ipv6_ra_send_periodic", "true", "ipv6_ra_address_mode", "slaac", "ipv6_ra_src_eth", g.mac(), "ipv6_ra_src_addr", "fe80::1",
		"ipv6_ra_mtu", pick(g, "", "1300", "7"), "ipv6_prefix", "true", "ipv6_prefix_delegation", "true", keyDelegated, pick(g, "", "5:fd77::/64")))
}

// follow returns a function that lists all that an output holds.
func follow[K comparable, V any](g *rig, out engine.Output[K, V]) func() []string {
	keys := map[K]only{}
	out.Watch(g.core.engine, func(k K) { keys[k] = only{} })
	return func() (lines []string) {
		for k := range keys {
			if v, ok := out.Get(g.core.engine, k); ok {
				lines = append(lines, text(k)+" "+text(v))
			}
		}
		slices.Sort(lines)
		return lines
	}
}

func followServices(g *rig) []func() []string {
	return []func() []string{
		follow(g, dnsRecords), follow(g, dnsScopes), follow(g, snoopSettings), follow(g, periodicAdvertisements), follow(g, prefixWishes),
	}
}

// What the rules tell the services shows in no flow, so the other histories do not compare it.
func TestServicesAreToldWhatAFreshStartWouldTellThem(t *testing.T) {
	used := map[int]bool{}
	for seed := range uint64(3) {
		s, local := newSouthbound(t), newFakeLocal()
		random, g := newGenerator(s, local, seed), newRig(s, local)
		got := followServices(g)
		for step := range 200 {
			pick(random, serviceChanges...)(random)
			_ = s.try() // a change that the database refuses is none
			random.change()
			if g.run(); step%5 != 0 {
				continue
			}
			fresh := newRig(s, local.clone())
			want := followServices(fresh)
			fresh.look()
			for i := range want {
				wantSame(t, fmt.Sprint("seed ", seed, ", step ", step, ": the settings"), got[i](), want[i]())
				if len(got[i]()) > 0 {
					used[i] = true
				}
			}
			fresh.core.view.close()
		}
	}
	wantEqual(t, "outputs that some history filled", len(used), 5)
}

// soleRow returns a table's row, and makes it if there is none.
func soleRow[R ovsdb.RowID](s *southbound, table ovsdb.TableOf[R], values ...ovsdb.Value) R {
	if rows := rowsOf(s, table); len(rows) > 0 {
		return rows[0]
	}
	return addRow(s, table, values...)
}

func (n *site) addServedPort() {
	name := n.addPort()
	n.local.plug("vif-"+name, name)
	soleRow(n.sb, sb.DHCPOptionsTable, sb.DHCPOptionsColumns.Name.To("offerip"), sb.DHCPOptionsColumns.Type.To("ipv4"))
	n.sb.flow(on(n.blue), 100, fmt.Sprintf("inport == %q && udp", name), "reg0[3] = put_dhcp_opts(offerip = "+n.address()+"); next;")
	include(n.sb, soleRow(n.sb, sb.DNSTable, sb.DNSColumns.Datapaths.To(n.blue)), sb.DNSColumns.Records.To(map[string]string{name: n.address()}))
}

func (n *site) snoop() {
	soleRow(n.sb, sb.IPMulticastTable, sb.IPMulticastColumns.Datapath.To(n.blue), sb.IPMulticastColumns.Enabled.To(true))
	snoopReady.Set(n.core.engine, 1, struct{}{})
}

func listener(port int, group string) packet.Membership {
	ip, _ := netip.ParseAddr(group)
	return packet.Membership{SwitchPort: packet.SwitchPort{Datapath: 1, Port: uint32(port)}, Group: ip}
}

func (n *site) addListener() {
	n.snoop()
	n.addLocalPort()
	memberships.Set(n.core.engine, listener(n.count, "239.0.0.1"), struct{}{})
}

func (n *site) addStation() {
	c := &sb.FDBColumns
	addRow(n.sb, sb.FDBTable, c.DPKey.To(1), c.PortKey.To(3), c.MAC.To(n.mac()))
}

func (n *site) addWatchedPort() {
	if _, ok := n.local.outer["uplink"]; !ok {
		n.local.add("uplink", vswitch.Interface{Bridge: "br-uplink", Egress: true})
	}
	c := &sb.MirrorColumns
	mirror := soleRow(n.sb, sb.MirrorTable, c.Name.To("m"), c.Type.To("gre"), c.Sink.To("192.0.2.9"), c.Filter.To("both"))
	name := n.addPort(sb.PortBindingColumns.MirrorRules.To(mirror), portOptions("qdisc_queue_id", fmt.Sprint(n.count), "qos_max_rate", "8000"))
	n.local.plug("vif-"+name, name)
}

func TestStoredGroupsFollowWhatIsHeard(t *testing.T) {
	n := newSite(t, 4)
	n.snoop()
	n.sb.commit()
	want := func(groups ...string) {
		t.Helper()
		n.run()
		var got []string
		for _, row := range rowsOf(n.sb, sb.IGMPGroupTable) {
			got = append(got, fmt.Sprint(row.Address(n.sb.db.Snapshot()), " ", row.Ports(n.sb.db.Snapshot()).Len()))
		}
		slices.Sort(got)
		wantSame(t, "the groups", got, groups)
	}
	for _, m := range []packet.Membership{listener(2, "ff0e::5"), listener(4, "ff0e::5"), listener(4, ""), listener(3, "239.0.0.3")} {
		memberships.Set(n.core.engine, m, struct{}{})
	}
	want("ff0e::5 2", mcast.Routers+" 1") // port 3 is on another chassis
	wantSame(t, "the writes of a restart", n.restarted().writes(), nil)
	memberships.Delete(n.core.engine, listener(2, "ff0e::5"))
	want("ff0e::5 1", mcast.Routers+" 1")
	n.local.unplug("vif-p4")
	want()
}

func TestAPortCannotFillTheFDB(t *testing.T) {
	n := newSite(t, 4)
	learn := func(port uint32, mac [6]byte) int {
		n.core.learn(seenStation{Datapath: 1, Port: port, MAC: mac})
		n.run()
		return n.sb.db.Snapshot().Count(sb.FDBTable.Table)
	}
	var alike [][6]byte
	for i := 0; len(alike) <= fdbBucketSize; i++ {
		if mac := [6]byte{2, 9, 0, byte(i >> 16), byte(i >> 8), byte(i)}; bucketOf(portKey{}, mac).index == 0 {
			alike = append(alike, mac)
			wantEqual(t, "entries", learn(2, mac), min(len(alike), fdbBucketSize))
		}
	}
	n.wantProblems("its share of the FDB")
	wantEqual(t, "entries after another port has learnt", learn(4, alike[fdbBucketSize]), fdbBucketSize+1)
	learn(4, alike[0])
	n.wantProblems()
}
