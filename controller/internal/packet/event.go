package packet

import (
	"errors"
	"strings"
	"time"

	"ovngo/controller/internal/layout"
)

// An Event is a packet for a VIP that has no backends.
type Event struct{ VIP, Protocol, Balancer string }

// Events is the service behind trigger_event. It is called for each packet, repeats included.
type Events func(Event)

func (report Events) attach(h *Handlers) { h.handlers[layout.OpcodeEvent] = report.handle }

func (Events) tick(time.Time) time.Time { return time.Time{} }

func (report Events) handle(r request) error {
	parts := strings.Split(string(r.arguments), "\x00")
	if len(parts) != 3 {
		return errors.New("the event comes from another controller's flow")
	}
	report(Event{parts[0], parts[1], parts[2]})
	return nil
}
