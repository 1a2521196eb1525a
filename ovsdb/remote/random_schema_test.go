package remote

import (
	"fmt"
	"math/rand/v2"

	"ovngo/ovsdb"
)

type (
	object = map[string]any
	array  = []any
)

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// schema makes a few tables that use every kind of type and constraint, and refer to each other.
func (d dice) schema() *ovsdb.Schema {
	names := []string{"A", "B", "C", "D"}[:2+d.IntN(3)]
	tables := object{}
	for i, name := range names {
		columns := object{}
		for c := range 2 + d.IntN(5) {
			columns[fmt.Sprint("c", c)] = d.columnSchema(names)
		}
		table := object{"columns": columns, "isRoot": i == 0 || !d.oneIn(3)}
		if d.oneIn(6) {
			table["maxRows"] = 1 + d.IntN(5)
		}
		if d.oneIn(3) {
			columns["c0"], columns["c1"] = object{"type": "string"}, object{"type": d.columnType(names)}
			table["indexes"] = array{pick(d, array{"c0"}, array{"c0", "c1"})}
		}
		tables[name] = table
	}
	return must(ovsdb.ParseSchema([]byte(text(object{"name": "Random", "version": "1.0.0", "tables": tables}))))
}

func (d dice) columnSchema(tables []string) object {
	column := object{"type": d.columnType(tables)}
	if d.oneIn(15) {
		column["mutable"] = false
	}
	if d.oneIn(15) {
		column["ephemeral"] = true
	}
	return column
}

func (d dice) columnType(tables []string) object {
	key := d.baseType(tables, true)
	t := object{"key": key, "min": pick(d, 0, 0, 0, 1), "max": pick[any](d, 1, 1, 3, "unlimited", "unlimited")}
	if key["refTable"] != nil && !d.oneIn(10) {
		t["min"] = 0
	}
	if d.oneIn(4) {
		// Values that are weak references kill the stock server, and it miscounts strong ones under weak keys.
		if value := d.baseType(tables, false); value["refTable"] == nil || key["refType"] != "weak" {
			t["value"], t["min"] = value, 0
		}
	}
	return t
}

func (d dice) baseType(tables []string, mayBeWeak bool) object {
	refType := "strong"
	if mayBeWeak && d.oneIn(2) {
		refType = "weak"
	}
	reference := object{"type": "uuid", "refTable": pick(d, tables...), "refType": refType}
	return pick(d, reference, reference, reference, object{"type": "uuid"}, object{"type": "boolean"},
		object{"type": "integer"}, object{"type": "integer", "minInteger": -1, "maxInteger": 5},
		object{"type": "real"}, object{"type": "real", "minReal": -2, "maxReal": 4.5},
		object{"type": "string"}, object{"type": "string", "maxLength": 2},
		object{"type": "string", "enum": array{"set", array{"", "a", "b"}}})
}
