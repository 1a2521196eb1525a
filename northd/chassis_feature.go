package northd

import (
	"strings"

	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// What a chassis says in its other_config that it can do.
const macBindingTimestamps, fdbTimestamps = "mac-binding-timestamp", "fdb-timestamp"

// What it says that it is.
const remoteFlag, vtepFlag = "is-remote", "is-vtep"

// The settings that stock OVN has no flag for ask for one of these.
const (
	// newerController is for those that a stock controller has if it is newer than 23.03, as its flag shows.
	newerController = fdbTimestamps
	// laterSettings is for those that no flag of a stock controller vouches for. Only ovngo's has it.
	laterSettings = "ovngo-later-settings"
)

var (
	// chassisFeatures are those that rules ask about. A feature adds its own from init.
	chassisFeatures = []string{macBindingTimestamps, fdbTimestamps, laterSettings}
	lackingChassis  = engine.NewIndex[string, string](program, "chassis that lack a feature")
	firstLacking    = engine.NewMemo(program, findFirstLacking)
)

func init() { engine.Rows(program, sb.ChassisTable).Each(listLackingFeatures) }

func hasFlag(r *engine.Run, c sb.Chassis, flag string) bool {
	return strings.EqualFold(c.OtherConfig(r).Get(flag), "true")
}

// runsFlows is false for the chassis of other zones, and for VTEP gateways.
func runsFlows(r *engine.Run, c sb.Chassis) bool {
	return !hasFlag(r, c, remoteFlag) && !hasFlag(r, c, vtepFlag)
}

func lacksFeature(r *engine.Run, c sb.Chassis, feature string) bool {
	return !hasFlag(r, c, feature) && runsFlows(r, c)
}

func listLackingFeatures(r *engine.Run, c sb.Chassis) {
	for _, feature := range chassisFeatures {
		if lacksFeature(r, c, feature) {
			lackingChassis.Add(r, feature, c.Name(r))
		}
	}
}

func findFirstLacking(r *engine.Run, feature string) string {
	name, _ := lackingChassis.Least(r, feature, strings.Compare)
	return name
}

// chassisLacking names a chassis that does not have a feature, if there is one.
func chassisLacking(r *engine.Run, feature string) (name string, lacks bool) {
	return firstLacking.Get(r, feature), lackingChassis.Any(r, feature)
}

// chassisLacks reports whether the port is bound to a chassis that does not have a feature.
func (p switchPort) chassisLacks(r *engine.Run, feature string) bool {
	chassis := p.binding.Chassis(r)
	return !chassis.IsZero() && lackingChassis.Has(r, feature, chassis.Name(r))
}
