package controller

import (
	"slices"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

var (
	// conditions selects the rows of conditionalTables. Other tables are followed
	// whole. A feature adds its own table from init.
	conditions        = engine.NewIndex[*ovsdb.Table, ovsdb.Condition](program, "conditions")
	conditionalTables = []*ovsdb.Table{
		sb.ChassisPrivateTable.Table, sb.PortBindingTable.Table, sb.MulticastGroupTable.Table,
		sb.LogicalFlowTable.Table, sb.LogicalDPGroupTable.Table,
		sb.MACBindingTable.Table, sb.StaticMACBindingTable.Table, sb.FDBTable.Table,
	}

	// unreadColumns are large, or change often, and no rule reads them.
	unreadColumns = []*ovsdb.Column{
		sb.LogicalFlowColumns.ExternalIDs.Column, sb.LogicalFlowColumns.FlowDesc.Column,
		sb.PortBindingColumns.ExternalIDs.Column,
		sb.ChassisColumns.ExternalIDs.Column, sb.ChassisColumns.NBCfg.Column, sb.ChassisPrivateColumns.ExternalIDs.Column,
		sb.MACBindingColumns.Timestamp.Column,
	}

	// soughtPorts are known only by name: those of interfaces, and the peers of patch ports.
	soughtPorts = engine.NewSet[string](program, "sought ports")
)

func init() {
	system.each(monitorChassis)
	system.each(readMonitorAll)
	localDatapaths.Each(monitorDatapath)
	soughtPorts.Each(monitorPort)
}

func monitor(r *engine.Run, value ovsdb.Value) {
	conditions.Add(r, value.Column.Table(), ovsdb.Equals(value.Column, value.Datum))
}

// monitorChassis asks for this chassis's own rows, and for the flows of all
// datapath groups. The stock northd moves flows to a new group when the members
// change, and with a condition for each group they would be gone until it was
// known. The flows of groups that have no local datapath are not compiled.
func monitorChassis(r *engine.Run, _ only) {
	monitor(r, sb.ChassisPrivateColumns.Name.To(setting(r, keySystemID)))
	if former := formerName(r); former != "" {
		monitor(r, sb.ChassisPrivateColumns.Name.To(former))
	}
	monitorOwnPorts(r)
	conditions.Add(r, sb.LogicalFlowTable.Table, ovsdb.NotEquals(sb.LogicalFlowColumns.LogicalDPGroup.Column, ovsdb.Datum{}))
}

// monitorOwnPorts asks for the ports that belong here though no interface names
// them. That takes in all containers, since a condition for each possible parent
// would make every new guest wait for the database.
func monitorOwnPorts(r *engine.Run) {
	c, table := &sb.PortBindingColumns, sb.PortBindingTable.Table
	if me := thisChassis(r); !me.IsZero() {
		monitor(r, c.Chassis.To(me))
		monitor(r, c.RequestedChassis.To(me))
		for _, member := range []ovsdb.Value{c.AdditionalChassis.To(me), c.RequestedAdditionalChassis.To(me)} {
			conditions.Add(r, table, ovsdb.Includes(member.Column, member.Datum))
		}
	}
	for _, key := range []string{optionL2Chassis, optionL3Chassis} {
		pair := c.Options.To(map[string]string{key: setting(r, keySystemID)})
		conditions.Add(r, table, ovsdb.Includes(pair.Column, pair.Datum))
	}
	conditions.Add(r, table, ovsdb.NotEquals(c.ParentPort.Column, ovsdb.Datum{}))
}

func monitorDatapath(r *engine.Run, row sb.DatapathBinding) {
	monitor(r, sb.PortBindingColumns.Datapath.To(row))
	monitor(r, sb.MulticastGroupColumns.Datapath.To(row))
	monitor(r, sb.LogicalFlowColumns.LogicalDatapath.To(row))
	monitor(r, sb.MACBindingColumns.Datapath.To(row))
	monitor(r, sb.StaticMACBindingColumns.Datapath.To(row))
	if key := row.TunnelKey(r); key != 0 {
		monitor(r, sb.FDBColumns.DPKey.To(key))
	}
	member := sb.LogicalDPGroupColumns.Datapaths.To(row)
	conditions.Add(r, sb.LogicalDPGroupTable.Table, ovsdb.Includes(member.Column, member.Datum))
}

// monitorPort asks for a port by name unless its datapath's condition covers
// it, so that the conditions do not grow with the number of guests.
func monitorPort(r *engine.Run, name string) {
	if port, ok := portsByName.Only(r, name); !ok || !localDatapaths.Has(r, port.Datapath(r)) {
		monitor(r, sb.PortBindingColumns.LogicalPort.To(name))
	}
}

// monitorsAll is ovn-monitor-all, which spares the server the conditions.
var monitorsAll = engine.NewSet[only](program, "monitor all")

func readMonitorAll(r *engine.Run, _ only) {
	if boolSetting(r, keyMonitorAll, false) {
		monitorsAll.Add(r, only{})
	}
}

// isFollowedWhole never holds for Chassis_Private, where every chassis writes at each nb_cfg.
func isFollowedWhole(r *engine.Run, table *ovsdb.Table) bool {
	return !slices.Contains(conditionalTables, table) || monitorsAll.Has(r, only{}) && table != sb.ChassisPrivateTable.Table
}

// where returns a table's conditions as a subscription takes them.
func where(r *engine.Run, table *ovsdb.Table) []ovsdb.Condition {
	if isFollowedWhole(r, table) {
		return nil
	}
	return slices.AppendSeq([]ovsdb.Condition{}, conditions.All(r, table))
}

func subscription(r *engine.Run) ovsdb.Subscription {
	s := ovsdb.Subscription{Name: "ovn-controller"}
	for _, table := range program.Tables(sb.Schema) {
		columns := slices.DeleteFunc(slices.Clone(table.Columns()), func(c *ovsdb.Column) bool { return slices.Contains(unreadColumns, c) })
		s.Tables = append(s.Tables, ovsdb.TableSubscription{Table: table, Columns: columns, Where: where(r, table)})
	}
	return s
}
