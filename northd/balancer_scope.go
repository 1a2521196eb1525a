package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// Balancers and datapaths never meet in a rule. Each is listed once for a scope,
// which has a datapath group for each kind of datapath:
//
//	datapath ──▶ holder (a balancer, or a group of them) ──▶ scope ◀── balancer
//
// A balancer has at most two scopes: the datapaths that name it, and those of
// its groups. Balancers that are in the same groups share the second.
type scope struct {
	id     ovsdb.UUID
	direct bool // id is a balancer's
}

type scopeMember struct {
	datapath
	isRouter bool
}

// scopeKind is the datapaths of a scope that get the same flows.
type scopeKind string

const (
	onAny            scopeKind = "datapaths"
	onSwitches       scopeKind = "switches"
	onGateways       scopeKind = "gateway routers"
	onForcingRouters scopeKind = "gateway routers that force SNAT"
	onDistributed    scopeKind = "routers with gateway ports"
	onDistributedNAT scopeKind = "routers with distributed NAT"
)

var (
	groupsOfBalancer = engine.Owners(program, nb.LoadBalancerGroupColumns.LoadBalancer)
	groupScopes      = engine.NewMemo(program, findGroupScope)

	holderMembers = engine.NewIndex[ovsdb.UUID, scopeMember](program, "datapaths of balancer holders")
	holderScopes  = engine.NewIndex[ovsdb.UUID, scope](program, "scopes of balancer holders")
	scopeMembers  = engine.NewIndex[scope, scopeMember](program, "datapaths of scopes")
	scopesInUse   = engine.NewSet[scope](program, "scopes with VIPs")

	ownMembers  = engine.NewIndex[group, datapath](program, "datapaths that name a balancer")
	soleMembers = engine.NewMemo(program, findSoleMember)

	routersLend    = engine.NewMemo(program, readLending)
	lentHolders    = engine.NewIndex[router, ovsdb.UUID](program, "balancers that routers lend")
	borrowSwitches = engine.NewIndex[router, logicalSwitch](program, "switches that borrow balancers")
)

func init() {
	engine.Members(program, nb.LogicalSwitchColumns.LoadBalancer).Each(holdOnSwitch)
	engine.Members(program, nb.LogicalSwitchColumns.LoadBalancerGroup).Each(holdOnSwitch)
	engine.Members(program, nb.LogicalRouterColumns.LoadBalancer).Each(holdOnRouter)
	engine.Members(program, nb.LogicalRouterColumns.LoadBalancerGroup).Each(holdOnRouter)
	attachments.Each(listBorrower)
	engine.Join(lentHolders, borrowSwitches, borrowBalancers)
	balancerRows.Each(listScopes)
	engine.Join(holderScopes, holderMembers, enterScope)
	scopeMembers.Each(sortIntoGroups)
}

func holdOnSwitch[H ovsdb.RowID](r *engine.Run, s nb.LogicalSwitch, holder H) {
	if d, ok := datapathOf(r, s.UUID()); ok {
		holderMembers.Add(r, ovsdb.UUID(holder), scopeMember{d, false})
	}
}

func holdOnRouter[H ovsdb.RowID](r *engine.Run, rt nb.LogicalRouter, holder H) {
	d, ok := datapathOf(r, rt.UUID())
	if !ok {
		return
	}
	holderMembers.Add(r, ovsdb.UUID(holder), scopeMember{d, true})
	if routersLend.Get(r, struct{}{}) {
		lentHolders.Add(r, router{d}, ovsdb.UUID(holder))
	}
}

func readLending(r *engine.Run, _ struct{}) bool {
	return boolOption(r, nb.NBGlobalColumns.Options, northGlobal(r), "install_ls_lb_from_router", false)
}

func listBorrower(r *engine.Run, s logicalSwitch, a attachment) {
	if routersLend.Get(r, struct{}{}) {
		borrowSwitches.Add(r, a.routerPort.on, s)
	}
}

func borrowBalancers(r *engine.Run, _ router, holder ovsdb.UUID, s logicalSwitch) {
	holderMembers.Add(r, holder, scopeMember{s.datapath, false})
}

// findGroupScope returns the zero scope, which has no datapaths, for a balancer that is in no group.
func findGroupScope(r *engine.Run, row nb.LoadBalancer) (s scope) {
	for _, g := range groupsOfBalancer.Sorted(r, row, compareRows) {
		s.id = reconcile.Derive(s.id, "balancer group", g.String())
	}
	return s
}

func listScopes(r *engine.Run, row nb.LoadBalancer) {
	if holderMembers.Any(r, row.UUID()) {
		holderScopes.Add(r, row.UUID(), scope{row.UUID(), true})
	}
	for g := range groupsOfBalancer.All(r, row) {
		holderScopes.Add(r, g.UUID(), groupScopes.Get(r, row))
	}
	for _, s := range scopesOf(r, row) {
		if vipEntries.Any(r, row) {
			scopesInUse.Add(r, s)
		}
	}
}

func scopesOf(r *engine.Run, row nb.LoadBalancer) (scopes []scope) {
	if holderMembers.Any(r, row.UUID()) {
		scopes = append(scopes, scope{row.UUID(), true})
	}
	if s := groupScopes.Get(r, row); s != (scope{}) {
		scopes = append(scopes, s)
	}
	return scopes
}

func enterScope(r *engine.Run, _ ovsdb.UUID, s scope, m scopeMember) { scopeMembers.Add(r, s, m) }

func sortIntoGroups(r *engine.Run, s scope, m scopeMember) {
	if !s.direct {
		s.group(onAny).include(r, m.datapath)
	}
	switch {
	case !scopesInUse.Has(r, s):
	case m.isRouter:
		router{m.datapath}.joinScope(r, s)
	default:
		logicalSwitch{m.datapath}.joinScope(r, s)
	}
}

func (s scope) group(kind scopeKind) group { return groupFor(s.id, "balancing "+string(kind)) }

func (s scope) include(r *engine.Run, kind scopeKind, d datapath) {
	if s.group(kind).include(r, d); s.direct {
		ownMembers.Add(r, s.group(kind), d)
	}
}

func findSoleMember(r *engine.Run, g group) datapath {
	d, _ := ownMembers.Only(r, g)
	return d
}

// flows returns a writer for a balancer's flows, and whether they would go
// anywhere. Every chassis fetches the flows of all groups, so a balancer that
// only one datapath names does without.
func (s scope) flows(r *engine.Run, kind scopeKind, b nb.LoadBalancer) (flowWriter, bool) {
	g := s.group(kind)
	if s.direct {
		if d := soleMembers.Get(r, g); d != (datapath{}) {
			return d.flows(r).because(b.UUID()), true
		}
	}
	w := g.flows(r).because(b.UUID())
	return w, w.run != nil
}
