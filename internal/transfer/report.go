// Package transfer moves databases between a store and the files of the stock
// ovsdb-server. On the way in, OVN's databases take ovngo's schemas.
package transfer

import (
	"fmt"
	"strings"

	"ovngo/ovsdb/dbfile"
)

// Progress is told now and then how far a task has come. It may be nil.
type Progress func(task string, done, total int64)

func (p Progress) of(task string) dbfile.Progress {
	if p == nil {
		return nil
	}
	return func(done, total int64) { p(task, done, total) }
}

// A Report tells what became of one database.
type Report struct {
	Path, Database string
	// From and To are schema versions.
	From, To string
	Rows     int
	// Notes are changes of form, and other things worth knowing.
	Notes []string
	// Losses are all that was not carried over.
	Losses []string

	servers int // in the cluster that the file is from, or zero
}

// String returns lines for a person, without a final line end.
func (r Report) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s, %s", r.Path, r.Database, count(r.Rows, "row"))
	switch {
	case r.From != r.To:
		fmt.Fprintf(&text, ", from schema %s to %s", r.From, r.To)
	case r.To != "":
		fmt.Fprintf(&text, ", schema %s", r.To)
	}
	for _, note := range r.Notes {
		text.WriteString("\n  note: " + note)
	}
	for _, loss := range r.Losses {
		text.WriteString("\n  not carried over: " + loss)
	}
	return text.String()
}

func count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
