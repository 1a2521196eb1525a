package controller

import (
	"ovngo/controller/internal/packet"
	"ovngo/internal/engine"
)

var (
	askedMoments  = engine.NewOutput[int64, struct{}](program, "alarms")
	passedMoments = engine.NewInput[int64, struct{}](program, "alarms that have rung")
)

func init() {
	addService(func(w *wiring) packet.Service {
		return packet.NewAlarms(feed(w, askedMoments), findings(w, passedMoments))
	})
}

// hasPassed reports whether a moment, in milliseconds since 1970, has come. If not, the rule runs again when it does.
func hasPassed(r *engine.Run, moment int64) bool {
	askedMoments.Put(r, moment, struct{}{})
	return passedMoments.Has(r, moment)
}
