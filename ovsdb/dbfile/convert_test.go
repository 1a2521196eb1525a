package dbfile

import (
	"fmt"
	"strings"
	"testing"

	"ovngo/ovsdb"
)

// editedSchema is testSchema with old and new text exchanged, pair by pair.
func editedSchema(t *testing.T, pairs ...string) *ovsdb.Schema {
	t.Helper()
	schema, err := ovsdb.ParseSchema([]byte(strings.NewReplacer(pairs...).Replace(testSchema)))
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func TestConvertListsAllThatItLeavesOut(t *testing.T) {
	from := mustRead(t, fileOf("JSON", testSchema, `{"Leaf":{"@3":{"n":3},"@7":{"n":7}},"Root":{
		"@1":{"name":"a","tags":["set",["x","y"]],"leaves":["uuid","@3"],"state":"up"},
		"@2":{"name":"b","one":1,"leaves":["uuid","@7"],"friend":["uuid","@7"]}}}`)).Contents
	for name, c := range map[string]struct {
		edits  []string
		rows   int
		losses string
	}{
		"nothing":          {nil, 4, ""},
		"unused column":    {[]string{`"pairs"`, `"other"`}, 4, ""},
		"ephemeral column": {[]string{`"state"`, `"other"`}, 4, ""},
		"column":           {[]string{`"one"`, `"other"`}, 4, `Root.one, values in 1 row (the schema has no such column): 1 in @2 "b"`},
		"type": {[]string{`"key":"integer"`, `"key":"string"`}, 4,
			`Root.one, values in 1 row (the schema gives the column another type): 1 in @2 "b"`},
		"size": {[]string{`"max":3`, `"max":1`}, 4, `Root.tags, values in 1 row (the schema does not allow them): "y" in @1 "a"`},
		"required value": {[]string{`"maxInteger":9`, `"maxInteger":5`}, 3, `Leaf, 1 row (the schema does not allow the value of n): 7 in @7
Root.friend, values in 1 row (the rows that they refer to are left out): @7 in @2 "b"
Root.leaves, values in 1 row (the rows that they refer to are left out): @7 in @2 "b"`},
		"required reference": {[]string{`"maxInteger":9`, `"minInteger":5`, `"Leaf"},"min":0`, `"Leaf"},"min":1`}, 2,
			`Leaf, 1 row (the schema does not allow the value of n): 3 in @3
Root, 1 row (what leaves refers to is left out): @1 "a"`},
		"new required column": {[]string{`"name":{`, `"kind":{"type":{"key":{"type":"string","enum":"k"}}},"name":{`}, 0,
			`Leaf, 2 rows (no row that is kept refers to them): @3; @7
Root, 2 rows (the schema needs a value for kind): @1 "a"; @2 "b"`},
		"table": {[]string{`"Root"`, `"Other"`}, 0, `Leaf, 2 rows (no row that is kept refers to them): @3; @7
Root, 2 rows (the schema has no such table): @1 "a"; @2 "b"`},
	} {
		t.Run(name, func(t *testing.T) {
			to, losses, err := Convert(from, editedSchema(t, c.edits...), Migration{})
			if err != nil {
				t.Fatal(err)
			}
			if got := abbreviate(strings.Join(losses, "\n")); got != c.losses || to.Len() != c.rows {
				t.Errorf("kept %s\nlost %s\nwant %s", show(to), got, c.losses)
			}
			checkRoundTrip(t, to)
		})
	}
}

func TestConvertDoesNotChooseAmongRows(t *testing.T) {
	from := mustRead(t, fileOf("JSON", testSchema, `{"Root":{"@1":{"name":"a"},"@2":{"name":"b"}}}`)).Contents
	for replacement, want := range map[string]string{`"indexes":[["one"]]`: "both have one=[]", `"maxRows":1`: "has 2 rows"} {
		_, _, err := Convert(from, editedSchema(t, `"indexes":[["name"]]`, replacement), Migration{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", replacement, err, want)
		}
	}
}

func TestManyLossesAreCounted(t *testing.T) {
	from := NewContents(editedSchema(t))
	root := from.Schema().Table("Root")
	for i := range 100 {
		from.Put(ovsdb.NewRow(root, ovsdb.UUID{byte(i)}, ovsdb.Value{Column: root.Column("name"), Datum: ovsdb.NewSet(ovsdb.String(fmt.Sprintf("%-9999d", i)))}))
	}
	_, losses, err := Convert(from, editedSchema(t, `"Root"`, `"Other"`), Migration{})
	if err != nil || len(losses) != 1 || len(losses[0]) > 6000 || !strings.HasPrefix(losses[0], "Root, 100 rows") || !strings.HasSuffix(losses[0], "and 80 more") {
		t.Errorf("got %q, %v", losses, err)
	}
}
