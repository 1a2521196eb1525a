package openflow

import (
	"context"
	"errors"
	"fmt"
)

// A bundle records which message carried which entry, so that refusals can be traced back.
type bundle struct {
	groups    map[uint32]uint32 // transaction ID to group ID
	flows     []FlowKey         // the flows added, whose transaction IDs follow each other
	firstFlow uint32
	deletes   bool // whether it deletes a flow
	commit    uint32
}

// writeBundles sends the changes to groups and flows as one atomic bundle, and again while refusals leave work. Each
// round that does not finish refuses or deletes at least one more entry.
func (r *reconciler) writeBundles(ctx context.Context, c *Conn) error {
	r.screenGroups()
	for {
		r.screenFlows()
		if !r.flows.needsWork() && !r.groups.needsWork() && len(r.strays) == 0 {
			r.flows.settle(nil)
			r.groups.settle(nil)
			return nil
		}
		var sent bundle
		refusals, err := r.modify(ctx, c, func(b *batch) { sent = r.encodeBundle(b) })
		if err == nil {
			err = r.concludeBundle(sent, refusals)
		}
		if err != nil {
			return err
		}
	}
}

// screenGroups refuses the groups that are not worth sending, and revisits the users of those that come or go.
func (r *reconciler) screenGroups() {
	for id, held := range r.groups.dirty {
		if g, live := r.groups.live(id); live {
			if err := g.Err(); err != nil {
				r.groups.refuse(id, err)
			}
		}
		if _, live := r.groups.live(id); !live || !held {
			r.touchUsers(usesGroup, id)
		}
	}
}

// screenFlows refuses what the switch is sure to refuse. That spares round trips: the switch finds a missing group or
// meter only on commit, and then names one flow and abandons the bundle.
func (r *reconciler) screenFlows() {
	for key := range r.flows.dirty {
		if body, live := r.flows.live(key); live {
			if err := r.checkFlow(body.flow(key)); err != nil {
				r.flows.refuse(key, err)
			}
		}
	}
}

// encodeBundle adds before it deletes, so that a learn action that moves to another flow keeps what it has learnt.
func (r *reconciler) encodeBundle(b *batch) bundle {
	sent := bundle{groups: map[uint32]uint32{}}
	b.bundleControl(bundleOpen)
	for id := range r.groups.dirty {
		if g, live := r.groups.live(id); live {
			sent.groups[b.setGroup(g)] = id
			r.counts.groupMods.Add(1)
		}
	}
	beforeFlows := b.xid
	r.encodeSweeps(b)
	sent.firstFlow = b.xid + 1
	for key := range r.flows.dirty {
		if body, live := r.flows.live(key); live {
			b.addFlow(body.flow(key))
			sent.flows = append(sent.flows, key)
		}
	}
	r.encodeFlowDeletions(b)
	mods := int(b.xid - beforeFlows)
	sent.deletes = mods > len(sent.flows)
	r.counts.flowMods.Add(uint64(mods))
	for id, held := range r.groups.dirty {
		if _, live := r.groups.live(id); held && !live {
			b.deleteGroup(id)
			r.counts.groupMods.Add(1)
		}
	}
	sent.commit = b.bundleControl(bundleCommit)
	return sent
}

func (r *reconciler) encodeSweeps(b *batch) {
	for _, f := range r.strays {
		if f.needsSweep() {
			b.deleteByCookie(f.Table, f.Cookie, f.Match.Without(VLANTCI))
		}
	}
}

func (r *reconciler) encodeFlowDeletions(b *batch) {
	for _, f := range r.strays {
		if !f.needsSweep() {
			b.deleteReported(f)
		}
	}
	for key, held := range r.flows.dirty {
		if _, live := r.flows.live(key); held && !live {
			b.deleteFlow(key)
		}
	}
}

// concludeBundle books the outcome. A message that the switch cannot parse is refused at once and the bundle goes on
// without it. One that fails on commit takes the whole bundle with it.
func (r *reconciler) concludeBundle(sent bundle, refusals map[uint32]Error) error {
	commitErr, aborted := refusals[sent.commit]
	delete(refusals, sent.commit)
	flows, groups := map[FlowKey]error{}, map[uint32]error{}
	for xid, err := range refusals {
		if id, ok := sent.groups[xid]; ok {
			groups[id] = err
		} else if i := xid - sent.firstFlow; i < uint32(len(sent.flows)) {
			flows[sent.flows[i]] = err
			r.spreadTableFull(err, sent.flows[i:], flows)
		} else {
			return fmt.Errorf("opening a bundle or deleting in it: %w", err)
		}
	}
	switch {
	case !aborted:
		r.strays = nil
		r.flows.settle(flows)
		r.groups.settle(groups)
		if sent.deletes {
			r.retryFullTables()
		}
	case len(refusals) == 0:
		return fmt.Errorf("committing a bundle: %w", commitErr)
	default:
		r.flows.refuseAll(flows)
		r.groups.refuseAll(groups)
	}
	for id := range groups {
		r.touchUsers(usesGroup, id)
	}
	return nil
}

// retryFullTables gives flows that found no room another chance.
func (r *reconciler) retryFullTables() {
	for key, err := range r.flows.refused {
		if errors.Is(err, errTableFull) {
			r.flows.touch(key)
		}
	}
}

// spreadTableFull refuses the new flows that follow the first into a full table, which would otherwise cost a bundle
// each.
func (r *reconciler) spreadTableFull(err error, from []FlowKey, refused map[FlowKey]error) {
	if !errors.Is(err, errTableFull) {
		return
	}
	for _, key := range from {
		if held := r.flows.dirty[key]; key.Table == from[0].Table && !held {
			refused[key] = err
		}
	}
}
