package northd

import (
	"cmp"
	"net/netip"
	"slices"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/address"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// natRef is a row of NAT, and a router that lists it.
type natRef struct {
	owner nb.LogicalRouter
	row   nb.NAT
}

// natRule is what a natRef comes to. The zero value is a rule with no effect.
type natRule struct {
	row nb.NAT
	on  router
	// port is the distributed gateway port, or zero on a gateway router.
	port       routerPort
	dnat, snat bool
	external   netip.Addr
	logical    netip.Prefix
	ports      action.PortRange
	stateless  bool
	natFilter
	// A distributed rule is carried out on the chassis of logicalPort, from a MAC of its own.
	logicalPort string
	mac         address.MAC
}

// natScope is the packets that a rule translates in one direction. Of several
// rules with the same scope, one gets the flows.
type natScope struct {
	on       router
	stage    *stage.Stage
	priority int
	packets  match.Match
}

var (
	natColumns = &nb.NATColumns
	natRows    = engine.Members(program, nb.LogicalRouterColumns.NAT)
	natRules   = engine.NewMemo(program, readNAT)
	natScopes  = engine.NewIndex[natScope, natRef](program, "NAT rules by scope")
)

func init() {
	program.Follow(nb.NATTable.Table)
	natRows.Each(applyNAT)
	natScopes.Keys().Each(translateScope)
}

func (n natRule) family() *family                { return familyOf(n.external) }
func (n natRule) onGatewayRouter() bool          { return n.port.name == "" }
func (n natRule) distributed() bool              { return n.logicalPort != "" }
func (n natRule) flows(r *engine.Run) flowWriter { return n.on.flows(r).because(n.row.UUID()) }

func applyNAT(r *engine.Run, owner nb.LogicalRouter, row nb.NAT) {
	ref := natRef{owner, row}
	n := natRules.Get(r, ref)
	switch {
	case n.row.IsZero():
		return
	case n.onGatewayRouter():
		n.applyOnGatewayRouter(r)
	default:
		n.applyOnGatewayPort(r)
	}
	if n.dnat {
		natScopes.Add(r, natScope{n.on, stage.DNAT, n.flowPriority(0), n.inbound().And(n.selects(n.family().src))}, ref)
	}
	if n.snat {
		natScopes.Add(r, natScope{n.on, stage.SNAT, n.flowPriority(n.sourceRank()), n.outbound().And(n.selects(n.family().dst))}, ref)
	}
}

// sourceRank puts longer prefixes first, and dnat_and_snat before snat.
func (n natRule) sourceRank() int {
	if n.dnat {
		return 2*n.logical.Bits() + 1
	}
	return 2 * n.logical.Bits()
}

// inbound matches the packets for the external address, where the rule applies.
func (n natRule) inbound() match.Match {
	packets := n.family().dst.Is(n.external)
	if n.onGatewayRouter() {
		return packets
	}
	return packets.And(field.InPort.Is(n.port.name))
}

// outbound matches the packets from the logical addresses, where the rule applies.
func (n natRule) outbound() match.Match {
	packets := within(n.family().src, n.logical)
	if n.onGatewayRouter() {
		return packets
	}
	return packets.And(field.OutPort.Is(n.port.name))
}

// translateScope chooses by address, so that the choice does not depend on UUIDs.
func translateScope(r *engine.Run, scope natScope) {
	var rules []natRule
	for _, ref := range natScopes.Sorted(r, scope, func(a, b natRef) int { return compareRows(a.row, b.row) }) {
		if n := natRules.Get(r, ref); !n.row.IsZero() {
			rules = append(rules, n)
		}
	}
	if len(rules) == 0 {
		return
	}
	best := slices.MinFunc(rules, func(a, b natRule) int {
		return cmp.Or(a.external.Compare(b.external), a.logical.Addr().Compare(b.logical.Addr()))
	})
	if scope.stage == stage.DNAT {
		best.translateDestination(r, scope)
	} else {
		best.translateSource(r, scope)
	}
	for _, other := range rules {
		other.giveWayTo(r, best, scope)
	}
}

// giveWayTo says nothing of a second floating IP, which still serves what comes in.
func (n natRule) giveWayTo(r *engine.Run, best natRule, scope natScope) {
	switch {
	case n.logical != best.logical:
		problems.Report(r, natColumns.LogicalIP.Column, n.row.UUID(), "%s is translated to %s instead, by rule %s", n.external, best.logical.Addr(), best.row)
	case n.external != best.external && scope.stage == stage.SNAT && !n.dnat:
		problems.Report(r, natColumns.ExternalIP.Column, n.row.UUID(), "%s is translated to %s instead, by rule %s", n.logical, best.external, best.row)
	}
}

// translateDestination takes the port range only from a rule of type dnat: with
// source NAT too, the range is for the source.
func (n natRule) translateDestination(r *engine.Run, scope natScope) {
	f, ports := n.family(), n.ports
	if n.snat {
		ports = action.PortRange{}
	}
	var translate action.Action
	switch to := n.logical.Addr(); {
	case n.stateless:
		translate = action.Join(f.dst.Set(to), action.Next)
	case !n.onGatewayRouter():
		translate = action.CommonDNAT.ToPorts(to, ports)
	default:
		translate = action.DNAT.ToPorts(to, ports)
	}
	if forcedSources.Get(r, n.on).For(n.external).IsValid() {
		translate = action.Join(field.ForceSNATForDNAT.Set, translate)
	}
	flows := n.flows(r)
	flows.add(stage.DNAT, scope.priority, scope.packets.And(n.here()), translate)
	n.exempt(flows, scope, f.src)
}

func (n natRule) translateSource(r *engine.Run, scope natScope) {
	flows, f, packets := n.flows(r), n.family(), scope.packets.And(n.here())
	switch {
	case n.stateless:
		flows.add(stage.SNAT, scope.priority, packets, f.src.Set(n.external), action.Next)
	case n.onGatewayRouter():
		flows.add(stage.SNAT, scope.priority, packets.And(notReply), action.SNAT.ToPorts(n.external, n.ports))
	default:
		n.translateSourceOnGatewayPort(flows, scope.priority, packets)
	}
	n.exempt(flows, scope, f.dst)
}
