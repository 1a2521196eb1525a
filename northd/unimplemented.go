package northd

import (
	"slices"

	"ovngo/internal/engine"
	"ovngo/internal/setting"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// Every table with a missing setting gets a rule that reports the rows that use it.
func init() {
	for _, table := range nb.Schema.Tables() {
		missing, supported := missingSettings(table)
		rows := ovsdb.TableOf[ovsdb.UUID]{Table: table}
		switch {
		case len(missing) == 0:
		case supported:
			engine.Rows(program, rows).Each(missing.report)
		case !isReferredTo(table): // otherwise the row that refers to it is reported
			engine.Rows(program, rows).Each(missing.reportTable)
		}
	}
}

type settings []setting.Setting

// missingSettings also reports whether any of the table's settings is not missing.
func missingSettings(table *ovsdb.Table) (missing settings, supported bool) {
	for _, s := range setting.Northbound {
		switch {
		case s.Column.Table() != table:
		case s.State == setting.Missing:
			missing = append(missing, s)
		default:
			supported = true
		}
	}
	return missing, supported
}

func isReferredTo(table *ovsdb.Table) bool {
	return slices.ContainsFunc(setting.Northbound, func(s setting.Setting) bool {
		return s.Column.Type().Key().RefTable() == table
	})
}

func (missing settings) report(r *engine.Run, row ovsdb.UUID) {
	for _, s := range missing {
		if d := r.Read(s.Column, row); d.Len() > 0 && s.UsedBy(d) {
			problems.Report(r, s.Column, row, "%s is not implemented", s)
		}
	}
}

func (missing settings) reportTable(r *engine.Run, row ovsdb.UUID) {
	column := missing[0].Column
	problems.Report(r, column, row, "%s is not implemented, so the row has no effect", column.Table().Name())
}
