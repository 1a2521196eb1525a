package northd

import (
	"math"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// clampedOption is numberOption for a timer or a size, where the nearest value
// that is allowed serves better than the default.
func clampedOption[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, key string, least, most, unset int) int {
	n := numberOption(r, column, row, key, 0, math.MaxInt32, unset)
	nearest := min(max(n, least), most)
	if nearest != n {
		problems.Report(r, column.Column, ovsdb.UUID(row), "%s is %d, not from %d to %d, so it is taken as %d", key, n, least, most, nearest)
	}
	return nearest
}
