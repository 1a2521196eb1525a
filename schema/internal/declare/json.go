package declare

import (
	"fmt"
	"strconv"
	"strings"
)

// JSON renders the schema as in RFC 7047, section 3.2, with one column a line.
func (db *Database) JSON() []byte {
	tables := make([]string, len(db.tables))
	for i, t := range db.tables {
		tables[i] = t.json()
	}
	return fmt.Appendf(nil, "{\"name\": %q, \"version\": %q, \"tables\": {\n%s\n}}\n",
		db.name, db.version, strings.Join(tables, ",\n"))
}

func (t *table) json() string {
	members := []string{fmt.Sprintf(`"isRoot": %t`, t.root)}
	if t.maxRows > 0 {
		members = append(members, fmt.Sprintf(`"maxRows": %d`, t.maxRows))
	}
	if len(t.indexes) > 0 {
		indexes := make([]string, len(t.indexes))
		for i, index := range t.indexes {
			indexes[i] = stringArray(index)
		}
		members = append(members, fmt.Sprintf(`"indexes": [%s]`, strings.Join(indexes, ", ")))
	}
	columns := make([]string, len(t.columns))
	for i, c := range t.columns {
		columns[i] = "    " + c.json()
	}
	return fmt.Sprintf("  %q: {%s, \"columns\": {\n%s}}", t.name, strings.Join(members, ", "), strings.Join(columns, ",\n"))
}

func (c column) json() string {
	ephemeral := ""
	if c.ephemeral {
		ephemeral = `, "ephemeral": true`
	}
	return fmt.Sprintf(`%q: {"type": %s%s}`, c.name, c.typeJSON(), ephemeral)
}

func (c column) typeJSON() string {
	key := c.key.json()
	switch c.shape {
	case optional:
		return fmt.Sprintf(`{"key": %s, "min": 0, "max": 1}`, key)
	case set:
		return fmt.Sprintf(`{"key": %s, "min": 0, "max": "unlimited"}`, key)
	case nonemptySet:
		return fmt.Sprintf(`{"key": %s, "min": 1, "max": "unlimited"}`, key)
	case mapping:
		return fmt.Sprintf(`{"key": %s, "value": %s, "min": 0, "max": "unlimited"}`, key, c.value.json())
	}
	if len(c.key.constraints()) == 0 {
		return key
	}
	return fmt.Sprintf(`{"key": %s}`, key)
}

func (a atom) json() string {
	constraints := a.constraints()
	if len(constraints) == 0 {
		return strconv.Quote(a.kind)
	}
	return fmt.Sprintf(`{"type": %q, %s}`, a.kind, strings.Join(constraints, ", "))
}

func (a atom) constraints() (members []string) {
	bound := "Integer"
	if a.kind == "string" {
		bound = "Length"
	}
	if a.min != nil {
		members = append(members, fmt.Sprintf(`"min%s": %d`, bound, *a.min))
	}
	if a.max != nil {
		members = append(members, fmt.Sprintf(`"max%s": %d`, bound, *a.max))
	}
	if a.enum != nil {
		members = append(members, fmt.Sprintf(`"enum": ["set", %s]`, stringArray(a.enum)))
	}
	if a.refTable != "" {
		members = append(members, fmt.Sprintf(`"refTable": %q`, a.refTable))
	}
	if a.weak {
		members = append(members, `"refType": "weak"`)
	}
	return members
}

func stringArray(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = strconv.Quote(word)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
