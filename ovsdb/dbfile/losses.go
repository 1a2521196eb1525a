package dbfile

import (
	"fmt"
	"slices"
	"strings"

	"ovngo/ovsdb"
)

// Bounds on the text about one kind of loss. Its count is always complete.
const (
	maxExamples    = 20
	maxValueLength = 200 // characters
)

// losses groups what a conversion leaves out by place and cause.
type losses struct {
	groups map[lossKind]*lossGroup
	// required is set once a row has gone for want of a reference that it must have.
	required error
}

type lossKind struct{ table, column, cause string }

type lossGroup struct {
	count    int
	examples []example // those with the least UUIDs, so that the text does not depend on the order of work
}

type example struct {
	row   *ovsdb.Row
	value string
}

func (l *losses) row(r *ovsdb.Row, cause, value string) {
	l.add(lossKind{r.Table().Name(), "", cause}, r, func() string { return value })
}

func (l *losses) value(r *ovsdb.Row, c *ovsdb.Column, cause string, d ovsdb.Datum) {
	l.add(lossKind{r.Table().Name(), c.Name(), cause}, r, d.String)
}

func (l *losses) add(kind lossKind, r *ovsdb.Row, value func() string) {
	if l.groups == nil {
		l.groups = map[lossKind]*lossGroup{}
	}
	g := l.groups[kind]
	if g == nil {
		g = &lossGroup{}
		l.groups[kind] = g
	}
	g.count++
	at, _ := slices.BinarySearchFunc(g.examples, r.UUID(), func(e example, id ovsdb.UUID) int { return e.row.UUID().Compare(id) })
	if at < maxExamples {
		g.examples = slices.Insert(g.examples[:min(len(g.examples), maxExamples-1)], at, example{r, shorten(value())})
	}
}

func (l *losses) lines() (lines []string) {
	for kind, g := range l.groups {
		lines = append(lines, kind.heading(g.count)+": "+g.list())
	}
	slices.Sort(lines)
	return lines
}

func (k lossKind) heading(count int) string {
	rows := fmt.Sprintf("%d rows", count)
	if count == 1 {
		rows = "1 row"
	}
	if k.column == "" {
		return fmt.Sprintf("%s, %s (%s)", k.table, rows, k.cause)
	}
	return fmt.Sprintf("%s.%s, values in %s (%s)", k.table, k.column, rows, k.cause)
}

func (g *lossGroup) list() string {
	var items []string
	for _, e := range g.examples {
		if e.value == "" {
			items = append(items, label(e.row))
		} else {
			items = append(items, e.value+" in "+label(e.row))
		}
	}
	if more := g.count - len(items); more > 0 {
		items = append(items, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(items, "; ")
}

// label gives a row's UUID, and its name if it has one.
func label(r *ovsdb.Row) string {
	if c := r.Table().Column("name"); c != nil && r.Get(c).First().Text() != "" {
		return r.UUID().String() + " " + shorten(r.Get(c).String())
	}
	return r.UUID().String()
}

func shorten(text string) string {
	if short := fmt.Sprintf("%.*s", maxValueLength, text); short != text {
		return short + "..."
	}
	return text
}
