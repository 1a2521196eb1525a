// Package problem makes bad settings visible. A problem is a result of a rule
// like any other: it appears with its cause, and clears when the cause does.
package problem

import (
	"cmp"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// MaxCause is the longest cause in bytes. Causes quote users' text, which can be of any length.
const MaxCause = 1024

// Problem says what is wrong with one column of one row.
type Problem struct {
	Table, Column string
	Row           ovsdb.UUID
	Cause         string
}

func (p Problem) String() string {
	return fmt.Sprintf("%s %s, column %s: %s", p.Table, p.Row, p.Column, p.Cause)
}

// Compare orders problems by table, row, column and cause.
func Compare(a, b Problem) int {
	return cmp.Or(cmp.Compare(a.Table, b.Table), a.Row.Compare(b.Row),
		cmp.Compare(a.Column, b.Column), cmp.Compare(a.Cause, b.Cause))
}

// Set holds the problems of one program.
type Set struct{ engine.Set[Problem] }

// NewSet declares a Set.
func NewSet(p *engine.Program) Set { return Set{engine.NewSet[Problem](p, "problems")} }

// Report raises a problem. Quote users' text with %q.
func (s Set) Report(r *engine.Run, column *ovsdb.Column, row ovsdb.UUID, format string, args ...any) {
	cause := fmt.Sprintf(format, args...)
	if len(cause) > MaxCause {
		const gap, half = " [...] ", MaxCause/2 - 4
		cause = strings.ToValidUTF8(cause[:half]+gap+cause[len(cause)-half:], "")
	}
	s.Add(r, Problem{column.Table().Name(), column.Name(), row, cause})
}

// Current lists the problems of a settled engine, in order.
func (s Set) Current(e *engine.Engine) []Problem { return slices.SortedFunc(s.Scan(e), Compare) }

// Log writes each problem once when it appears, and once when it clears.
type Log struct {
	set     Set
	engine  *engine.Engine
	logger  *slog.Logger
	touched []Problem
	logged  map[Problem]bool
}

// Log starts to follow the problems of an engine that has not yet settled.
func (s Set) Log(e *engine.Engine, logger *slog.Logger) *Log {
	l := &Log{set: s, engine: e, logger: logger, logged: map[Problem]bool{}}
	s.Watch(e, func(p Problem) { l.touched = append(l.touched, p) })
	return l
}

// Flush logs what has changed. Call it after Settle.
func (l *Log) Flush() {
	slices.SortFunc(l.touched, Compare)
	for _, p := range l.touched {
		switch present := l.set.Has(l.engine.Peek(), p); {
		case present && !l.logged[p]:
			l.logged[p] = true
			l.logger.Warn("problem: " + p.String())
		case !present && l.logged[p]:
			delete(l.logged, p)
			l.logger.Info("cleared: " + p.String())
		}
	}
	l.touched = nil
}
