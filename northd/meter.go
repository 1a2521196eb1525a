package northd

import (
	"strconv"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var (
	metersByName = engine.By(program, nb.MeterColumns.Name)
	// meterCopies gives the NB meter behind each name in SB.
	meterCopies = engine.NewIndex[string, nb.Meter](program, "meter copies")

	meterColumns, bandColumns = &sb.MeterColumns, &sb.MeterBandColumns

	meterRows    = reconcile.Own(southbound, sb.MeterTable, meterColumns.Name.Column, meterColumns.Unit.Column, meterColumns.Bands.Column)
	bandRows     = reconcile.Own(southbound, sb.MeterBandTable, bandColumns.Action.Column, bandColumns.Rate.Column, bandColumns.BurstSize.Column)
	meterPairing = reconcile.Pair(meterRows, storedMeter)
)

func init() {
	program.Follow(nb.MeterBandTable.Table)
	metersByName.Each(meterCopies.Add)
	meterCopies.Keys().Each(copyMeter)
}

func storedMeter(r *engine.Run, m sb.Meter) reconcile.Key { return reconcile.Key{Name: m.Name(r)} }

func copyMeter(r *engine.Run, name string) {
	meter, count := meterCopies.Least(r, name, compareRows)
	if count > 1 {
		problems.Report(r, nb.MeterColumns.Name.Column, meter.UUID(), "%q names both a meter and an ACL's copy of a fair one: rename the meter", name)
	}
	row := meterPairing.Row(r, reconcile.Key{Name: name})
	var bands []sb.MeterBand
	for band := range meter.Bands(r).All() {
		rate, burst := band.Rate(r), band.BurstSize(r)
		id := sb.MeterBand(reconcile.Derive(row.UUID(), strconv.FormatInt(rate, 10), strconv.FormatInt(burst, 10)))
		bandRows.Want(r, id, bandColumns.Action.To(band.Action(r)), bandColumns.Rate.To(rate), bandColumns.BurstSize.To(burst))
		bands = append(bands, id)
	}
	meterRows.Want(r, row, meterColumns.Name.To(name), meterColumns.Unit.To(meter.Unit(r)), meterColumns.Bands.To(bands...))
}
