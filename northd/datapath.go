package northd

import (
	"strconv"

	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// datapath is a switch or router that has its place in SB.
type datapath struct {
	row     ovsdb.UUID
	binding sb.DatapathBinding
}

type (
	logicalSwitch struct{ datapath }
	router        struct{ datapath }
)

func (s logicalSwitch) nb() nb.LogicalSwitch { return nb.LogicalSwitch(s.row) }
func (rt router) nb() nb.LogicalRouter       { return nb.LogicalRouter(rt.row) }

var (
	datapathColumns  = &sb.DatapathBindingColumns
	datapathBindings = reconcile.Own(southbound, sb.DatapathBindingTable, datapathColumns.TunnelKey.Column,
		datapathColumns.Type.Column, datapathColumns.NBUUID.Column, datapathColumns.ExternalIDs.Column)
	datapathPairing = reconcile.Pair(datapathBindings, storedDatapath)
	datapathKeys    = engine.NewAllocator[ovsdb.UUID, struct{}](program, "datapath keys")
	placedDatapaths = engine.NewMemo(program, placeDatapath)

	switches = engine.NewSet[logicalSwitch](program, "switches")
	routers  = engine.NewSet[router](program, "routers")
)

func init() {
	switchRows, routerRows := engine.Rows(program, nb.LogicalSwitchTable), engine.Rows(program, nb.LogicalRouterTable)
	switchRows.Each(claimSwitchKey)
	switchRows.Each(bindSwitch)
	routerRows.Each(claimRouterKey)
	routerRows.Each(bindRouter)
}

// storedDatapath finds the NB row in external_ids, where every release of OVN keeps it.
func storedDatapath(r *engine.Run, b sb.DatapathBinding) reconcile.Key {
	ids := b.ExternalIDs(r)
	text, ok := ids.Lookup("logical-switch")
	if !ok {
		text = ids.Get("logical-router")
	}
	row, _ := ovsdb.ParseUUID(text) // the zero UUID pairs with nothing
	return reconcile.Key{Scope: row}
}

func claimSwitchKey(r *engine.Run, s nb.LogicalSwitch) { claimDatapathKey(r, switchKeyRequest(r, s)) }

// claimRouterKey leaves a disabled router out of SB altogether.
func claimRouterKey(r *engine.Run, rt nb.LogicalRouter) {
	if isEnabled(rt.Enabled(r)) {
		claimDatapathKey(r, routerKeyRequest(r, rt))
	}
}

// isEnabled reads an "enabled" column, which is true unless set.
func isEnabled(value, set bool) bool { return value || !set }

func claimDatapathKey(r *engine.Run, q keyRequest) {
	stored := int(datapathPairing.Row(r, reconcile.Key{Scope: q.row}).TunnelKey(r))
	most := keeping(stored, keySpaceOf(r).datapaths, wideKeys.datapaths)
	datapathKeys.Claim(r, q.row, engine.Claim[struct{}]{Wanted: q.key, Min: 1, Max: most, Stored: stored})
}

func placeDatapath(r *engine.Run, row ovsdb.UUID) datapath {
	if _, ok := datapathKeys.Get(r, row); !ok {
		return datapath{}
	}
	return datapath{row, datapathPairing.Row(r, reconcile.Key{Scope: row})}
}

// datapathOf returns the datapath of an NB switch or router, if it has one.
func datapathOf(r *engine.Run, row ovsdb.UUID) (datapath, bool) {
	d := placedDatapaths.Get(r, row)
	return d, d != datapath{}
}

func (d datapath) key(r *engine.Run) int {
	key, _ := datapathKeys.Get(r, d.row)
	return key
}

// flows returns a writer for flows of this datapath alone.
func (d datapath) flows(r *engine.Run) flowWriter {
	return flowWriter{run: r, place: flowColumns.LogicalDatapath.To(d.binding)}.because(d.row)
}

func bindSwitch(r *engine.Run, s nb.LogicalSwitch) {
	d, ok := datapathOf(r, s.UUID())
	if !ok {
		reportNoDatapathKey(r, nb.LogicalSwitchColumns.Name.Column, s.UUID())
		return
	}
	d.bind(r, "logical-switch", s.Name(r), s.ExternalIDs(r).Get("neutron:network_name"), switchOptionsForChassis(r, s))
	switchKeyRequest(r, s).check(r, d.key(r))
	switches.Add(r, logicalSwitch{d})
	allSwitches.include(r, d)
}

func bindRouter(r *engine.Run, rt nb.LogicalRouter) {
	d, ok := datapathOf(r, rt.UUID())
	if !ok {
		if isEnabled(rt.Enabled(r)) {
			reportNoDatapathKey(r, nb.LogicalRouterColumns.Name.Column, rt.UUID())
		}
		return
	}
	d.bind(r, "logical-router", rt.Name(r), rt.ExternalIDs(r).Get("neutron:router_name"), routerOptionsForChassis(r, rt))
	routerKeyRequest(r, rt).check(r, d.key(r))
	routers.Add(r, router{d})
	allRouters.include(r, d)
}

// switchOptionsForChassis returns the options that controllers act on.
func switchOptionsForChassis(r *engine.Run, s nb.LogicalSwitch) map[string]string {
	ids := map[string]string{}
	if life := fdbLifetimes.Get(r, s); life > 0 {
		ids[fdbAgeOption] = strconv.Itoa(int(life.Seconds()))
	}
	if name, set := s.OtherConfig(r).Lookup(transitOption); set {
		ids[transitOption] = name
	}
	return ids
}

// routerOptionsForChassis returns the options that controllers act on.
func routerOptionsForChassis(r *engine.Run, rt nb.LogicalRouter) map[string]string {
	ids, options := map[string]string{}, nb.LogicalRouterColumns.Options
	if zone := numberOption(r, options, rt, "snat-ct-zone", 0, 65535, -1); zone >= 0 {
		ids["snat-ct-zone"] = strconv.Itoa(zone)
	}
	if !boolOption(r, options, rt, "always_learn_from_arp_request", true) {
		ids["always_learn_from_arp_request"] = "false"
	}
	return ids
}

func reportNoDatapathKey(r *engine.Run, name *ovsdb.Column, row ovsdb.UUID) {
	keys := keySpaceOf(r)
	problems.Report(r, name, row, "all %d tunnel keys for switches and routers are in use%s", keys.datapaths, keys.because())
}

// bind writes the NB row's identity both where 23.03 and where 26.03 look for it.
func (d datapath) bind(r *engine.Run, kind, name, secondName string, more map[string]string) {
	more[kind], more["name"] = d.row.String(), name
	ids := datapathColumns.ExternalIDs.To(more)
	datapathBindings.Want(r, d.binding,
		datapathColumns.TunnelKey.To(int64(d.key(r))),
		datapathColumns.Type.To(kind),
		datapathColumns.NBUUID.To(d.row),
		withKey(ids, "name2", secondName))
}
