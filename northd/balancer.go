package northd

import (
	"cmp"
	"slices"
	"strings"

	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// balancer is the settings that a load balancer's VIPs have in common.
type balancer struct {
	row      nb.LoadBalancer
	protocol string
	// hashFields is selection_fields, in Open vSwitch's words.
	hashFields string
	// template is the family of a template's VIPs, or nil.
	template *family
	affinity int // in seconds
	answer   answerScope

	reject, event, skipSNAT, addRoute, flush bool
}

var (
	balancerColumns = &nb.LoadBalancerColumns
	balancerRows    = engine.Rows(program, nb.LoadBalancerTable)
	balancers       = engine.NewMemo(program, readBalancer)

	southBalancerColumns = &sb.LoadBalancerColumns
	southBalancers       = reconcile.Own(southbound, sb.LoadBalancerTable,
		southBalancerColumns.Name.Column, southBalancerColumns.VIPs.Column, southBalancerColumns.Protocol.Column,
		southBalancerColumns.DatapathGroup.Column, southBalancerColumns.LSDatapathGroup.Column,
		southBalancerColumns.LRDatapathGroup.Column, southBalancerColumns.Options.Column, southBalancerColumns.ExternalIDs.Column)
	southBalancerDatapaths = reconcile.OwnRefs(southBalancers, southBalancerColumns.Datapaths)
	// A stock controller forgets the hairpins of a row that is replaced, so rows are adopted.
	balancerPairing = reconcile.Pair(southBalancers, storedBalancer)
)

func init() {
	balancerRows.Each(copyBalancer)
	scopeMembers.Each(listOwnDatapath)
}

func readBalancer(r *engine.Run, row nb.LoadBalancer) balancer {
	option := func(key string) bool { return boolOption(r, balancerColumns.Options, row, key, false) }
	protocol, _ := row.Protocol(r)
	b := balancer{
		row: row, protocol: cmp.Or(protocol, "tcp"),
		affinity: numberOption(r, balancerColumns.Options, row, "affinity_timeout", 0, 65535, 0),
		reject:   option("reject"), event: option("event"), skipSNAT: option("skip_snat"), addRoute: option("add_route"), flush: option("ct_flush"),
	}
	b.hashFields = b.readSelection(r)
	if option("template") {
		b.template = b.readFamily(r)
	}
	b.answer = b.readResponder(r)
	if b.template != nil && (b.affinity > 0 || b.addRoute) {
		b.report(r, "affinity_timeout and add_route have no effect on a template")
		b.affinity, b.addRoute = 0, false
	}
	return b
}

func (b balancer) report(r *engine.Run, format string, args ...any) {
	problems.Report(r, balancerColumns.Options.Column, b.row.UUID(), format, args...)
}

func (b balancer) readSelection(r *engine.Run) string {
	var fields []string
	for name := range b.row.SelectionFields(r).All() {
		if end, isPort := strings.CutPrefix(name, "tp_"); isPort {
			name = b.protocol + "_" + end
		}
		fields = append(fields, name)
	}
	return strings.Join(fields, ",")
}

func (b balancer) readFamily(r *engine.Run) *family {
	switch text := b.row.Options(r).Get("address-family"); text {
	case "ipv6":
		return ipv6
	case "ipv4", "":
	default:
		b.report(r, "address-family is %q, not ipv4 or ipv6, so it is taken as ipv4", text)
	}
	return ipv4
}

func (b balancer) readResponder(r *engine.Run) answerScope {
	switch text := b.row.Options(r).Get("neighbor_responder"); {
	case text == "all":
		return answerEverywhere
	case text == "none":
		return answerNowhere
	case text == "reachable" && b.template != nil:
		b.report(r, "neighbor_responder cannot be reachable on a template, so it is taken as none")
	case !slices.Contains([]string{"", "reachable"}, text):
		b.report(r, "neighbor_responder is %q, not all, reachable or none, so it is ignored", text)
	}
	if b.template != nil {
		return answerNowhere
	}
	return answerInSubnet
}

func storedBalancer(r *engine.Run, row sb.LoadBalancer) reconcile.Key {
	id, _ := ovsdb.ParseUUID(row.ExternalIDs(r).Get("lb_id")) // the zero UUID pairs with nothing
	return reconcile.Key{Scope: id}
}

func southBalancerOf(r *engine.Run, row nb.LoadBalancer) sb.LoadBalancer {
	return balancerPairing.Row(r, reconcile.Key{Scope: row.UUID()})
}

// listOwnDatapath lists a datapath that names the balancer itself. Controllers
// need to know of routers only to flush their connections.
func listOwnDatapath(r *engine.Run, s scope, m scopeMember) {
	if row := nb.LoadBalancer(s.id); s.direct && (!m.isRouter || balancers.Get(r, row).flush) {
		southBalancerDatapaths.Add(r, southBalancerOf(r, row), m.binding)
	}
}

// copyBalancer tells controllers what they need for hairpins and for ct_flush.
func copyBalancer(r *engine.Run, row nb.LoadBalancer) {
	b, c, south := balancers.Get(r, row), southBalancerColumns, southBalancerOf(r, row)
	kind := onSwitches
	if b.flush {
		kind = onAny
	}
	shared, options := sb.LogicalDPGroup(groupScopes.Get(r, row).group(kind)), b.southOptions(r)
	switch {
	case groupMembers.Any(r, shared):
		groupsInUse.Add(r, group(shared))
	case southBalancerDatapaths.Any(r, south):
		shared = sb.LogicalDPGroup{}
	default:
		return
	}
	southBalancers.Want(r, south, c.Name.To(row.Name(r)), b.southVIPs(r), options, c.DatapathGroup.To(shared),
		ovsdb.Value{Column: c.Protocol.Column, Datum: r.Read(balancerColumns.Protocol.Column, row.UUID())},
		c.ExternalIDs.To(map[string]string{"lb_id": row.String()}))
}

func (b balancer) southOptions(r *engine.Run) ovsdb.Value {
	options := b.row.Options(r)
	value := withKey(southBalancerColumns.Options.From(options), "hairpin_orig_tuple", "true")
	if _, err := endpoint.ParseSources(options.Get("hairpin_snat_ip")); err != nil {
		b.report(r, "hairpin_snat_ip is ignored: %v", err)
		value.Datum = value.Datum.Without(ovsdb.String("hairpin_snat_ip"))
	}
	return value
}

// southVIPs puts the variable of an IPv6 VIP in brackets, since controllers expand a key before they read it.
func (b balancer) southVIPs(r *engine.Run) ovsdb.Value {
	if b.template != ipv6 {
		return southBalancerColumns.VIPs.From(b.row.VIPs(r))
	}
	vips := map[string]string{}
	for key, backends := range b.row.VIPs(r).All() {
		if host, port, hasPort := endpoint.Split(key); hasPort {
			key = "[" + host + "]:" + port
		}
		vips[key] = backends
	}
	return southBalancerColumns.VIPs.To(vips)
}
