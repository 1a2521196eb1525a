package controller

import (
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/schema/sb"
)

// templateValues has this chassis's variables one by one, so that a new value
// recompiles only the flows that use it.
var templateValues = engine.NewIndex[string, string](program, "template variables")

func init() {
	conditionalTables = append(conditionalTables, sb.ChassisTemplateVarTable.Table)
	system.each(monitorTemplates)
	engine.Rows(program, sb.ChassisTemplateVarTable).Each(listTemplateValues)
}

func monitorTemplates(r *engine.Run, _ only) {
	monitor(r, sb.ChassisTemplateVarColumns.Chassis.To(setting(r, keySystemID)))
}

func listTemplateValues(r *engine.Run, row sb.ChassisTemplateVar) {
	if row.Chassis(r) != setting(r, keySystemID) {
		return
	}
	for name, value := range row.Variables(r).All() {
		templateValues.Add(r, name, value)
	}
}

// expandTemplates puts this chassis's values for the ^variables in a flow or a balancer.
func expandTemplates(r *engine.Run, text string) (string, error) {
	return lang.ExpandTemplates(text, func(name string) (string, bool) { return templateValues.Only(r, name) })
}
