package controller

import (
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

var (
	datapathRows = engine.Rows(program, sb.DatapathBindingTable)

	// A datapath is local if this chassis hosts a port of it, or stands by to,
	// or if such a port can reach it through patch ports. No other costs a flow.
	guestDatapaths = engine.NewSet[sb.DatapathBinding](program, "datapaths with guests")
	patchedTo      = engine.NewIndex[sb.DatapathBinding, sb.DatapathBinding](program, "patches")
	localDatapaths = engine.Reach("local datapaths", guestDatapaths.Keys, patchedTo)

	// loaded has the local datapaths whose rows have all arrived. Half a
	// pipeline might pass what the other half would drop.
	loaded = engine.NewInput[sb.DatapathBinding, only](program, "loaded datapaths")

	datapaths      = engine.NewMemo(program, describeDatapath)
	datapathsByKey = engine.NewIndex[uint32, sb.DatapathBinding](program, "datapaths by key")
)

// A datapath is a logical switch or router that has flows on this chassis.
type datapath struct {
	row      sb.DatapathBinding
	key      uint32
	isSwitch bool
}

func init() { localDatapaths.Each(indexDatapath) }

// activeDatapath describes a datapath, if it is to have flows.
func activeDatapath(r *engine.Run, row sb.DatapathBinding) (datapath, bool) {
	d := datapaths.Get(r, row)
	return d, d.key != 0
}

func describeDatapath(r *engine.Run, row sb.DatapathBinding) datapath {
	if !localDatapaths.Has(r, row) || !loaded.Has(r, row) || !datapathRows.Has(r, row) {
		return datapath{}
	}
	kind, _ := row.Type(r)
	_, isSwitch := row.ExternalIDs(r).Lookup("logical-switch")
	return datapath{row, uint32(row.TunnelKey(r)), isSwitch || kind == "logical-switch"}
}

func indexDatapath(r *engine.Run, row sb.DatapathBinding) {
	if d, ok := activeDatapath(r, row); ok {
		datapathsByKey.Add(r, d.key, row)
	}
}

func datapathWithKey(r *engine.Run, key uint32) (datapath, bool) {
	row, ok := datapathsByKey.Only(r, key)
	if !ok {
		return datapath{}, false
	}
	return activeDatapath(r, row)
}
