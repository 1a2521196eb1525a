package declare

import (
	"strings"
	"testing"
)

func TestMistakesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                              `no "database NAME VERSION" line`,
		"tabel T":                       `line 1: "tabel T" is neither`,
		" c string":                     "line 1: column c is outside a table",
		"table T rot":                   `line 1: table T: unknown option "rot"`,
		"table T max-rows(0)":           "line 1: table T: max-rows needs a positive number",
		"table T\n c":                   "line 2: column T.c: want",
		"table T\n c list string":       "line 2: column T.c: want",
		"table T\n c map string":        "line 2: column T.c: want",
		"table T\n c map string text":   `line 2: column T.c: unknown type "text"`,
		"table T\n c ref":               `line 2: column T.c: unknown type "ref"`,
		"table T\n c integer(1..2":      `line 2: column T.c: unknown type "integer(1..2"`,
		"table T\n c integer(1..a_lot)": `line 2: column T.c: bound "a_lot" is not an integer`,
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v, want %q", text, err, want)
		}
	}
}
