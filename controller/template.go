package controller

import (
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/schema/sb"
)

var (
	templateEntries = engine.Entries(program, sb.ChassisTemplateVarColumns.Variables)
	// templateValues has this chassis's variables one by one, so that a new value
	// recompiles only the flows that use it.
	templateValues = engine.NewIndex[string, string](program, "template variables")
)

func init() {
	conditionalTables = append(conditionalTables, sb.ChassisTemplateVarTable.Table)
	system.each(monitorTemplates)
	templateEntries.Each(listTemplateValue)
}

func monitorTemplates(r *engine.Run, _ only) {
	monitor(r, sb.ChassisTemplateVarColumns.Chassis.To(setting(r, keySystemID)))
}

func listTemplateValue(r *engine.Run, e engine.Entry[sb.ChassisTemplateVar]) {
	if value, _ := templateEntries.Get(r, e); e.Row.Chassis(r) == setting(r, keySystemID) {
		templateValues.Add(r, e.Key, value)
	}
}

// expandTemplates puts this chassis's values for the ^variables in a flow or a balancer.
func expandTemplates(r *engine.Run, text string) (string, error) {
	return lang.ExpandTemplates(text, func(name string) (string, bool) { return templateValues.Only(r, name) })
}
