package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// A distributed floating IP is a dnat_and_snat rule with external_mac and
// logical_port. Its packets pass straight between that port's chassis and the
// physical network.
func init() { natRows.Each(listDistributedNAT) }

func listDistributedNAT(r *engine.Run, owner nb.LogicalRouter, row nb.NAT) {
	if n := natRules.Get(r, natRef{owner, row}); n.distributed() {
		distributedNATRouters.Add(r, n.on)
	}
}

func (n natRule) distribute(r *engine.Run) {
	forRule := field.EthDst.Is(n.mac).And(n.here())
	if isEnabled(n.port.row.Enabled(r)) {
		n.flows(r).add(stage.RouterAdmit, 50, field.InPort.Is(n.port.name).And(forRule), action.Next)
	}
	if a, ok := n.port.attachment(r); ok && a.switchPort.enabled(r) {
		flows := a.switchPort.flows(r).because(n.row.UUID())
		flows.add(stage.Forward, 50, forRule, sendTo(a.switchPort.name))
		flows.keepRequestsFromRouters(n.mac)
	}
	n.leaveLocally(r)
}

// leaveLocally sends what the rule's address sets leave out to the gateway
// chassis, where another rule may take it. The rule's match cannot count here,
// as replies need not satisfy it.
func (n natRule) leaveLocally(r *engine.Run) {
	flows, f := n.flows(r), n.family()
	local := match.And(n.outbound(), n.here(), inSet(f.dst, n.allowed))
	flows.add(stage.Redirect, 100, local, field.EthSrc.Set(n.mac), action.Next)
	if f == ipv4 { // An ARP request for the next hop must not give the router's own address this MAC.
		flows.add(stage.Redirect, 101, local.And(ipv4.via), field.EthSrc.Set(n.mac), register.Source4.Set(n.external), action.Next)
	}
	if n.exempted != "" {
		n.port.redirect(r, flows, 102, local.And(inSet(f.dst, n.exempted)))
	}
	// Until a chassis has claimed a virtual port, its packets would leave under another address.
	if p, ok := switchPortNamed(r, n.logicalPort); ok && p.is(r, virtualPort) {
		flows.add(stage.Redirect, 80, n.outbound().And(match.Not(n.here())), action.Drop)
	}
}
