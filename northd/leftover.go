package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
	"ovngo/schema/sb"
)

// The database refuses to delete a datapath or port while a row still needs
// it. These tables have such rows, from chassis or from another northd before
// this one. They go in the same transaction as what they refer to.
func init() {
	deleteWithTarget(sb.ECMPNexthopTable)
	deleteWithTarget(sb.AdvertisedRouteTable)
	deleteWithTarget(sb.LearnedRouteTable)
	deleteWithTarget(sb.AdvertisedMACBindingTable)
}

func deleteWithTarget[R ovsdb.RowID](table ovsdb.TableOf[R]) {
	rows := reconcile.Share(southbound, table)
	engine.Rows(program, table).Each(func(r *engine.Run, row R) {
		for _, column := range table.Columns() {
			if refersToUnwanted(r, column, ovsdb.UUID(row)) {
				rows.Delete(r, row)
			}
		}
	})
}

func refersToUnwanted(r *engine.Run, column *ovsdb.Column, row ovsdb.UUID) bool {
	target := column.Type().Key().RefTable()
	if target != sb.DatapathBindingTable.Table && target != sb.PortBindingTable.Table {
		return false
	}
	for id := range r.Read(column, row).All() {
		if !datapathBindings.Wanted(r, sb.DatapathBinding(id.UUID())) && !portBindings.Wanted(r, sb.PortBinding(id.UUID())) {
			return true
		}
	}
	return false
}
