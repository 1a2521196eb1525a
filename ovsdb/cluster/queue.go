package cluster

import (
	"context"
	"sync"
	"time"
)

// A queue hands work to one goroutine and never blocks. Raft's flow control bounds what is put in it.
type queue[T any] struct {
	mu    sync.Mutex
	items []T
	ready chan struct{}
}

func newQueue[T any]() *queue[T] { return &queue[T]{ready: make(chan struct{}, 1)} }

func (q *queue[T]) push(item T) {
	q.mu.Lock()
	q.items = append(q.items, item)
	q.mu.Unlock()
	signal(q.ready)
}

// serve passes on all that has gathered, again and again, until ctx ends or do fails.
func (q *queue[T]) serve(ctx context.Context, do func([]T) error) error {
	for await(ctx, q.ready) {
		q.mu.Lock()
		items := q.items
		q.items = nil
		q.mu.Unlock()
		if err := do(items); err != nil {
			return err
		}
	}
	return nil
}

func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// await reports whether c was ready before ctx ended.
func await[T any](ctx context.Context, c <-chan T) bool {
	select {
	case <-c:
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

func pause(ctx context.Context, d time.Duration) bool { return await(ctx, time.After(d)) }
