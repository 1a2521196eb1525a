package northd

import (
	"ovngo/internal/setting"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

func init() {
	otherChanges = append(otherChanges, generator.leaveForeignRows, generator.leaveExpiredRows, generator.useRareSettings)
}

// leaveForeignRows writes what a newer northd or chassis would leave behind.
func (g generator) leaveForeignRows() {
	port, found := g.anyRow(g.site.sb, sb.PortBindingTable.Table)
	if !found {
		return
	}
	targets := map[*ovsdb.Table]ovsdb.UUID{
		sb.PortBindingTable.Table: port.UUID(), sb.DatapathBindingTable.Table: sb.PortBinding(port.UUID()).Datapath(port).UUID(),
	}
	for _, table := range []*ovsdb.Table{sb.ECMPNexthopTable.Table, sb.AdvertisedRouteTable.Table, sb.LearnedRouteTable.Table, sb.AdvertisedMACBindingTable.Table} {
		var values []ovsdb.Value
		for _, c := range table.Columns() {
			if row, ok := targets[c.Type().Key().RefTable()]; ok {
				values = append(values, ovsdb.Value{Column: c, Datum: ovsdb.NewSet(ovsdb.Reference(row))})
			}
		}
		_ = g.site.commit(g.site.sb, func(e *edit) { e.insert(values...) })
	}
}

// leaveExpiredRows brings every chassis up to date, which ageing needs, and gives every port rows that were learnt long ago.
func (g generator) leaveExpiredRows() {
	const longAgo = -1 << 30
	features, view := map[string]string{}, g.site.sb.Snapshot()
	for _, feature := range chassisFeatures {
		features[feature] = "true"
	}
	_ = g.site.commit(g.site.sb, func(e *edit) {
		for row := range view.Rows(sb.ChassisTable.Table) {
			e.Mutate(sb.ChassisColumns.OtherConfig.Column, row.UUID(), ovsdb.Datum{}, sb.ChassisColumns.OtherConfig.To(features).Datum)
		}
	})
	for range 8 {
		if row, found := g.anyRow(g.site.sb, sb.PortBindingTable.Table); found {
			b, m, f := sb.PortBinding(row.UUID()), &sb.MACBindingColumns, &sb.FDBColumns
			_ = g.site.commit(g.site.sb, func(e *edit) {
				e.insert(m.LogicalPort.To(b.LogicalPort(row)), m.Datapath.To(b.Datapath(row)), m.IP.To("10.0.9.9"), m.Timestamp.To(longAgo))
				e.insert(f.DPKey.To(b.Datapath(row).TunnelKey(view)), f.PortKey.To(b.TunnelKey(row)), f.MAC.To("02:00:00:09:09:09"), f.Timestamp.To(longAgo))
			})
		}
	}
}

// useRareSettings makes rows that only raise problems, for the tables and options that no maker varies.
func (g generator) useRareSettings() {
	done := map[*ovsdb.Table]bool{nb.NBGlobalTable.Table: true}
	for _, s := range setting.Northbound {
		table := s.Column.Table()
		_, varied := valueMakers[s.Column]
		unimplemented := s.State == setting.Missing && len(variedColumns(table)) == 0
		hasOptions := setting.Keys[s.Column] != nil && s.Key != "" && !varied
		if done[table] || !unimplemented && !hasOptions {
			continue
		}
		if done[table] = true; g.IntN(3) == 0 {
			_ = g.site.commit(g.site.nb, func(e *edit) { e.insertKept(table, e.valueThatUses(s)) })
		}
	}
}
