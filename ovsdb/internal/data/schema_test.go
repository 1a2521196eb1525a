package data

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

const canonicalSchema = `{"name":"N","version":"1.2.3","cksum":"1 2","tables":{` +
	`"A":{"columns":{"e":{"type":{"key":{"type":"string","enum":["set",["x","y"]]}},"mutable":false},` +
	`"m":{"type":{"key":{"type":"integer","minInteger":0,"maxInteger":7},"value":{"type":"uuid","refTable":"B","refType":"weak"},` +
	`"min":0,"max":"unlimited"},"ephemeral":true}},"isRoot":true,"maxRows":1,"indexes":[["e"]]},` +
	`"B":{"columns":{"r":{"type":{"key":{"type":"real","maxReal":1.5},"max":3}},"s":{"type":"string"}}}}}`

func withColumn(column string) string {
	return `{"name":"N","tables":{"T":{"columns":{"c":` + column + `}}}}`
}

func withTable(members string) string {
	return `{"name":"N","tables":{"T":{"columns":{"c":{"type":"real","ephemeral":true}},` + members + `}}}`
}

var badSchemas = map[string]string{
	`{`:                                      "invalid JSON",
	`{"name":"N"}`:                           `"tables" is missing`,
	`{"name":"a-b","tables":{}}`:             "not an identifier",
	`{"name":"N","version":"1","tables":{}}`: "x.y.z",
	`{"name":"N","tables":{"_T":{}}}`:        "reserved",
	`{"name":"N","tables":{"T":{"columns":{}}}}`:                                     "table T: a table needs at least one column",
	withTable(`"maxRows":0`):                                                         "at least 1",
	withTable(`"indexes":[["d"]]`):                                                   `"d", which is not a column`,
	withTable(`"indexes":[["c"]]`):                                                   "ephemeral column c",
	withColumn(`{"type":"text"}`):                                                    `column T.c: "text" is not an atomic type`,
	withColumn(`{"type":"real","doc":""}`):                                           `"doc" is not allowed`,
	withColumn(`{"type":{"key":"real","min":2,"max":3}}`):                            "min must be 0 or 1",
	withColumn(`{"type":{"key":"real","max":"many"}}`):                               `"max" has the wrong type`,
	withColumn(`{"type":{"key":{"type":"real","minInteger":1}}}`):                    `"minInteger" is not allowed`,
	withColumn(`{"type":{"key":{"type":"string","minLength":2,"maxLength":1}}}`):     "minLength exceeds maxLength",
	withColumn(`{"type":{"key":{"type":"integer","enum":"a"}}}`):                     "expected integer",
	withColumn(`{"type":{"key":{"type":"uuid","refTable":"U"}}}`):                    "undefined table U",
	withColumn(`{"type":{"key":{"type":"uuid","refTable":"T","refType":"feeble"}}}`): "refType must be",
}

func mustParse(t *testing.T, text string) *Schema {
	t.Helper()
	s, err := ParseSchema([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSchemaJSON(t *testing.T) {
	if got := string(mustParse(t, canonicalSchema).JSON()); got != canonicalSchema {
		t.Errorf("got %s", got)
	}
	if !mustParse(t, withColumn(`{"type":"real"}`)).Table("T").IsRoot() {
		t.Error("in a schema without roots, every table is one")
	}
}

func TestBadSchemasAreExplained(t *testing.T) {
	for text, want := range badSchemas {
		if _, err := ParseSchema([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseSchema(f *testing.F) {
	f.Add([]byte(canonicalSchema))
	for text := range badSchemas {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := ParseSchema(text)
		if err != nil {
			return
		}
		// A store relies on this to tell that its schema is unchanged.
		if again := mustParse(t, string(s.JSON())); !bytes.Equal(again.JSON(), s.JSON()) {
			t.Fatalf("%s became %s", s.JSON(), again.JSON())
		}
	})
}

func TestRowWithManyColumns(t *testing.T) {
	var columns []string
	for i := range 70 {
		columns = append(columns, fmt.Sprintf(`"c%02d":{"type":"integer"}`, i))
	}
	table := mustParse(t, `{"name":"N","tables":{"T":{"columns":{`+strings.Join(columns, ",")+`}}}}`).Table("T")
	set := func(i int, n int64) Value { return Value{table.Columns()[i], Single(Integer(n))} }
	first := NewRow(table, UUID{1}, set(69, 1), set(0, 2), set(63, 3))
	second := first.With(set(0, 0), set(64, 4))
	for want, row := range map[string]*Row{`{"c00":2,"c63":3,"c69":1}`: first, `{"c63":3,"c64":4,"c69":1}`: second} {
		if got := AppendSparseRow(nil, row, table.Columns()); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if version := VersionColumn(table); first.Get(version).Equal(second.Get(version)) {
		t.Error("With kept the _version")
	}
}

func TestModifyRoundTrip(t *testing.T) {
	table := mustParse(t, `{"name":"N","tables":{"T":{"columns":{
		"map":{"type":{"key":"string","value":"integer","min":0,"max":3}},
		"optional":{"type":{"key":"string","min":0}},
		"set":{"type":{"key":"integer","max":2}}}}}}`).Table("T")
	var p Parser
	old, _ := p.Row(table, UUID{}, []byte(`{"map":["map",[["c",3],["a",1],["b",2]]],"optional":"x","set":["set",[1,2]]}`))
	next, _ := p.Row(table, UUID{}, []byte(`{"map":["map",[["a",1],["b",5],["d",4]]],"optional":"y","set":["set",[3,4]]}`))
	const want = `{"map":["map",[["b",5],["c",3],["d",4]]],"optional":"y","set":["set",[1,2,3,4]]}`
	modify, changed := AppendModify(nil, old, next, table.Columns())
	if string(modify) != want || !changed {
		t.Fatalf("got %s", modify)
	}
	if got, err := p.Modified(old, modify); err != nil || Differ(got, next, table.Columns()) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, changed := AppendModify(nil, old, old.With(), table.Columns()); changed {
		t.Error("equal rows have a modify")
	}
}
