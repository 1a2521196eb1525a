package northd

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

const (
	// maxDatapathKey leaves the top 65,535 of the 24-bit keys to interconnection, which requests them.
	maxDatapathKey, maxRequestedKey = 1<<24 - 1<<16, 1<<24 - 1
	// maxPortKey is what the 15 bits for the input port in a tunnel can hold.
	maxPortKey = 1<<15 - 1

	requestedKeyOption = "requested-tnl-key"
)

// A keyRequest is the tunnel key that a row asks for, or zero.
type keyRequest struct {
	column *ovsdb.Column
	row    ovsdb.UUID
	key    int
}

func requestIn[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, most int) keyRequest {
	return keyRequest{column.Column, ovsdb.UUID(row), numberOption(r, column, row, requestedKeyOption, 1, most, 0)}
}

func switchKeyRequest(r *engine.Run, s nb.LogicalSwitch) keyRequest {
	return requestIn(r, nb.LogicalSwitchColumns.OtherConfig, s, maxRequestedKey)
}

func routerKeyRequest(r *engine.Run, rt nb.LogicalRouter) keyRequest {
	return requestIn(r, nb.LogicalRouterColumns.Options, rt, maxRequestedKey)
}

func portKeyRequest(r *engine.Run, name string) keyRequest {
	if row, ok := switchPortsByName.Only(r, name); ok {
		return requestIn(r, switchPortColumns.Options, row, maxPortKey)
	}
	if row, ok := routerPortsByName.Only(r, name); ok {
		return requestIn(r, routerPortColumns.Options, row, maxPortKey)
	}
	return keyRequest{}
}

// check reports a request that another row's has beaten.
func (q keyRequest) check(r *engine.Run, granted int) {
	if q.key != 0 && q.key != granted {
		problems.Report(r, q.column, q.row, "%s is %d, which another row has requested too, so key %d is used", requestedKeyOption, q.key, granted)
	}
}
