package northd

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"ovngo/internal/appctl"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// A failed transaction is tried again at the next change, or after a pause that
// doubles between these bounds.
const firstPause, longestPause = 10 * time.Millisecond, 5 * time.Second

// A runner drives a translator by the clock, the databases and the operator.
// Other goroutines use only its two flags.
type runner struct {
	config Config
	desk   *appctl.Desk
	work   appctl.Work
	stop   context.CancelFunc

	translator *translator
	probe      time.Duration // as last given to the sources

	paused, active atomic.Bool
}

func run(ctx context.Context, config Config) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	n := &runner{config: config, desk: appctl.DeskOf(ctx), stop: stop}
	n.work = appctl.Work{Name: "ovn-northd-loop", Log: config.Logger, Runs: func() map[string]int { return n.translator.engine.RunsByRule() }}
	n.paused.Store(n.desk.StartPaused)
	n.open()
	defer n.close()
	n.desk.Open(n.commands(ctx)...)
	defer n.desk.Close()

	for pause := firstPause; ; {
		var retry <-chan time.Time
		switch err := n.step(ctx); {
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, ovsdb.ErrClosed):
			return err
		case err != nil:
			if pause > firstPause { // a first failure is usually a race with a chassis
				config.Logger.Warn("will try again: " + err.Error())
			}
			retry, pause = time.After(pause), min(2*pause, longestPause)
		default:
			pause = firstPause
		}
		n.await(ctx, retry)
	}
}

// open starts afresh. A paused northd does not ask for the lock, and so never writes.
func (n *runner) open() {
	lock := lockName
	if n.paused.Load() {
		lock = ""
		n.config.Logger.Info("paused: this northd writes nothing, and leaves the " + lockName + " lock to others")
	}
	north := n.config.NB.Open(subscribe(nb.Schema, "", n.config.SharedStore))
	south := n.config.SB.Open(subscribe(sb.Schema, lock, n.config.SharedStore))
	n.translator = newTranslator(north, south, n.config.Logger, time.Now)
	n.translator.onActive, n.translator.warm = n.active.Store, lock != ""
	n.work.Restarted()
}

func (n *runner) close() {
	n.active.Store(false)
	n.translator.south.session.Close()
	n.translator.north.session.Close()
}

func (n *runner) reopen() {
	n.close()
	n.open()
}

func (n *runner) step(ctx context.Context) error {
	defer n.work.Round(time.Now())
	defer n.followProbe()
	if n.translator.overdue() {
		n.reopen()
	}
	return n.translator.step(ctx)
}

func (n *runner) await(ctx context.Context, retry <-chan time.Time) {
	t := n.translator
	var due <-chan time.Time
	if !t.due.IsZero() {
		due = time.After(time.Until(t.due))
	}
	select {
	case <-ctx.Done():
	case <-t.north.session.Ready():
	case <-t.south.session.Ready():
	case <-retry:
	case <-due:
	case call := <-n.desk.Calls():
		call()
	}
}
