package openflow

import "context"

// writeMeters adds and changes meters, which no bundle can hold. It leaves dirty those that are to be deleted.
func (r *reconciler) writeMeters(ctx context.Context, c *Conn) error {
	var writes []Meter
	for id := range r.meters.dirty {
		if m, live := r.meters.live(id); live {
			if err := m.Err(); err != nil {
				r.meters.refuse(id, err)
			} else {
				writes = append(writes, m)
			}
		}
	}
	if err := r.sendMeters(ctx, c, writes); err != nil {
		return err
	}
	for id, held := range r.meters.dirty {
		_, live := r.meters.live(id)
		if !live || !held {
			r.touchUsers(usesMeter, id)
			r.touchUsers(usesControllerMeter, id)
		}
		if live || !held {
			delete(r.meters.dirty, id)
		}
	}
	return nil
}

func (r *reconciler) sendMeters(ctx context.Context, c *Conn, meters []Meter) error {
	if len(meters) == 0 {
		return nil
	}
	r.counts.meterMods.Add(uint64(len(meters)))
	sent := map[uint32]uint32{}
	refusals, err := r.modify(ctx, c, func(b *batch) {
		for _, m := range meters {
			sent[b.setMeter(m, r.meters.dirty[m.ID])] = m.ID
		}
	})
	for xid, id := range sent {
		if refusal, refused := refusals[xid]; refused {
			r.meters.refuse(id, refusal)
		}
	}
	return err
}

func (r *reconciler) deleteMeters(ctx context.Context, c *Conn) error {
	defer r.meters.settle(nil)
	if len(r.meters.dirty) == 0 {
		return nil
	}
	r.counts.meterMods.Add(uint64(len(r.meters.dirty)))
	return r.mustModify(ctx, c, "deleting a meter", func(b *batch) {
		for id := range r.meters.dirty {
			b.deleteMeter(id)
		}
	})
}
