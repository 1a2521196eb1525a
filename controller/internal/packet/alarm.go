package packet

import (
	"time"

	"ovngo/internal/agenda"
)

// alarms tells the rules, which have no clock, when moments that they ask about have passed.
type alarms struct {
	asked, passed *Feed[int64, struct{}]
	agenda        agenda.Agenda[int64]
}

// NewAlarms returns a service that puts each moment of asked, in milliseconds since 1970, into passed when it has come.
func NewAlarms(asked, passed *Feed[int64, struct{}]) Service {
	return &alarms{asked: asked, passed: passed}
}

func (*alarms) attach(*Handlers) {}

func (a *alarms) tick(now time.Time) time.Time {
	for moment, asked := range a.asked.Take() {
		if asked != nil {
			a.agenda.Set(moment, time.UnixMilli(moment))
			continue
		}
		a.agenda.Cancel(moment)
		a.passed.Delete(moment)
	}
	for moment := range a.agenda.Due(now) {
		a.passed.Set(moment, struct{}{})
	}
	return a.agenda.Next()
}
