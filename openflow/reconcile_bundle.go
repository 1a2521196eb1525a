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
	commit    uint32
}

// writeBundles sends the changes to groups and flows as one atomic bundle, and again while refusals leave work. Each
// round that does not finish refuses at least one more entry.
func (r *reconciler) writeBundles(ctx context.Context, c *Conn) error {
	for {
		r.screen()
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

// screen refuses what the switch is sure to refuse. That spares round trips: the switch finds a missing group or meter
// only on commit, and then names one flow and abandons the bundle.
func (r *reconciler) screen() {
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
			b.setGroup(g, func(xid uint32) { sent.groups[xid] = id })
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
	r.counts.flowMods.Add(uint64(b.xid - beforeFlows))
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
	if !aborted {
		r.strays = nil
		r.flows.settle(flows)
		r.groups.settle(groups)
		return nil
	}
	if len(refusals) == 0 {
		return fmt.Errorf("committing a bundle: %w", commitErr)
	}
	for key, err := range flows {
		r.flows.refuse(key, err)
	}
	for id, err := range groups {
		r.groups.refuse(id, err)
	}
	return nil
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
