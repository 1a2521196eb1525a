package openflow

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
)

// A reconciler holds the wanted state and brings a switch to it. It starts no goroutine and reads no clock.
type reconciler struct {
	learnt [256]bool
	counts *counters
	log    *slog.Logger

	generation uint64
	reread     bool // what the ledgers say of the switch cannot be trusted
	flows      ledger[FlowKey, flowBody]
	groups     ledger[uint32, Group]
	meters     ledger[uint32, Meter]
	tlvs       tlvTable
	zones      delta[uint16, struct{}]
	users      users
	strays     []reportedFlow // unwanted flows that reading the switch turned up

	translations delta[Translation, struct{}]
	refused      []Refusal
}

func newReconciler(learntTables []uint8, counts *counters, log *slog.Logger) *reconciler {
	r := &reconciler{
		counts: counts,
		log:    log,
		reread: true,
		flows:  newLedger[FlowKey, flowBody](),
		groups: newLedger[uint32, Group](),
		meters: newLedger[uint32, Meter](),
		tlvs:   tlvTable{wanted: map[uint8]TLV{}},
		users:  users{},
	}
	for _, table := range learntTables {
		r.learnt[table] = true
	}
	return r
}

func (r *reconciler) absorb(c changes) {
	r.generation, r.reread = c.generation, r.reread || c.reread
	for key, e := range c.flows {
		r.users.remove(key, r.flows.wanted[key].actions)
		r.users.add(key, e.value.actions)
		r.flows.edit(key, e)
	}
	for id, e := range c.groups {
		r.groups.edit(id, e)
	}
	for id, e := range c.meters {
		r.meters.edit(id, e)
	}
	r.tlvs.absorb(c.tlvs)
	r.zones.merge(c.zones)
	r.translations.merge(c.translations)
	if r.reread { // nobody will look at them, and they would grow while the switch is away
		r.flows.dirty, r.groups.dirty, r.meters.dirty = map[FlowKey]bool{}, map[uint32]bool{}, map[uint32]bool{}
	}
}

// apply returns when the switch holds all that is wanted and not refused. What flows need goes in before them and
// comes out after them. A step with nothing to do sends nothing, so a change to flows and groups is one round trip.
func (r *reconciler) apply(ctx context.Context, c *Conn) error {
	steps := [...]func(*reconciler, context.Context, *Conn) error{
		(*reconciler).readSwitch,
		(*reconciler).writeTLVs,
		(*reconciler).writeMeters,
		(*reconciler).flushZones,
		(*reconciler).writeBundles,
		(*reconciler).deleteMeters,
		(*reconciler).flushConnections,
	}
	for _, step := range steps {
		if err := step(r, ctx, c); err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) modify(ctx context.Context, c *Conn, send func(*batch)) (map[uint32]Error, error) {
	r.counts.roundTrips.Add(1)
	return c.modify(ctx, send)
}

// mustModify is modify for requests that a sound switch has no reason to refuse.
func (r *reconciler) mustModify(ctx context.Context, c *Conn, what string, send func(*batch)) error {
	refusals, err := r.modify(ctx, c, send)
	for _, refusal := range refusals {
		return fmt.Errorf("%s: %w", what, refusal)
	}
	return err
}

func (r *reconciler) flushZones(ctx context.Context, c *Conn) error {
	if len(r.zones) == 0 {
		return nil
	}
	err := r.mustModify(ctx, c, "flushing a conntrack zone", func(b *batch) {
		for zone := range r.zones {
			b.flushZone(zone)
		}
	})
	if err == nil {
		r.zones = nil
	}
	return err
}

// touchUsers has the flows that use something looked at again, because it has come or gone.
func (r *reconciler) touchUsers(kind referenceKind, id uint32) {
	for key := range r.users[reference{kind, id}] {
		r.flows.touch(key)
	}
}

// checkFlow finds what can be known against a flow without sending it.
func (r *reconciler) checkFlow(f Flow) error {
	err := f.Err()
	f.Actions.references(func(ref reference) {
		var wanted, live bool
		if ref.kind == usesGroup {
			_, wanted = r.groups.wanted[ref.id]
			_, live = r.groups.live(ref.id)
		} else {
			_, wanted = r.meters.wanted[ref.id]
			_, live = r.meters.live(ref.id)
		}
		switch {
		case err != nil:
		case !wanted:
			err = fmt.Errorf("it uses %v, which is not set", ref)
		case !live && ref.kind != usesControllerMeter:
			err = fmt.Errorf("it uses %v, which was refused", ref)
		}
	})
	return err
}

// refusals lists all that is refused, and reports whether that may differ from the last call.
func (r *reconciler) refusals() ([]Refusal, bool) {
	if !r.flows.refusalsChanged && !r.groups.refusalsChanged && !r.meters.refusalsChanged && !r.tlvs.refusalsChanged {
		return r.refused, false
	}
	r.flows.refusalsChanged, r.groups.refusalsChanged = false, false
	r.meters.refusalsChanged, r.tlvs.refusalsChanged = false, false
	var list []Refusal
	for _, index := range slices.Sorted(maps.Keys(r.tlvs.refused)) {
		list = append(list, Refusal{TLV: new(r.tlvs.wanted[index]), Err: r.tlvs.refused[index]})
	}
	for _, id := range slices.Sorted(maps.Keys(r.meters.refused)) {
		list = append(list, Refusal{Meter: new(r.meters.wanted[id]), Err: r.meters.refused[id]})
	}
	for _, id := range slices.Sorted(maps.Keys(r.groups.refused)) {
		list = append(list, Refusal{Group: new(r.groups.wanted[id]), Err: r.groups.refused[id]})
	}
	for _, key := range slices.SortedFunc(maps.Keys(r.flows.refused), compareKeys) {
		list = append(list, Refusal{Flow: new(r.flows.wanted[key].flow(key)), Err: r.flows.refused[key]})
	}
	r.refused = list
	return list, true
}

func compareKeys(a, b FlowKey) int {
	return cmp.Or(cmp.Compare(a.Table, b.Table), cmp.Compare(b.Priority, a.Priority), a.Match.Compare(b.Match))
}
