package openflow

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func numbered(n int, actions ...Actions) Flow {
	return Flow{Table: 1, Priority: 100, Cookie: uint64(n), Match: Match{}.WithUint(Reg(0), uint64(n)), Actions: Concat(actions...)}
}

func TestNothingIsDeletedBeforeTheFirstCommit(t *testing.T) {
	b := newBridge(t)
	b.ofctl("add-tlv-map", "{class=1,type=2,len=8}->tun_metadata0")
	b.ofctl("add-meter", "meter=9 kbps bands=type=drop rate=5")
	b.ofctl("add-group", "group_id=9,type=ff,bucket=watch_port:1,output:1")
	for _, stray := range []string{
		"table=1,priority=100,reg0=1,cookie=1,hard_timeout=600,actions=output:1", // wanted, but it would expire
		"table=1,priority=100,reg0=2,cookie=2,actions=output:1,goto_table:5",     // wanted, but it does more
		"table=1,priority=100,reg0=3,actset_output=1,cookie=3,actions=output:1",  // like a wanted one, but for a foreign field
		"table=2,ip,actions=group:9",
	} {
		b.ofctl("add-flow", stray)
	}
	want := state{flows: []Flow{numbered(1, Output(1)), numbered(2, Output(1)), numbered(3, Output(1))}, tlvs: []TLV{{0x102, 0x80, 0}}}
	c := b.client().set(want)
	c.await(func(s Status) bool { return s.Connected })

	conn, err := Dial(t.Context(), b.target())
	must(t, err)
	defer conn.Close()
	flows, err := conn.Flows(t.Context())
	equal(t, "the dump is marked as partial", errors.Is(err, ErrForeign), true)
	equal(t, "flows that can be expressed", len(flows), 2)
	equal(t, "requests before a commit", c.mods(), 0)

	c.syncClean()
	b.holds(want)
	equal(t, "a timeout is left", strings.Contains(b.ofctl("dump-flows"), "timeout"), false)
}

func TestRestartedClientWritesOnlyTheDifference(t *testing.T) {
	b := newBridge(t)
	first := b.client().set(state{flows: []Flow{numbered(1, Output(1)), numbered(2, Output(1)), numbered(3)}})
	first.syncClean()
	first.stop()
	want := state{flows: []Flow{numbered(1, Output(1)), numbered(2, Output(2)), numbered(4)}}
	second := b.client().set(want)
	second.syncClean()
	b.holds(want)
	equal(t, "flow mods", second.Stats().FlowMods, 3)
}

func TestStateReturnsAfterTheSwitchRestarts(t *testing.T) {
	b, want := newBridge(t), actionState()
	want.tlvs = []TLV{{0x102, 0x80, 0}}
	want.flows = append(want.flows, numbered(1, SetField(TunMetadata(0), Uint(5))))
	c := b.client().set(want)
	c.syncClean()

	b.stop()
	c.await(func(s Status) bool { return !s.Connected && s.Err != nil })
	equal(t, "sending while away", errors.Is(c.Send(PacketOut{}), ErrNotConnected), true)
	b.start()
	eventually(t, "the flows are back", func() bool { return len(b.read().flows) == len(want.flows) })
	b.holds(want)

	b.stop()
	c.await(func(s Status) bool { return !s.Connected })
	c.RemoveFlow(want.flows[0].Key())
	want.flows[0] = numbered(2)
	c.SetFlow(want.flows[0])
	c.Commit(50)
	equal(t, "generation confirmed while away", c.Status().Confirmed, 1)
	b.start()
	c.await(func(s Status) bool { return s.Confirmed == 50 })
	b.holds(want)
}

func TestSmallChangeCostsOneRoundTripAtAnySize(t *testing.T) {
	var allocs []float64
	for _, size := range []int{100, 10_000} {
		c := newBridge(t).client()
		for n := range size {
			c.SetFlow(numbered(n, Resubmit(2)))
		}
		c.syncClean()
		before, n := c.Stats(), size
		allocs = append(allocs, testing.AllocsPerRun(49, func() {
			c.SetGroup(Group{ID: uint32(n)})
			c.SetFlow(numbered(n, ToGroup(uint32(n))))
			c.RemoveFlow(numbered(n - size).Key())
			c.SetFlow(numbered(size-1, Resubmit(2))) // unchanged
			c.syncClean()
			n++
		}))
		c.syncClean() // empty
		equal(t, "round trips", c.Stats().RoundTrips-before.RoundTrips, 50)
		equal(t, "flow mods", c.Stats().FlowMods-before.FlowMods, 100)
	}
	if allocs[1] > allocs[0]*1.25 {
		t.Errorf("allocations for one change grew with the table: %v", allocs)
	}
}

func TestRefusedFlowsAreReportedAndTheRestGoIn(t *testing.T) {
	b := newBridge(t)
	c := b.client().set(state{flows: []Flow{numbered(1, Output(1))}})
	c.syncClean()

	noPrerequisite := numbered(2)
	noPrerequisite.Match = noPrerequisite.Match.WithUint(TCPDst, 80)
	c.set(state{flows: []Flow{
		numbered(1, DecTTL()), noPrerequisite, numbered(3, Note(make([]byte, 40000)), Note(make([]byte, 40000))),
		numbered(4, Conjunction(1, 1, 2), Output(1)), numbered(5, Output(2)),
	}})
	status := c.sync()
	refusedFor(t, status, "OFPBMC_BAD_PREREQ", "OFPBAC_MATCH_INCONSISTENT", "take 80032 bytes", "NXBAC_BAD_CONJUNCTION")
	equal(t, "refused flow", *status.Refused[0].Flow, noPrerequisite)
	b.holds(state{flows: []Flow{numbered(5, Output(2))}})

	before := c.mods()
	equal(t, "refusals after an empty commit", len(c.sync().Refused), 4)
	equal(t, "requests for an empty commit", c.mods(), before)

	want := state{flows: []Flow{numbered(1, Output(2)), numbered(3), numbered(4), numbered(5, Output(2))}}
	c.RemoveFlow(noPrerequisite.Key())
	c.set(want).syncClean()
	b.holds(want)
}

// A full table is found only on commit, so it aborts the bundle.
func TestAbortedBundleIsRetriedWithoutTheCulprit(t *testing.T) {
	b := newBridge(t)
	b.run("ovs-vsctl", "--", "--id=@t", "create", "Flow_Table", "flow_limit=3", "overflow_policy=refuse",
		"--", "set", "bridge", "br0", "flow_tables:1=@t")
	c := b.client().set(state{flows: []Flow{{Table: 2}}, groups: []Group{{ID: 1}}})
	for n := range 50 {
		c.SetFlow(numbered(n, ToGroup(1)))
	}
	refusedFor(t, c.sync(), slices.Repeat([]string{"the table is full"}, 47)...)
	equal(t, "round trips", c.Stats().RoundTrips, 2)
	installed := slices.DeleteFunc(b.read().flows, func(f Flow) bool { return f.Table != 1 })
	equal(t, "flows in the small table", len(installed), 3)

	c.RemoveFlow(installed[0].Key())
	equal(t, "refusals once there is room for one", len(c.sync().Refused), 46)
	equal(t, "flows", len(b.read().flows), 4)
}

func TestFlowsFollowWhatTheyUse(t *testing.T) {
	b := newBridge(t)
	flows := []Flow{
		numbered(1, Clone(ToGroup(1))), numbered(2, ApplyMeter(1)),
		numbered(3, Controller(ControllerSpec{Meter: 1})), numbered(4, Push(TunMetadata(3).All())),
	}
	c := b.client().set(state{flows: flows})
	refusedFor(t, c.sync(), "group 1, which is not set", "meter 1, which is not set", "meter 1, which is not set", "no TLV mapping")

	want := state{flows, []Group{{ID: 1}}, []Meter{{1, true, NewBands(Band{Rate: 5})}}, []TLV{{1, 2, 3}}}
	used := state{groups: want.groups, meters: want.meters, tlvs: want.tlvs}
	c.set(used).syncClean()
	b.holds(want)

	tooManyBands := Meter{1, true, NewBands(slices.Repeat([]Band{{Rate: 5}}, 100)...)}
	c.set(state{groups: []Group{{ID: 1, Type: GroupIndirect}}, meters: []Meter{tooManyBands}})
	refusedFor(t, c.sync(), "meter 1: refused", "group 1: refused", "group 1, which was refused", "meter 1, which was refused")
	b.holds(state{flows: flows[2:], tlvs: want.tlvs})

	c.set(used).syncClean()
	b.holds(want)

	c.SetTLV(TLV{1, 9, 3})
	refusedFor(t, c.sync(), "flows still use")
	c.RemoveFlow(flows[3].Key())
	c.sync()
	c.await(func(s Status) bool { return len(s.Refused) == 0 })
	sameSet(t, b.read().tlvs, []TLV{{1, 9, 3}})
}

func TestResyncRepairsOutsideChanges(t *testing.T) {
	b, want := newBridge(t), state{flows: []Flow{numbered(1), numbered(2)}}
	c := b.client().set(want)
	c.syncClean()
	b.ofctl("del-flows", "reg0=1")
	b.ofctl("add-flow", "actions=normal")
	c.Resync()
	c.syncClean()
	b.holds(want)
}

// After any history, the bridge holds exactly what is wanted and not refused.
func TestRandomHistoryAgreesWithAModel(t *testing.T) {
	b, random := newBridge(t), rand.New(rand.NewPCG(3, 4))
	flows, groups, meters := map[FlowKey]Flow{}, map[uint32]Group{}, map[uint32]Meter{}
	model := func() state {
		return state{flows: slices.Collect(maps.Values(flows)), groups: slices.Collect(maps.Values(groups)), meters: slices.Collect(maps.Values(meters))}
	}
	c := b.client()
	for step := range 1500 {
		id := 1 + random.Uint32N(3)
		choices := []Actions{Output(Port(id)), ToGroup(id), ApplyMeter(id), Controller(ControllerSpec{Meter: id}), DecTTL()}
		f := numbered(random.IntN(12), choices[random.IntN(len(choices))])
		switch random.IntN(10) {
		case 0:
			c.RemoveFlow(f.Key())
			delete(flows, f.Key())
		case 1:
			c.RemoveGroup(id)
			delete(groups, id)
		case 2:
			c.RemoveMeter(id)
			delete(meters, id)
		case 3, 4:
			groups[id] = Group{ID: id, Type: GroupIndirect, Buckets: buckets(random.IntN(2), 0)} // refused if empty
			c.SetGroup(groups[id])
		case 5:
			meters[id] = Meter{id, true, NewBands(Band{Rate: random.Uint32N(3)})} // refused if 0
			c.SetMeter(meters[id])
		case 6:
			c.generation++
			c.Commit(c.generation)
		default:
			flows[f.Key()] = f
			c.SetFlow(f)
		}
		if step%100 == 99 {
			c.stop()
			c = b.client().set(model())
		}
		if step%5 == 4 {
			want, all := acceptable(model()), len(flows)+len(groups)+len(meters)
			equal(t, "refusals", len(c.sync().Refused), all-len(want.flows)-len(want.groups)-len(want.meters))
			if b.holds(want); t.Failed() {
				t.Fatalf("at step %d", step)
			}
		}
	}
}

// acceptable is the slow twin of the reconciler, for the entries that the random history makes.
func acceptable(all state) (s state) {
	usable := map[Actions]bool{Output(1): true, Output(2): true, Output(3): true}
	for _, g := range all.groups {
		if g.Buckets.Len() > 0 {
			s.groups, usable[ToGroup(g.ID)] = append(s.groups, g), true
		}
	}
	for _, m := range all.meters {
		usable[Controller(ControllerSpec{Meter: m.ID})] = true
		if m.Bands != NewBands(Band{}) {
			s.meters, usable[ApplyMeter(m.ID)] = append(s.meters, m), true
		}
	}
	s.flows = slices.DeleteFunc(all.flows, func(f Flow) bool { return !usable[f.Actions] })
	return s
}
