package northd

import (
	"math"
	"strconv"
	"strings"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// boolOption reads a key of a map column as true or false. Anything else is
// reported, and counts as unset.
func boolOption[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, key string, unset bool) bool {
	switch text, set := column.Of(r, row).Lookup(key); {
	case strings.EqualFold(text, "true"):
		return true
	case strings.EqualFold(text, "false"):
		return false
	case set:
		problems.Report(r, column.Column, ovsdb.UUID(row), "%s is %q, not true or false, so it is taken as %t", key, text, unset)
	}
	return unset
}

// numberOption reads a key of a map column as a whole number from least to
// most. Anything else is reported, and counts as unset.
func numberOption[R ovsdb.RowID](r *engine.Run, column ovsdb.MapColumn[R, string, string], row R, key string, least, most, unset int) int {
	text := column.Of(r, row).Get(key)
	if text == "" {
		return unset
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		problems.Report(r, column.Column, ovsdb.UUID(row), "%s is %q, not a number from %d to %d, so it is ignored", key, text, least, most)
		return unset
	}
	return n
}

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
