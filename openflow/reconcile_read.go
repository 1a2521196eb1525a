package openflow

import (
	"bytes"
	"context"
	"fmt"
)

// readSwitch works out how the switch differs from the wanted state. Entries are compared as they arrive, and those
// that agree are not kept.
func (r *reconciler) readSwitch(ctx context.Context, c *Conn) error {
	if !r.reread {
		return nil
	}
	r.flows.forget()
	r.groups.forget()
	r.meters.forget()
	r.tlvs.held, r.tlvs.due, r.strays = map[uint8]reportedTLV{}, true, nil
	err := c.eachTLV(ctx, func(t reportedTLV) { r.tlvs.held[t.Index] = t })
	if err == nil {
		err = c.eachMeter(ctx, func(m reportedMeter) { r.meters.found(m.ID, m.Meter, !m.foreign) })
	}
	if err == nil {
		err = c.eachGroup(ctx, func(g reportedGroup) { r.groups.found(g.ID, g.Group, !g.foreign) })
	}
	if err == nil {
		err = c.eachFlow(ctx, r.foundFlow)
	}
	if err != nil {
		return fmt.Errorf("reading the switch: %w", err)
	}
	r.touchSweptFlows()
	r.reread = false
	return nil
}

func (r *reconciler) foundFlow(f reportedFlow) {
	if _, wanted := r.flows.wanted[f.Key()]; wanted && !f.foreignMatch {
		exact := !f.foreignBody && !f.expires && r.checkFlow(f.Flow) == nil
		r.flows.found(f.Key(), flowBody{f.Cookie, f.Actions}, exact)
	} else if !r.learnt[f.Table] {
		f.rawMatch, f.Actions = bytes.Clone(f.rawMatch), Actions{}
		r.strays = append(r.strays, f)
	}
}

// needsSweep reports whether the switch may have misreported the match of f. OpenFlow has no mask for the VLAN
// priority, and no priority at all unless a bit of the rest of the tag is set, so a test on those bits can come back
// changed or not at all. Such a stray cannot be deleted by its match. It is swept: deleted by table, cookie and the
// rest of its match.
func (f reportedFlow) needsSweep() bool {
	value, mask := f.Match.Get(VLANTCI)
	return !mask.IsZero() && (value.IsZero() || !mask.And(VLANPCP().Mask()).IsZero()) && !f.foreignMatch
}

// touchSweptFlows has the wanted flows that a sweep takes with it written again, in the same bundle.
func (r *reconciler) touchSweptFlows() {
	type scope struct {
		table  uint8
		cookie uint64
	}
	sweeps := map[scope][]Match{}
	for _, f := range r.strays {
		if f.needsSweep() {
			at := scope{f.Table, f.Cookie}
			sweeps[at] = append(sweeps[at], f.Match.Without(VLANTCI))
		}
	}
	if len(sweeps) == 0 {
		return
	}
	for key, body := range r.flows.wanted {
		for _, m := range sweeps[scope{key.Table, body.cookie}] {
			if m.Covers(key.Match) {
				r.flows.touch(key)
				break
			}
		}
	}
}
