package northd

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"ovngo/internal/agenda"
	"ovngo/internal/engine"
	"ovngo/internal/problem"
	"ovngo/internal/reconcile"
	"ovngo/ovsdb"
)

// What every feature declares its rules and outputs in.
var (
	program    = engine.NewProgram()
	northbound = reconcile.NewPlan(program)
	southbound = reconcile.NewPlan(program)
	problems   = problem.NewSet(program)

	// once drives the rules that are about no row in particular.
	once = engine.NewInput[struct{}, struct{}](program, "once")
	// clock is in milliseconds since 1970. A rule reads it only while it has
	// something to stamp, since it changes at every step.
	clock = engine.NewInput[moment, int64](program, "clock")
)

type moment uint8

const (
	stepStarted moment = iota
	southboundWritten
)

// translator runs the rules between two database sessions.
type translator struct {
	engine       *engine.Engine
	north, south side
	problems     *problem.Log
	logger       *slog.Logger
	now          func() time.Time
	active       bool
	onActive     func(bool)     // told at once, since a first step can be long
	probe        *time.Duration // what NB asks for, once that is known

	warm   bool // the rules also run while another northd is active
	hasRun bool
	// Rows that have changed: in the first step as a standby, and in all since the last write.
	firstChanges, unwritten int

	reapers []*reaper
	// due is when step has work even if nothing changes, or the zero time.
	due time.Time
}

type side struct {
	name       string
	session    ovsdb.Session
	reconciler *reconcile.Reconciler
}

func newTranslator(north, south ovsdb.Session, logger *slog.Logger, now func() time.Time) *translator {
	e := engine.New(program, func(err error) { logger.Error(err.Error()) })
	once.Set(e, struct{}{}, struct{}{})
	drawLots(e, func(b []byte) { _, _ = rand.Read(b) }) // it cannot fail
	return &translator{
		engine:   e,
		north:    side{"Northbound", north, northbound.Start(e)},
		south:    side{"Southbound", south, southbound.Start(e)},
		problems: problems.Log(e, logger),
		logger:   logger,
		now:      now,
		warm:     true,
		onActive: func(bool) {},
		reapers:  []*reaper{macBindingAgeing.start(e), fdbAgeing.start(e)},
	}
}

// step takes in what has changed, and writes what follows from it: first to SB,
// and then to NB, so that sb_cfg can report the first write.
func (t *translator) step(ctx context.Context) error {
	north, south := t.take(t.north), t.take(t.south)
	t.due = time.Time{}
	wasActive := t.active
	if t.setActive(north.Synced && south.Synced && south.Locked); !t.active {
		if t.warm && north.Synced && south.Synced {
			t.standBy(len(north.Changes) + len(south.Changes))
		}
		return nil
	}
	clock.Set(t.engine, stepStarted, t.now().UnixMilli())
	if !wasActive && t.hasRun {
		t.takeOver()
	}
	t.settle()
	southErr := t.south.write(ctx, awaited(t.engine.Peek()))

	south = t.take(t.south)
	if t.setActive(south.Synced && south.Locked); !t.active {
		return southErr
	}
	clock.Set(t.engine, southboundWritten, t.now().UnixMilli())
	t.settle()
	northErr := t.north.write(ctx, false)
	t.problems.Flush()
	if southErr == nil {
		// Among those changes may be someone else's, which needs an answer in SB.
		southErr = t.south.write(ctx, false)
	}
	return errors.Join(southErr, northErr)
}

// standBy runs the rules and writes nothing, so that taking over costs little.
func (t *translator) standBy(changes int) {
	if t.engine.Settle(); !t.hasRun {
		t.hasRun, t.firstChanges = true, changes
	}
	t.unwritten += changes
}

// minUnwritten keeps the standby of a small network from starting afresh often.
const minUnwritten = 100_000

// overdue says that a standby should start afresh: its reconcilers remember every row that has changed since it last wrote.
func (t *translator) overdue() bool { return t.unwritten > minUnwritten+3*t.firstChanges }

// takeOver drops the keys and addresses that this northd had picked where another has stored its own.
func (t *translator) takeOver() {
	t.engine.Settle()
	t.engine.Reseed()
	t.unwritten = 0
}

// settle runs the rules, on the rows and on the time.
func (t *translator) settle() {
	t.engine.Settle()
	t.hasRun = true
	t.due = time.Time{}
	for _, p := range t.reapers {
		t.due = agenda.Earlier(t.due, p.reap(t.now()))
	}
	t.engine.Settle()
}

func (t *translator) take(s side) ovsdb.Update {
	update := s.session.Take()
	t.engine.Apply(update.Changes)
	s.reconciler.Note(update.Changes)
	t.noteProbe(update.Changes)
	return update
}

func (t *translator) setActive(active bool) {
	switch {
	case active && !t.active:
		t.logger.Info("active: this northd holds the " + lockName + " lock")
	case !active && t.active:
		t.logger.Info("standing by: a database is away, or another northd holds the " + lockName + " lock")
	}
	t.active = active
	t.onActive(active)
}

// write makes a database match the rules. If more follows at once, the two commits can share a sync.
func (s side) write(ctx context.Context, more bool) error {
	if txn := s.reconciler.Transaction(); txn.Len() > 0 {
		if more {
			txn.ExpectMore()
		}
		if err := s.session.Transact(ctx, txn); err != nil {
			return fmt.Errorf("writing to the %s database: %w", s.name, err)
		}
	}
	s.reconciler.Committed()
	return nil
}
