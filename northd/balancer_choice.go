package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// balancingSite is the stages and registers with which a switch, or a router, chooses a backend.
type balancingSite struct {
	check, balance, learn, deliver *stage.Stage
	// priority is the lowest in stage balance.
	priority int

	vip, backend         map[*family]field.IP
	vipPort, backendPort field.Number
	hadBackend, remember field.Flag
}

// choice adds the flows that choose a backend for one VIP, on one kind of datapath.
type choice struct {
	service
	site  *balancingSite
	flows flowWriter
	// opening matches the first packets of connections.
	opening match.Match
	// prepare runs before the translation.
	prepare action.Action
	mark    action.SNATMark
}

// saveVIP keeps the VIP for the stages after the translation.
func (s service) saveVIP(site *balancingSite) action.Action {
	save := site.vip[s.family].SetTerm(s.ip)
	if s.hasPort() {
		return action.Join(save, site.vipPort.SetTerm(s.port))
	}
	return save
}

func (c choice) add(r *engine.Run) {
	first, priority := c.opening.And(c.forVIP()), c.site.priority+10*c.rank()
	if c.choices == (action.Backends{}) {
		c.refuse(r, first, priority)
		return
	}
	if c.affinity > 0 {
		c.prepare = action.Join(c.prepare, c.site.remember.Set)
		c.keepBackends(first, priority+5)
	}
	c.flows.add(c.site.balance, priority, first, c.prepare, action.Balance(c.choices, c.hashFields(), c.mark))
}

// refuse deals with a VIP that has no backend. The event is for one that was
// given none, so that its manager can start some.
func (c choice) refuse(r *engine.Run, first match.Match, priority int) {
	switch {
	case c.reject:
		c.flows.punt("reject", c.site.balance, priority, first, action.Reject(field.OutPort.Swap(field.InPort), c.site.deliver.Jump()))
	case !c.unhealthy && (c.event || eventsForAll.Get(r, struct{}{})):
		c.flows.punt("event-elb", c.site.balance, priority, first, action.ReportEmpty(c.key, c.protocol, c.row.String()))
	default:
		c.flows.add(c.site.balance, priority, first, action.Drop)
	}
}

// keepBackends sends a client to the backend that it had before, if that is
// still one. It learns from every connection, and not only when nothing was
// found, so that a backend that has gone is replaced and not gone back to.
func (c choice) keepBackends(first match.Match, priority int) {
	site, f := c.site, c.family
	c.flows.add(site.check, 100+c.rank(), first, action.CheckAffinity(site.hadBackend), action.Next)
	balanced := site.remember.On.And(isAt(c.vip(), site.vip[f], site.vipPort))
	for _, b := range c.backends {
		c.flows.add(site.balance, priority, match.And(site.hadBackend.On, first, isAt(b, site.backend[f], site.backendPort)),
			c.prepare, action.Balance(action.BackendsOf(b), "", c.mark))
		c.flows.add(site.learn, 100+c.rank(), balanced.And(isAt(b, f.dst, c.portField("dst"))),
			action.LearnAffinity(c.vip(), b, c.protocol, c.affinity), action.Next)
	}
}
