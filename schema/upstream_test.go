package schema

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// The canonical form of a table is its JSON with keys and enums sorted, no
// spaces, shorthands expanded and defaults written out. Fields are in key order.
type canonicalTable struct {
	Columns map[string]canonicalColumn `json:"columns"`
	Indexes [][]string                 `json:"indexes"`
	IsRoot  bool                       `json:"isRoot"`
	MaxRows int                        `json:"maxRows"`
}

type canonicalColumn struct {
	Ephemeral bool            `json:"ephemeral"`
	Key       canonicalAtom   `json:"key"`
	Max       json.RawMessage `json:"max"`
	Min       int             `json:"min"`
	Value     *canonicalAtom  `json:"value,omitempty"`
}

type canonicalAtom struct {
	Enum       canonicalEnum `json:"enum,omitempty"`
	MaxInteger *int64        `json:"maxInteger,omitempty"`
	MaxLength  *int64        `json:"maxLength,omitempty"`
	MinInteger *int64        `json:"minInteger,omitempty"`
	MinLength  *int64        `json:"minLength,omitempty"`
	RefTable   string        `json:"refTable,omitempty"`
	RefType    string        `json:"refType,omitempty"`
	Type       string        `json:"type"`
}

type canonicalEnum []string

// strict refuses members that the canonical form would drop.
func strict[T any](data []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(into)
}

func (c *canonicalColumn) UnmarshalJSON(data []byte) error {
	var column struct {
		Ephemeral bool
		Type      json.RawMessage
	}
	if err := strict(data, &column); err != nil {
		return err
	}
	*c = canonicalColumn{Ephemeral: column.Ephemeral, Min: 1, Max: json.RawMessage("1")}
	if column.Type[0] == '"' {
		return strict(column.Type, &c.Key)
	}
	type fields canonicalColumn
	return strict(column.Type, (*fields)(c))
}

func (a *canonicalAtom) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return strict(data, &a.Type)
	}
	type fields canonicalAtom
	err := strict(data, (*fields)(a))
	if a.RefTable != "" && a.RefType == "" {
		a.RefType = "strong"
	}
	return err
}

func (e *canonicalEnum) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		*e = make(canonicalEnum, 1)
		return strict(data, &(*e)[0])
	}
	var set [2]json.RawMessage
	if err := strict(data, &set); err != nil {
		return err
	}
	err := strict(set[1], (*[]string)(e))
	slices.Sort(*e)
	return err
}

func canonicalTables(t *testing.T, schema *ovsdb.Schema) map[string]canonicalTable {
	var parsed struct{ Tables map[string]canonicalTable }
	if err := json.Unmarshal(schema.JSON(), &parsed); err != nil {
		t.Fatal(err)
	}
	return parsed.Tables
}

// dropSTT undoes the one intended difference from upstream.
func dropSTT(t *testing.T, encap canonicalTable) {
	column := encap.Columns["type"]
	at := slices.Index(column.Key.Enum, "stt")
	if at < 0 {
		t.Fatal("Encap.type does not admit stt")
	}
	column.Key.Enum = slices.Delete(column.Key.Enum, at, at+1)
	encap.Columns["type"] = column
}

func TestTablesMatchUpstream(t *testing.T) {
	recorded, err := os.ReadFile("testdata/upstream.digests")
	if err != nil {
		t.Fatal(err)
	}
	missing := map[string]bool{}
	for line := range strings.Lines(string(recorded)) {
		if !strings.HasPrefix(line, "#") {
			missing[strings.TrimSpace(line)] = true
		}
	}
	for _, schema := range []*ovsdb.Schema{nb.Schema, sb.Schema} {
		for name, table := range canonicalTables(t, schema) {
			if name == "Encap" {
				dropSTT(t, table)
			}
			table.Indexes = append([][]string{}, table.Indexes...)
			canonical, err := json.Marshal(table)
			if err != nil {
				t.Fatal(err)
			}
			line := fmt.Sprintf("%s %s %s %x", schema.Name(), schema.Version(), name, sha256.Sum256(canonical))
			if !missing[line] {
				t.Errorf("%s table %s differs from upstream's:\n%s", schema.Name(), name, canonical)
			}
			delete(missing, line)
		}
	}
	for line := range missing {
		t.Errorf("no table matches upstream's %s", line)
	}
}
