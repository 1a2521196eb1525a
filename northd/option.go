package northd

import (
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
