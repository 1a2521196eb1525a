package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/internal/reconcile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// Each chassis puts its own values for the ^variables in flows and balancers, so northd only passes them on.
var (
	variableTexts = engine.Entries(program, nb.ChassisTemplateVarColumns.Variables)

	variableRows    = reconcile.Own(southbound, sb.ChassisTemplateVarTable, sb.ChassisTemplateVarColumns.Chassis.Column)
	southVariables  = reconcile.OwnMap(variableRows, sb.ChassisTemplateVarColumns.Variables)
	variablePairing = reconcile.Pair(variableRows, storedVariables)
)

func init() {
	engine.Rows(program, nb.ChassisTemplateVarTable).Each(keepVariables)
	variableTexts.Each(copyVariable)
}

func storedVariables(r *engine.Run, row sb.ChassisTemplateVar) reconcile.Key {
	return reconcile.Key{Name: row.Chassis(r)}
}

func southVariablesOf(r *engine.Run, row nb.ChassisTemplateVar) sb.ChassisTemplateVar {
	return variablePairing.Row(r, reconcile.Key{Name: row.Chassis(r)})
}

func keepVariables(r *engine.Run, row nb.ChassisTemplateVar) {
	variableRows.Want(r, southVariablesOf(r, row), sb.ChassisTemplateVarColumns.Chassis.To(row.Chassis(r)))
}

func copyVariable(r *engine.Run, e engine.Entry[nb.ChassisTemplateVar]) {
	if !lang.IsVariable("^" + e.Key) {
		problems.Report(r, nb.ChassisTemplateVarColumns.Variables.Column, e.Row.UUID(),
			"nothing can refer to the variable %q: a name has letters, digits, dots and underscores, and starts with no digit", e.Key)
		return
	}
	value, _ := variableTexts.Get(r, e)
	southVariables.Put(r, southVariablesOf(r, e.Row), e.Key, value)
}
