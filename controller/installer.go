package controller

import (
	"slices"

	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/schema/sb"
)

// A stage is the part of an openflow.Switch that takes changes.
type stage interface {
	SetFlow(openflow.Flow)
	RemoveFlow(openflow.FlowKey)
	SetGroup(openflow.Group)
	RemoveGroup(id uint32)
	SetMeter(openflow.Meter)
	RemoveMeter(id uint32)
	SetTLV(openflow.TLV)
	FlushZone(zone uint16)
	FlushConnections(openflow.Translation)
	Commit(generation uint64)
}

// maxCheckpoints bounds the values of nb_cfg that wait for a switch that is
// away. Beyond it, a new one takes the place of the last.
const maxCheckpoints = 64

// An installer hands the wanted flows to a switch in numbered generations, and
// tells the rules what the switch has confirmed.
type installer struct {
	engine     *engine.Engine
	stage      stage // nil if there is none
	isNew      bool  // the stage has had no commit
	isOwed     bool  // the stage has changes that are not committed
	generation uint64
	confirmed  uint64

	touched  []openflow.FlowKey
	groups   numbered[openflow.Group]
	meters   numbered[openflow.Meter]
	newZones []zone
	flushes  map[uint16]only
	retired  retired

	guests      awaited[guest]
	neighbors   awaited[packet.Neighbor]
	checkpoints []checkpoint
	lastCfg     *int64 // of the last checkpoint, confirmed or not
	refused     []refusal
}

// A checkpoint is the generation that fulfils an nb_cfg.
type checkpoint struct {
	generation uint64
	cfg        int64
}

func newInstaller(e *engine.Engine) *installer {
	in := &installer{engine: e}
	candidates.Keys().Watch(e, func(key openflow.FlowKey) { in.touched = append(in.touched, key) })
	in.groups.follow(e, switchGroups)
	in.meters.follow(e, switchMeters)
	in.retired.follow(e)
	zones.Watch(e, func(z zone) { in.newZones = append(in.newZones, z) })
	hosted.Watch(e, func(_ sb.PortBinding, g guest) { put(&in.guests.fresh, g, only{}) })
	neighbors.Watch(e, func(n packet.Neighbor) { put(&in.neighbors.fresh, n, only{}) })
	return in
}

// attach makes the next commit give a new switch everything.
func (in *installer) attach(s stage) { in.stage, in.isNew = s, true }

// commit stages what has changed in a settled engine. Only a commit from a
// complete view vouches for guests and for nb_cfg.
func (in *installer) commit(complete bool) {
	r := in.engine.Peek()
	in.noteZones(r)
	in.guests.prune(func(g guest) bool { return hosted.Has(r, g.port, g) }, func(g guest) { installedGuests.Delete(in.engine, g) })
	in.neighbors.prune(func(n packet.Neighbor) bool { return neighbors.Has(r, n) }, func(packet.Neighbor) {})
	if in.stage == nil || !started.get(r) {
		in.touched, in.groups.touched, in.meters.touched = nil, nil, nil
		return
	}
	next, due := in.generation+1, in.stageChanges(r) || in.isOwed
	due = in.neighbors.send(next) || due
	if complete {
		due = in.guests.send(next) || due
		due = in.retired.stage(r, in.stage.FlushConnections) || due
		due = in.checkpoint(r, next) || due
	}
	if due {
		in.generation, in.isOwed = next, false
		in.stage.Commit(next)
	}
}

// hold stages what has changed, where changes to one flow merge, and leaves it for a later commit.
func (in *installer) hold() {
	if in.stage == nil || in.isNew {
		in.touched, in.groups.touched, in.meters.touched = nil, nil, nil
		return
	}
	in.isOwed = in.stageChanges(in.engine.Peek()) || in.isOwed
}

func (in *installer) progress() progress {
	if in.isNew || in.stage == nil {
		return progress{in.generation + 1, in.confirmed}
	}
	return progress{in.generation, in.confirmed}
}

// noteZones finds the zones that have a new owner, who must not inherit connections.
func (in *installer) noteZones(r *engine.Run) {
	for _, z := range in.newZones {
		if zones.Has(r, z) && storedZone(r, z.owner) != z.number {
			put(&in.flushes, z.number, only{})
		}
	}
	in.newZones = nil
}

func (in *installer) stageChanges(r *engine.Run) (some bool) {
	if in.isNew {
		in.stage.SetTLV(geneveOption)
		in.touched = slices.Collect(candidates.Keys().Scan(in.engine))
	}
	for number := range in.flushes {
		in.stage.FlushZone(number)
	}
	for _, key := range in.touched {
		if flow, ok := chooseFlow(r, key); ok {
			in.stage.SetFlow(flow)
		} else {
			in.stage.RemoveFlow(key)
		}
	}
	entries := in.groups.stage(in.engine, in.isNew, in.stage.SetGroup, in.stage.RemoveGroup) +
		in.meters.stage(in.engine, in.isNew, in.stage.SetMeter, in.stage.RemoveMeter)
	some = in.isNew || entries+len(in.flushes)+len(in.touched) > 0
	in.isNew, in.flushes, in.touched = false, nil, nil
	return some
}

func (in *installer) checkpoint(r *engine.Run, generation uint64) (added bool) {
	cfg, ok := requestedCfg(r)
	if !ok || in.lastCfg != nil && *in.lastCfg == cfg {
		return false
	}
	in.lastCfg = new(cfg)
	in.checkpoints = append(in.checkpoints[:min(len(in.checkpoints), maxCheckpoints-1)], checkpoint{generation, cfg})
	return true
}

// confirm takes in the state of the switch, and returns the neighbors that it has just come to know.
func (in *installer) confirm(status openflow.Status) []packet.Neighbor {
	in.confirmed = status.Confirmed
	switchLost.set(in.engine, status.Err != nil)
	for _, g := range in.guests.confirm(status.Confirmed) {
		installedGuests.Set(in.engine, g, only{})
	}
	for len(in.checkpoints) > 0 && in.checkpoints[0].generation <= status.Confirmed {
		installedCfg.set(in.engine, in.checkpoints[0].cfg)
		in.checkpoints = in.checkpoints[1:]
	}
	in.noteRefusals(status.Refused)
	return in.neighbors.confirm(status.Confirmed)
}

func (in *installer) noteRefusals(all []openflow.Refusal) {
	for _, old := range in.refused {
		refusals.Delete(in.engine, old)
	}
	in.refused = nil
	for _, refused := range all {
		entry := refusal{cause: refused.Error()}
		if refused.Flow != nil {
			entry.key = refused.Flow.Key()
		}
		refusals.Set(in.engine, entry, only{})
		in.refused = append(in.refused, entry)
	}
}

// numbered follows the wanted groups or meters.
type numbered[V comparable] struct {
	wanted  engine.Index[uint32, V]
	touched []uint32
}

func (n *numbered[V]) follow(e *engine.Engine, wanted engine.Index[uint32, V]) {
	n.wanted = wanted
	wanted.Keys().Watch(e, func(id uint32) { n.touched = append(n.touched, id) })
}

// stage passes on those that have changed, or all, and returns how many.
func (n *numbered[V]) stage(e *engine.Engine, all bool, set func(V), remove func(uint32)) int {
	ids := n.touched
	if n.touched = nil; all {
		ids = slices.Collect(n.wanted.Keys().Scan(e))
	}
	for _, id := range ids {
		if v, ok := n.wanted.Only(e.Peek(), id); ok {
			set(v)
		} else {
			remove(id)
		}
	}
	return len(ids)
}

// awaited follows things from when the rules want them to when the switch has their flows.
type awaited[K comparable] struct {
	fresh map[K]only   // not yet in a commit
	sent  map[K]uint64 // by the generation that has them
}

// prune forgets those that are no longer wanted, and calls gone for each.
func (a *awaited[K]) prune(wanted func(K) bool, gone func(K)) {
	for k := range a.fresh {
		if !wanted(k) {
			drop(&a.fresh, k)
			drop(&a.sent, k)
			gone(k)
		}
	}
}

func (a *awaited[K]) send(generation uint64) (some bool) {
	for k := range a.fresh {
		put(&a.sent, k, generation)
	}
	some, a.fresh = a.fresh != nil, nil
	return some
}

func (a *awaited[K]) confirm(generation uint64) (done []K) {
	for k, sent := range a.sent {
		if sent <= generation {
			drop(&a.sent, k)
			done = append(done, k)
		}
	}
	return done
}
