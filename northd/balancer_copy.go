package northd

import (
	"ovngo/internal/endpoint"
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// SB has a copy of each balancer that controllers need for hairpins or for ct_flush.
var (
	southBalancerColumns = &sb.LoadBalancerColumns
	southBalancers       = reconcile.Own(southbound, sb.LoadBalancerTable,
		southBalancerColumns.Name.Column, southBalancerColumns.Protocol.Column,
		southBalancerColumns.DatapathGroup.Column, southBalancerColumns.LSDatapathGroup.Column,
		southBalancerColumns.LRDatapathGroup.Column, southBalancerColumns.Options.Column, southBalancerColumns.ExternalIDs.Column)
	southBalancerDatapaths = reconcile.OwnRefs(southBalancers, southBalancerColumns.Datapaths)
	southVIPs              = reconcile.OwnMap(southBalancers, southBalancerColumns.VIPs)
	// A stock controller forgets the hairpins of a row that is replaced, so rows are adopted.
	balancerPairing = reconcile.Pair(southBalancers, storedBalancer)
	copiedBalancers = engine.NewSet[nb.LoadBalancer](program, "copied balancers")
)

func init() {
	balancerRows.Each(copyBalancer)
	scopeMembers.Each(listOwnDatapath)
	vipEntries.Each(copyVIP)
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
	copiedBalancers.Add(r, row)
	southBalancers.Want(r, south, c.Name.To(row.Name(r)), options, c.DatapathGroup.To(shared),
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

// copyVIP puts the variable of an IPv6 VIP in brackets, since controllers expand a key before they read it.
func copyVIP(r *engine.Run, row nb.LoadBalancer, e vipEntry) {
	if !copiedBalancers.Has(r, row) {
		return
	}
	key := e.key
	if host, port, hasPort := endpoint.Split(key); hasPort && balancers.Get(r, row).template == ipv6 {
		key = "[" + host + "]:" + port
	}
	if key == e.key || !vipTexts.Has(r, engine.Entry[nb.LoadBalancer]{Row: row, Key: key}) {
		southVIPs.Put(r, southBalancerOf(r, row), key, e.backends)
	}
}
