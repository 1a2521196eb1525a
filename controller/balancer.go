package controller

import (
	"cmp"
	"net/netip"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// Logical flows do the balancing. The Load_Balancer rows of local datapaths are
// for what those cannot say: hairpinning, and flushing connections.
var (
	balancerColumns  = &sb.LoadBalancerColumns
	activeOfBalancer = engine.NewIndex[sb.LoadBalancer, datapath](program, "active datapaths of balancers")
	// vipTexts gives each VIP its own run, since some managers keep thousands in one balancer.
	vipTexts = engine.Entries(program, balancerColumns.VIPs)
)

// A service is a VIP of a balancer. Without a port it has no transport either.
type service struct {
	vip       netip.AddrPort
	transport layout.Transport
}

func init() {
	conditionalTables = append(conditionalTables, sb.LoadBalancerTable.Table)
	system.each(monitorGroupedBalancers)
	localDatapaths.Each(monitorBalancers)
	engine.Members(program, balancerColumns.Datapaths).Each(noteBalancerDatapath)
	vipTexts.Each(serveVIP)
}

// monitorGroupedBalancers asks for all of them, for the reason that monitorChassis gives for flows.
func monitorGroupedBalancers(r *engine.Run, _ only) {
	conditions.Add(r, sb.LoadBalancerTable.Table, ovsdb.NotEquals(balancerColumns.DatapathGroup.Column, ovsdb.Datum{}))
}

func monitorBalancers(r *engine.Run, row sb.DatapathBinding) {
	member := balancerColumns.Datapaths.To(row)
	conditions.Add(r, sb.LoadBalancerTable.Table, ovsdb.Includes(member.Column, member.Datum))
}

func noteBalancerDatapath(r *engine.Run, b sb.LoadBalancer, row sb.DatapathBinding) {
	if d, ok := activeDatapath(r, row); ok {
		activeOfBalancer.Add(r, b, d)
	}
}

func serveVIP(r *engine.Run, e engine.Entry[sb.LoadBalancer]) {
	b := e.Row
	if !activeInGroup.Any(r, b.DatapathGroup(r)) && !activeOfBalancer.Any(r, b) {
		return
	}
	text, _ := vipTexts.Get(r, e)
	options := b.Options(r)
	sources, err := endpoint.ParseSources(options.Get("hairpin_snat_ip"))
	if err != nil {
		problems.Report(r, balancerColumns.Options.Column, b.UUID(), "hairpin_snat_ip is ignored: %v", err)
	}
	s, backends, err := readService(r, b, e.Key, text)
	if err != nil {
		problems.Report(r, balancerColumns.VIPs.Column, b.UUID(), "VIP %q: %v", e.Key, err)
	}
	for _, backend := range backends {
		hairpinFor(r, b, s, cmp.Or(sources.For(s.vip.Addr()), s.vip.Addr()), backend)
		noteTranslation(r, s, backend, strings.EqualFold(options.Get("ct_flush"), "true"))
	}
}

// readService may return some backends as well as an error.
func readService(r *engine.Run, b sb.LoadBalancer, key, value string) (s service, backends []netip.AddrPort, err error) {
	if key, err = expandTemplates(r, key); err != nil {
		return s, nil, err
	}
	if value, err = expandTemplates(r, value); err != nil {
		return s, nil, err
	}
	if s.vip, err = endpoint.Parse(key); err != nil {
		return s, nil, err
	}
	if protocol, _ := b.Protocol(r); s.vip.Port() != 0 {
		s.transport = layout.Transports[cmp.Or(protocol, "tcp")]
	}
	backends, err = endpoint.Backends(s.vip, value)
	return s, backends, err
}
