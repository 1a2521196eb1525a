package problem

import (
	"log/slog"
	"strings"
	"testing"
	"unicode/utf8"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func TestAProblemIsLoggedOnceAndClears(t *testing.T) {
	p := engine.NewProgram()
	set, causes := NewSet(p), engine.NewInput[int, string](p, "causes")
	causes.Each(func(r *engine.Run, k int) {
		cause, _ := causes.Get(r, k)
		set.Report(r, nb.ACLColumns.Match.Column, ovsdb.UUID{}, "%s is bad", cause)
	})
	e := engine.New(p, func(err error) { t.Fatal(err) })
	var out strings.Builder
	log := set.Log(e, slog.New(slog.NewTextHandler(&out, nil)))
	step := func(want string) {
		t.Helper()
		out.Reset()
		e.Settle()
		log.Flush()
		if got := out.String(); !strings.Contains(got, want) || strings.Count(got, "\n") != min(len(want), 1) {
			t.Fatalf("logged %q, want %q", got, want)
		}
	}
	causes.Set(e, 1, "x")
	step("problem: ACL 00000000-0000-0000-0000-000000000000, column match: x is bad")
	causes.Set(e, 2, "x")
	step("")
	causes.Delete(e, 1)
	step("")
	causes.Delete(e, 2)
	step("cleared: ACL")

	causes.Set(e, 1, strings.Repeat("é", 1<<20))
	step("é is bad")
	if cause := set.Current(e)[0].Cause; len(cause) > MaxCause || !utf8.ValidString(cause) {
		t.Errorf("a long cause became %q", cause)
	}
}
