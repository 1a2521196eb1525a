package remote

import (
	"cmp"
	"context"
	"math/rand/v2"
	"time"
)

const firstBackoff = 25 * time.Millisecond

// A backoff spaces attempts to connect. The pauses are random, so that chassis do not all return at once.
type backoff struct{ pause time.Duration }

// wait pauses, for longer each time up to limit, or until ctx ends.
func (b *backoff) wait(ctx context.Context, limit time.Duration) {
	b.pause = max(min(b.pause*3/2, cmp.Or(limit, defaultMaxBackoff)), firstBackoff)
	timer := time.NewTimer(b.pause - rand.N(b.pause/4))
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-ctx.Done():
	}
}

// connectedFor starts afresh after a connection that lasted. A peer that accepts and then hangs up earns no haste.
func (b *backoff) connectedFor(d time.Duration) {
	if d > b.pause {
		b.pause = 0
	}
}
