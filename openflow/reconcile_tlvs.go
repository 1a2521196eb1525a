package openflow

import (
	"context"
	"maps"
)

// A tlvTable is the wanted and the actual mappings. There are at most 64, so both sides are kept and compared whole.
type tlvTable struct {
	wanted  map[uint8]TLV
	held    map[uint8]reportedTLV
	refused map[uint8]error

	due             bool // the sides are to be compared
	unsettled       bool // the switch refused something that it may take later
	refusalsChanged bool
}

func (t *tlvTable) absorb(d delta[uint8, TLV]) {
	for index, e := range d {
		if t.due = true; e.set {
			t.wanted[index] = e.value
		} else {
			delete(t.wanted, index)
		}
		t.refusalsChanged = t.refusalsChanged || t.refused[index] != nil
	}
}

type tlvMod struct {
	command uint16
	entry   reportedTLV
}

// plan returns the deletions and then the additions, and the mappings that are not worth sending.
func (t *tlvTable) plan() (mods []tlvMod, refused map[uint8]error) {
	refused = map[uint8]error{}
	for index, held := range t.held {
		if wanted, ok := t.wanted[index]; !ok || held != (reportedTLV{wanted, tlvLen}) {
			mods = append(mods, tlvMod{tlvDelete, held})
		}
	}
	for index, wanted := range t.wanted {
		if err := wanted.Err(); err != nil {
			refused[index] = err
		} else if entry := (reportedTLV{wanted, tlvLen}); t.held[index] != entry {
			mods = append(mods, tlvMod{tlvAdd, entry})
		}
	}
	return mods, refused
}

// writeTLVs changes the mappings, which no bundle can hold.
func (r *reconciler) writeTLVs(ctx context.Context, c *Conn) error {
	t := &r.tlvs
	if !t.due {
		return nil
	}
	mods, refused := t.plan()
	refusals, err := r.sendTLVs(ctx, c, mods)
	if err != nil {
		return err
	}
	for i, mod := range mods {
		switch index := mod.entry.Index; {
		case refusals[i] == nil && mod.command == tlvDelete:
			delete(t.held, index)
		case refusals[i] == nil:
			t.held[index] = mod.entry
			r.groups.retryRefused()
			r.flows.retryRefused()
		case mod.command == tlvAdd:
			refused[index] = refusals[i]
		}
	}
	same := maps.EqualFunc(t.refused, refused, func(a, b error) bool { return a.Error() == b.Error() })
	t.refused, t.refusalsChanged = refused, t.refusalsChanged || !same
	t.due, t.unsettled = false, len(refusals) > 0
	return nil
}

// sendTLVs returns the refusals by position in mods.
func (r *reconciler) sendTLVs(ctx context.Context, c *Conn, mods []tlvMod) (map[int]error, error) {
	if len(mods) == 0 {
		return nil, nil
	}
	r.counts.tlvMods.Add(uint64(len(mods)))
	var xids []uint32
	refusals, err := r.modify(ctx, c, func(b *batch) {
		for _, mod := range mods {
			xids = append(xids, b.modifyTLV(mod.command, mod.entry))
		}
	})
	byPosition := map[int]error{}
	for i, xid := range xids {
		if refusal, refused := refusals[xid]; refused {
			byPosition[i] = refusal
		}
	}
	return byPosition, err
}
