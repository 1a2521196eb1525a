package northd

import (
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// olderChassis lists those whose controller knows only what OVN 23.03 does.
var olderChassis = engine.NewIndex[struct{}, sb.Chassis](program, "older chassis")

func init() { engine.Rows(program, sb.ChassisTable).Each(listOlderChassis) }

// isOlder goes by fdb-timestamp, which 23.03 does not advertise, and 26.03 and ovngo do.
func isOlder(r *engine.Run, c sb.Chassis) bool {
	config := c.OtherConfig(r)
	return config.Get("fdb-timestamp") != "true" && config.Get("is-remote") != "true"
}

func listOlderChassis(r *engine.Run, c sb.Chassis) {
	if isOlder(r, c) {
		olderChassis.Add(r, struct{}{}, c)
	}
}
