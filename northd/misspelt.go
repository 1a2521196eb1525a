package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/setting"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

// An unknown key is the client's own business, unless it is nearly a known one.
func init() {
	for _, table := range nb.Schema.Tables() {
		var columns optionColumns
		for _, column := range table.Columns() {
			if setting.Keys[column] != nil {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			engine.Rows(program, ovsdb.TableOf[ovsdb.UUID]{Table: table}).Each(columns.reportMisspelt)
		}
	}
}

type optionColumns []*ovsdb.Column

func (columns optionColumns) reportMisspelt(r *engine.Run, row ovsdb.UUID) {
	for _, column := range columns {
		for key := range r.Read(column, row).All() {
			if meant, ok := setting.Misspelt(column, key.Text()); ok {
				problems.Report(r, column, row, "the key %q has no effect; did you mean %q?", key.Text(), meant)
			}
		}
	}
}
