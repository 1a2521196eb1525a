package remote

import (
	"log/slog"
	"sync"
	"time"
)

const warningsPerMinute = 60

// A throttle passes on the warnings that peers can cause, without letting them fill the log.
type throttle struct {
	log           *slog.Logger
	mu            sync.Mutex
	since         time.Time
	sent, dropped int
}

func (t *throttle) warn(message string, attrs ...any) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Since(t.since) > time.Minute {
		if t.dropped > 0 {
			t.log.Warn("warnings about clients were dropped", "count", t.dropped)
		}
		t.since, t.sent, t.dropped = time.Now(), 0, 0
	}
	if t.sent == warningsPerMinute {
		t.dropped++
		return
	}
	t.sent++
	t.log.Warn(message, attrs...)
}
