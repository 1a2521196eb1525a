package controller

import (
	"cmp"
	"hash/crc32"
	"slices"

	"ovngo/internal/engine"
	"ovngo/openflow"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// The switch has only the meters that its flows use.
var (
	metersByName = engine.By(program, sb.MeterColumns.Name)
	meterIDs     = numbering("meters", meterSlot, compareMeters)
	usedMeters   = engine.NewMemo(program, useMeter)
	switchMeters = engine.NewIndex[uint32, openflow.Meter](program, "OpenFlow meters")
	meterOwners  = engine.NewIndex[uint32, meterKey](program, "owners of meters")
)

// A meterKey is the name of a Southbound meter, or else a logical flow and the rate that it sets.
type meterKey struct {
	name string
	flow ovsdb.UUID
	band openflow.Band
}

// meterSlots keeps ids below 65,536, which is all that some datapaths have.
const meterSlots = 1<<(16-rankBits) - 1

func init() { program.Follow(sb.MeterBandTable.Table) }

func compareBands(a, b openflow.Band) int {
	return cmp.Or(cmp.Compare(a.Rate, b.Rate), cmp.Compare(a.Burst, b.Burst))
}

func compareMeters(a, b meterKey) int {
	return cmp.Or(cmp.Compare(a.name, b.name), a.flow.Compare(b.flow), compareBands(a.band, b.band))
}

func meterSlot(k meterKey) slot[only] {
	hash := crc32.ChecksumIEEE(append(k.flow[:], k.name...))
	return slot[only]{firstID: 1 + hash%meterSlots<<rankBits}
}

// useMeter returns an id that outlasts a change of a named meter's rates, so its flows stay as they are.
func useMeter(r *engine.Run, k meterKey) uint32 {
	meter := openflow.Meter{Bands: openflow.NewBands(k.band)}
	if k.name != "" {
		row, ok := metersByName.Only(r, k.name)
		if !ok {
			return 0
		}
		meter = storedMeter(r, row)
	}
	if meter.ID = meterIDs.Get(r, k); meter.ID != 0 {
		switchMeters.Add(r, meter.ID, meter)
		meterOwners.Add(r, meter.ID, k)
	}
	return meter.ID
}

func storedMeter(r *engine.Run, row sb.Meter) openflow.Meter {
	var bands []openflow.Band
	for band := range row.Bands(r).All() {
		bands = append(bands, openflow.Band{Rate: uint32(band.Rate(r)), Burst: uint32(band.BurstSize(r))})
	}
	slices.SortFunc(bands, compareBands)
	return openflow.Meter{Packets: row.Unit(r) == "pktps", Bands: openflow.NewBands(bands...)}
}

// namedMeter returns zero, which limits nothing, for a meter that cannot be had.
func namedMeter(r *engine.Run, flow sb.LogicalFlow, column *ovsdb.Column, name string) uint32 {
	id := usedMeters.Get(r, meterKey{name: name})
	switch {
	case id != 0:
	case metersByName.Any(r, name):
		problems.Report(r, column, flow.UUID(), "meter %q limits nothing: no meter id is free for it", name)
	default:
		problems.Report(r, column, flow.UUID(), "there is no meter called %q, so it limits nothing", name)
	}
	return id
}

// controllerMeter returns the meter for the packets that a flow sends to the controller, or zero.
func controllerMeter(r *engine.Run, row sb.LogicalFlow) uint32 {
	if name, _ := row.ControllerMeter(r); name != "" {
		return namedMeter(r, row, sb.LogicalFlowColumns.ControllerMeter.Column, name)
	}
	return 0
}

func (x *resolver) NamedMeter(name string) uint32 {
	return namedMeter(x.run, x.flow, sb.LogicalFlowColumns.Actions.Column, name)
}

func (x *resolver) OwnMeter(band openflow.Band) (uint32, bool) {
	id := usedMeters.Get(x.run, meterKey{flow: x.flow.UUID(), band: band})
	return id, id != 0
}

// Origin, like a port's name, has another answer in each datapath of a group.
func (x *resolver) Origin() (flow, datapath uint32) {
	x.askedForPort = true
	return uint32(cookie(x.flow.UUID())), uint32(x.datapath.TunnelKey(x.run))
}
