package controller

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"
)

// retryDelay is how long a write that failed rests, while the others go on.
const retryDelay = 500 * time.Millisecond

// A writer sends one batch at a time to a database, off the loop's goroutine.
type writer[W comparable] struct {
	name string
	log  *slog.Logger
	// isRefusal tells a fault of some write from one of the connection.
	isRefusal func(error) bool
	// isRoutine tells the errors that need no line in the log.
	isRoutine func(W, error) bool

	busy      bool
	done      chan []failedWrite[W]
	resting   map[W]only
	retry     <-chan time.Time // nil while no write rests
	complaint string
}

type failedWrite[W comparable] struct {
	write W
	err   error
}

// start sends the writes that are not resting. The writer must not be busy.
func (w *writer[W]) start(ctx context.Context, tasks *sync.WaitGroup, batch []W, send func(context.Context, []W) error) {
	batch = slices.DeleteFunc(batch, func(write W) bool {
		_, rests := w.resting[write]
		return rests
	})
	if len(batch) == 0 {
		return
	}
	done := make(chan []failedWrite[W], 1)
	w.busy, w.done = true, done
	tasks.Go(func() { done <- w.attempt(ctx, batch, send) })
}

// attempt halves a refused batch until it has found the writes at fault, so
// that they hold up no others.
func (w *writer[W]) attempt(ctx context.Context, batch []W, send func(context.Context, []W) error) (failed []failedWrite[W]) {
	err := send(ctx, batch)
	if err == nil || ctx.Err() != nil {
		return nil
	}
	if half := len(batch) / 2; half > 0 && w.isRefusal(err) {
		return append(w.attempt(ctx, batch[:half], send), w.attempt(ctx, batch[half:], send)...)
	}
	for _, write := range batch {
		failed = append(failed, failedWrite[W]{write, err})
	}
	return failed
}

// finish takes what was received from done.
func (w *writer[W]) finish(failed []failedWrite[W]) {
	w.busy = false
	for _, f := range failed {
		put(&w.resting, f.write, only{})
		if text := f.err.Error(); !w.isRoutine(f.write, f.err) && text != w.complaint {
			w.complaint = text
			w.log.Warn("cannot write to the "+w.name+" database; retrying", "error", text)
		}
	}
	if w.resting != nil && w.retry == nil {
		w.retry = time.After(retryDelay)
	}
}

// wake ends the rest, when retry has fired.
func (w *writer[W]) wake() { w.resting, w.retry = nil, nil }
