package openflow

// Concurrency: callers stage changes and commit them under Switch.mu, which is never held during I/O. The goroutine
// in Run takes what was committed and owns the reconciler. Commits that arrive while it waits for the switch merge,
// so nothing queues. Packets have a connection of their own, whose reading goroutine fills Switch.packets. No channel
// of a Switch is ever closed.

import (
	"cmp"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"
)

const defaultPacketQueue = 1024

// SwitchConfig holds the settings of a [Switch].
type SwitchConfig struct {
	// Target is the bridge's management socket, as "unix:PATH".
	Target string
	// LearntTables are tables that [Learn] actions fill. Flows found there are left alone.
	LearntTables []uint8
	// PacketQueue is how many packets may wait in [Switch.Packets]; more are dropped and counted. 0 means 1,024.
	PacketQueue int
	// Logger gets changes of the connection and refused packets. Nil discards them.
	Logger *slog.Logger
}

// A Switch makes a bridge hold a wanted set of flows, groups, meters and TLV mappings, and nothing else.
//
// The Set and Remove methods stage changes, and [Switch.Commit] releases them. The changes to flows and groups in one
// commit reach packets all at once. None of these methods blocks, and all are safe for concurrent use.
//
// Nothing is written before the first commit, which must therefore describe the whole state. Then, and after each
// reconnection, the Switch reads the bridge and writes only the difference.
//
// An entry that is refused is listed in [Status.Refused] and is absent from the bridge, along with any earlier entry
// under its key. The rest of its commit goes in. It is tried again when it is set again, when something that it
// needs arrives, and after a reconnection.
type Switch struct {
	target  string
	log     *slog.Logger
	state   *reconciler
	running atomic.Bool
	wake    chan struct{}
	updates chan Status
	counts  counters
	probe   atomic.Int64 // a time.Duration

	packets    chan PacketIn
	packetConn atomic.Pointer[Conn]

	mu        sync.Mutex
	staged    changes
	committed changes
	status    Status
}

// Status is the state of a [Switch].
type Status struct {
	Connected bool
	Err       error     // why it is not connected, once an attempt has failed
	Confirmed uint64    // the last generation that the bridge has confirmed
	Refused   []Refusal // all wanted entries that the bridge lacks; shared, so not to be changed
}

// A Refusal is a wanted entry that could not be installed. Exactly one of its pointers is set.
type Refusal struct {
	Flow  *Flow
	Group *Group
	Meter *Meter
	TLV   *TLV
	Err   error
}

// Error names the entry and the cause.
func (r Refusal) Error() string {
	switch {
	case r.Flow != nil:
		return fmt.Sprintf("flow cookie=%v,%v: %v", Uint(r.Flow.Cookie), r.Flow.Key(), r.Err)
	case r.Group != nil:
		return fmt.Sprintf("group %d: %v", r.Group.ID, r.Err)
	case r.Meter != nil:
		return fmt.Sprintf("meter %d: %v", r.Meter.ID, r.Err)
	}
	return fmt.Sprintf("TLV mapping %v: %v", r.TLV, r.Err)
}

// Unwrap returns the cause.
func (r Refusal) Unwrap() error { return r.Err }

// Stats counts the work of a [Switch] since it was made.
type Stats struct {
	Connections uint64
	RoundTrips  uint64 // for changes; reading the bridge is not counted

	// Requests to add, change or delete, repeats included.
	FlowMods, GroupMods, MeterMods, TLVMods uint64

	PacketsIn      uint64 // queued
	PacketsDropped uint64 // not queued, as the queue was full
	PacketsOut     uint64 // sent or resumed
	PacketsRefused uint64 // of those, refused by the switch
}

type counters struct {
	connections, roundTrips                               atomic.Uint64
	flowMods, groupMods, meterMods, tlvMods               atomic.Uint64
	packetsIn, packetsDropped, packetsOut, packetsRefused atomic.Uint64
}

// NewSwitch returns a Switch that does nothing until [Switch.Run].
func NewSwitch(config SwitchConfig) (*Switch, error) {
	if _, err := socketPath(config.Target); err != nil {
		return nil, err
	}
	if config.PacketQueue < 0 {
		return nil, fmt.Errorf("a packet queue cannot have the length %d", config.PacketQueue)
	}
	s := &Switch{
		target:  config.Target,
		log:     cmp.Or(config.Logger, slog.New(slog.DiscardHandler)).With("target", config.Target),
		wake:    make(chan struct{}, 1),
		updates: make(chan Status, 1),
		packets: make(chan PacketIn, cmp.Or(config.PacketQueue, defaultPacketQueue)),
	}
	s.state = newReconciler(config.LearntTables, &s.counts, s.log)
	return s, nil
}

func stage[K, V comparable](s *Switch, d *delta[K, V], key K, e edit[V]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	d.put(key, e)
}

// SetFlow stages f, in place of any flow with the same key.
func (s *Switch) SetFlow(f Flow) {
	stage(s, &s.staged.flows, f.Key(), setTo(flowBody{f.Cookie, f.Actions}))
}

// RemoveFlow stages the removal of a flow, if there is one.
func (s *Switch) RemoveFlow(key FlowKey) { stage(s, &s.staged.flows, key, edit[flowBody]{}) }

// SetGroup stages g, in place of any group with the same ID.
func (s *Switch) SetGroup(g Group) { stage(s, &s.staged.groups, g.ID, setTo(g)) }

// RemoveGroup stages the removal of a group. Flows that still use it become refused.
func (s *Switch) RemoveGroup(id uint32) { stage(s, &s.staged.groups, id, edit[Group]{}) }

// SetMeter stages m, in place of any meter with the same ID.
func (s *Switch) SetMeter(m Meter) { stage(s, &s.staged.meters, m.ID, setTo(m)) }

// RemoveMeter stages the removal of a meter. Flows that still use it become refused.
func (s *Switch) RemoveMeter(id uint32) { stage(s, &s.staged.meters, id, edit[Meter]{}) }

// SetTLV stages t, in place of any mapping with the same index. The bridge keeps an old mapping for as long as a flow
// uses its field, and until then a new one that conflicts with it is refused.
func (s *Switch) SetTLV(t TLV) { stage(s, &s.staged.tlvs, t.Index, setTo(t)) }

// RemoveTLV stages the removal of a mapping, which happens soon after the last flow that uses it has gone.
func (s *Switch) RemoveTLV(index uint8) { stage(s, &s.staged.tlvs, index, edit[TLV]{}) }

// FlushZone stages the erasure of all connections in a conntrack zone. It happens before the commit's flows go in.
func (s *Switch) FlushZone(zone uint16) { stage(s, &s.staged.zones, zone, setTo(struct{}{})) }

// Commit releases the staged changes. [Status.Confirmed] reaches generation, or a later one, when the bridge has
// them. Generations start at 1 or above and must not decrease.
func (s *Switch) Commit(generation uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if generation == 0 || generation < s.committed.generation {
		panic(fmt.Sprintf("openflow: commit of generation %d after %d", generation, s.committed.generation))
	}
	s.committed.merge(s.staged)
	s.committed.generation, s.staged = generation, changes{}
	s.signal()
}

// Resync reads the bridge again and repairs what someone else has changed there. Commits that follow are confirmed
// after the repair.
func (s *Switch) Resync() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.committed.reread = true
	s.signal()
}

// SetProbe has the bridge tested whenever nothing has been asked of it for an interval. If it is then silent for as
// long again, the connection counts as lost. Zero, as at first, turns that off.
func (s *Switch) SetProbe(interval time.Duration) {
	if s.probe.Swap(int64(interval)) != int64(interval) {
		s.signal()
	}
}

func (s *Switch) signal() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// takeCommitted hands what was committed to the reconciler.
func (s *Switch) takeCommitted() {
	s.mu.Lock()
	c := s.committed
	s.committed = changes{generation: c.generation}
	s.mu.Unlock()
	s.state.absorb(c)
}

// Status returns the present state.
func (s *Switch) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

// Updates delivers the state after it changes. A state that has not been received is replaced by the next.
func (s *Switch) Updates() <-chan Status { return s.updates }

func (s *Switch) publish(change func(*Status)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.status)
	select {
	case <-s.updates:
	default:
	}
	s.updates <- s.status
}

// Stats returns the counters.
func (s *Switch) Stats() Stats {
	c := &s.counts
	return Stats{
		Connections: c.connections.Load(), RoundTrips: c.roundTrips.Load(),
		FlowMods: c.flowMods.Load(), GroupMods: c.groupMods.Load(),
		MeterMods: c.meterMods.Load(), TLVMods: c.tlvMods.Load(),
		PacketsIn: c.packetsIn.Load(), PacketsDropped: c.packetsDropped.Load(),
		PacketsOut: c.packetsOut.Load(), PacketsRefused: c.packetsRefused.Load(),
	}
}
