package controller

import (
	"fmt"
	"slices"
	"strings"

	"ovngo/controller/internal/layout"
	"ovngo/internal/appctl"
	"ovngo/internal/engine"
	"ovngo/openflow"
)

// listings are the commands that print a part of the settled state, in order.
func listings(current func() *engine.Engine) (commands []appctl.Command) {
	for name, list := range map[string]func(*engine.Engine) []string{
		"ct-zone-list":                   listZones,
		"group-table-list":               listGroups,
		"meter-table-list":               listMeters,
		"debug/dump-local-bindings":      listBindings,
		"debug/dump-local-template-vars": listTemplates,
		"debug/dump-lflow-conj-ids":      listConjunctions,
	} {
		commands = append(commands, appctl.Says(name, func() string {
			lines := list(current())
			slices.Sort(lines)
			return strings.Join(slices.Compact(lines), "\n")
		}))
	}
	return commands
}

func listZones(e *engine.Engine) (lines []string) {
	for owner := range zoneOwners.Scan(e) {
		number := zoneOf(e.Peek(), owner)
		if requested, ok := requestedZones.Only(e.Peek(), owner); ok {
			number = uint32(requested)
		}
		lines = append(lines, fmt.Sprint(owner, " ", number))
	}
	return lines
}

func listGroups(e *engine.Engine) (lines []string) {
	for id := range switchGroups.Keys().Scan(e) {
		group, _ := switchGroups.Only(e.Peek(), id)
		lines = append(lines, fmt.Sprintf("%s: %d", strings.TrimPrefix(group.String(), fmt.Sprintf("group_id=%d,", id)), id))
	}
	return lines
}

func listMeters(e *engine.Engine) (lines []string) {
	for id := range meterOwners.Keys().Scan(e) {
		key, _ := meterOwners.Only(e.Peek(), id)
		if key.name == "" {
			key.name = fmt.Sprintf("rate=%d burst=%d of flow %s", key.band.Rate, key.band.Burst, key.flow)
		}
		lines = append(lines, fmt.Sprintf("%s: %d", key.name, id))
	}
	return lines
}

func listBindings(e *engine.Engine) (lines []string) {
	r := e.Peek()
	for port := range hosted.Keys().Scan(e) {
		for g := range hosted.All(r, port) {
			lines = append(lines, fmt.Sprintf("%q interface=%q ofport=%d installed=%t", port.LogicalPort(r), g.iface, g.ofport, installedGuests.Has(r, g)))
		}
	}
	return lines
}

func listTemplates(e *engine.Engine) (lines []string) {
	for name := range templateValues.Keys().Scan(e) {
		value, _ := templateValues.Only(e.Peek(), name)
		lines = append(lines, fmt.Sprintf("%q = %q", name, value))
	}
	return lines
}

func listConjunctions(e *engine.Engine) (lines []string) {
	for key := range candidates.Keys().Scan(e) {
		if id, mask := key.Match.Get(openflow.ConjID); !mask.IsZero() {
			first, _ := candidates.Least(e.Peek(), key, compareEffects)
			lines = append(lines, fmt.Sprintf("%s datapath=%d conj_id=%d", first.origin, key.Match.Value(layout.Datapath.All()).Lo, id.Lo))
		}
	}
	return lines
}
