package northd

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	amounts := func(keys ...string) func(generator) ovsdb.Datum {
		return func(g generator) (d ovsdb.Datum) {
			for _, key := range keys {
				if g.IntN(2) == 0 {
					d = d.WithPair(ovsdb.String(key), ovsdb.Integer(1+g.Int64N(80)))
				}
			}
			return d
		}
	}
	meter, band, mirror := &nb.MeterColumns, &nb.MeterBandColumns, &nb.MirrorColumns
	vary(map[*ovsdb.Column]func(generator) ovsdb.Datum{
		meter.Name.Column: one("meter#"), meter.Unit.Column: one("kbps", "pktps"), meter.Fair.Column: boolean, meter.Bands.Column: nil,
		band.Action.Column: one("drop"), band.Rate.Column: number(1, 3),

		nb.CoppColumns.Name.Column: one("copp#"), nb.LogicalSwitchColumns.Copp.Column: nil, nb.LogicalRouterColumns.Copp.Column: nil,

		nb.LogicalSwitchColumns.QoSRules.Column: nil,
		qosColumns.Direction.Column:             one("from-lport", "to-lport"),
		qosColumns.Match.Column:                 one("ip4", "inport == @group#", "ip4 &&"),
		qosColumns.Action.Column:                amounts("dscp", "mark"),
		qosColumns.Bandwidth.Column:             amounts("rate", "burst"),

		switchPortColumns.MirrorRules.Column: nil,
		mirror.Name.Column:                   one("mirror#"),
		mirror.Filter.Column:                 one("from-lport", "both"),
		mirror.Type.Column:                   one("gre", "erspan", "local"),
		mirror.Sink.Column:                   one("192.0.2.#", "192.0.2.#", "nonsense"),
	})
	varyKeys(nb.CoppColumns.Meters.Column, map[string][]string{"arp": {"", "meter#"}, "reject": {"", "meter#"}, "icmp4-error": {"meter#"}})
	varyKeys(switchPortColumns.Options.Column, map[string][]string{"qos_max_rate": {"", "", "", "#000", "fast"}, "policing_rate": {"", "", "", "#"}})

	smallChanges["add a QoS rule"] = func(n network, e *edit, i int) {
		e.addQoS(n.first, fmt.Sprint("udp.dst == ", i), qosColumns.Action.To(map[string]int64{"dscp": 1}), qosColumns.Bandwidth.To(map[string]int64{"rate": 9}))
	}
	smallChanges["add a mirrored port with a rate"] = func(n network, e *edit, i int) {
		mac, _ := podAddress(31000 + i)
		e.set(e.addPort(n.first, fmt.Sprint("rated", i), mac), switchPortColumns.Options.To(map[string]string{"qos_max_rate": "8000"}),
			switchPortColumns.MirrorRules.To(e.addMirror(fmt.Sprint("mirror", i), "gre", "192.0.2.1", "to-lport")))
	}
	smallChanges["add a protected switch"] = func(_ network, e *edit, i int) {
		name := fmt.Sprint("protected", i)
		e.addMeter(name, false)
		s, policy := e.addSwitch(name), e.insert(nb.CoppColumns.Name.To(name), nb.CoppColumns.Meters.To(map[string]string{"reject": name}))
		e.set(s, nb.LogicalSwitchColumns.Copp.To(nb.Copp(policy)))
		e.addACL(nb.LogicalSwitchColumns.ACLs.Column, s, "ip", "reject")
	}
}

func (e *edit) addMeter(name string, fair bool) {
	c := &nb.MeterColumns
	band := e.insert(nb.MeterBandColumns.Action.To("drop"), nb.MeterBandColumns.Rate.To(10))
	e.insert(c.Name.To(name), c.Unit.To("pktps"), c.Fair.To(fair), c.Bands.To(nb.MeterBand(band)))
}

func (e *edit) addQoS(on ovsdb.UUID, match string, values ...ovsdb.Value) {
	e.insertIn(nb.LogicalSwitchColumns.QoSRules.Column, on, append(values, qosColumns.Direction.To("to-lport"), qosColumns.Match.To(match))...)
}

func (e *edit) addMirror(name, kind, sink, filter string) nb.Mirror {
	c := &nb.MirrorColumns
	return nb.Mirror(e.insert(c.Name.To(name), c.Type.To(kind), c.Sink.To(sink), c.Filter.To(filter)))
}

func TestTrafficSettingsWithNoEffectAreReported(t *testing.T) {
	s := newSite(t)
	var port ovsdb.UUID
	s.change(func(e *edit) {
		blue := e.addSwitch("blue")
		e.addQoS(blue, "ip", qosColumns.Action.To(map[string]int64{"dscp": 64}), qosColumns.Bandwidth.To(map[string]int64{"burst": 9}))
		e.insert(nb.CoppColumns.Meters.To(map[string]string{"arp": "none"}))
		e.addMirror("far", "gre", "a.example", "to-lport")
		e.set(e.addMirror("wide", "erspan", "192.0.2.1", "to-lport").UUID(), nb.MirrorColumns.Index.To(1<<20))
		port = e.addPort(blue, "a", "02:00:00:00:00:01")
		e.set(port, switchPortColumns.MirrorRules.To(e.addMirror("new", "gre", "192.0.2.1", "both")),
			switchPortColumns.Options.To(map[string]string{"qos_burst": "big", "policing_rate": "5"}))
	})
	causes := []string{"dscp is 64", "burst is ignored", `no meter "none"`, "not an IP address", "from 0 to 1048575", `qos_burst is "big"`}
	s.wantProblems(causes...)

	chassis, binding := s.addOlderChassis(), bindingOf(s.northd.engine.Peek(), "a")
	s.changeSouth(func(e *edit) { e.set(binding.UUID(), portColumns.Chassis.To(sb.Chassis(chassis))) })
	s.wantProblems(append(causes, "neither type local nor filter both", "its chassis does not run ovngo")...)
	if binding.MirrorRules(s.sb.Snapshot()).Len() > 0 {
		t.Error("a 23.03 chassis is given a mirror that it would misread")
	}
}

var toController = regexp.MustCompile(`\b(arp|nd_ns|nd_na|nd_na_router|icmp[46](_error)?|tcp_reset|sctp_abort|reject) \{|` +
	`\b(put_arp|put_nd|put_dhcp_opts|put_dhcpv6_opts|put_nd_ra_opts|dns_lookup|trigger_event|handle_bfd_msg|handle_svc_check)\(|\bigmp;`)

// In random networks whose datapaths all have a full policy, every flow that
// sends to the controller is metered, or has a metered copy above it.
func TestProtectionCoversEveryPuntedFlow(t *testing.T) {
	for seed := range uint64(3) {
		s := newSite(t)
		g := generator{rand.New(rand.NewPCG(seed, 1)), s}
		for range 3000 {
			g.changeNorthbound()
		}
		s.change(protectEverything)
		metered, plain := map[string]bool{}, map[string]int64{}
		for row := range s.sb.Snapshot().Rows(sb.LogicalFlowTable.Table) {
			f := sb.LogicalFlow(row.UUID())
			text := fmt.Sprint(f.ExternalIDs(row).Get("stage-name"), " ", f.Match(row), " => ", f.Actions(row))
			if _, set := f.ControllerMeter(row); set {
				metered[fmt.Sprint(f.Priority(row), " ", text)] = true
			} else if toController.MatchString(f.Actions(row)) {
				plain[text] = f.Priority(row)
			}
		}
		for text, priority := range plain {
			if !metered[fmt.Sprint(priority+1, " ", text)] {
				t.Errorf("no meter limits %s", text)
			}
		}
		if len(metered) == 0 {
			t.Errorf("seed %d has no metered flow", seed)
		}
	}
}

func protectEverything(e *edit) {
	meters := map[string]string{}
	for protocol := range strings.FieldsSeq(`arp arp-resolve dhcpv4-opts dhcpv6-opts dns event-elb icmp4-error icmp6-error igmp
		nd-na nd-ns nd-ns-resolve nd-ra-opts tcp-reset bfd reject svc-monitor`) {
		meters[protocol] = "all"
	}
	e.addMeter("all", false)
	policy := nb.Copp(e.insert(nb.CoppColumns.Name.To("all"), nb.CoppColumns.Meters.To(meters)))
	for _, value := range []ovsdb.Value{nb.LogicalSwitchColumns.Copp.To(policy), nb.LogicalRouterColumns.Copp.To(policy)} {
		for row := range e.site.nb.Snapshot().Rows(value.Column.Table()) {
			e.set(row.UUID(), value)
		}
	}
}
