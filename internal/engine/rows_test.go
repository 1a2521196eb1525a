package engine

import (
	"slices"
	"testing"

	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

func TestRowsAreReadByColumnAndSetsByMember(t *testing.T) {
	p, columns := NewProgram(), nb.AddressSetColumns
	names, lines := NewSet[string](p, "names"), NewSet[string](p, "lines")
	Rows(p, nb.AddressSetTable).Each(func(r *Run, s nb.AddressSet) { names.Add(r, s.Name(r)) })
	Elements(p, columns.Addresses).Each(func(r *Run, s nb.AddressSet, a string) { lines.Add(r, s.Name(r)+" "+a) })

	e := start(t, p)
	first := ovsdb.NewRow(nb.AddressSetTable.Table, ovsdb.UUID{1}, columns.Name.To("s"), columns.Addresses.To("a", "b"))
	grown := first.With(columns.Addresses.To("a", "b", "c"))
	tagged := grown.With(columns.ExternalIDs.To(map[string]string{"k": "v"}))
	var old *ovsdb.Row
	for _, step := range []struct {
		row   *ovsdb.Row
		runs  int
		lines []string
	}{
		{first, 3, []string{"s a", "s b"}},
		{grown, 1, []string{"s a", "s b", "s c"}},
		{tagged, 0, []string{"s a", "s b", "s c"}},
		{tagged.With(columns.Name.To("t")), 4, []string{"t a", "t b", "t c"}},
		{nil, 0, nil},
	} {
		n := runs(e, func() { e.Apply([]ovsdb.Change{{Old: old, New: step.row}}) })
		if got := slices.Sorted(lines.Scan(e)); n != step.runs || !slices.Equal(got, step.lines) {
			t.Fatalf("%d runs gave %q, want %d and %q", n, got, step.runs, step.lines)
		}
		old = step.row
	}
	if left := e.Stats(); left != (Stats{Runs: left.Runs}) {
		t.Fatalf("an emptied engine still holds %+v", left)
	}
}
