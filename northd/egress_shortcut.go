package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// Open vSwitch gives a packet 4,096 table lookups, and a broadcast passes the
// egress pipeline once for each local port. So a packet that matches nothing in
// one of the forks goes straight to the next stage that its switch has rules in.
var (
	egressForks    = []*stage.Stage{stage.TrackOut, stage.VerdictOut, stage.QoSMarkOut}
	optionalEgress = map[*stage.Stage]group{
		stage.ACLOut:      towardsPort.filtering.group,
		stage.QoSMarkOut:  markingSwitches,
		stage.QoSMeterOut: meteringSwitches,
	}
)

func init() { once.Each(visitUsedStages) }

// otherwise is the action for a packet that nothing in a stage matches.
func otherwise(s *stage.Stage) action.Action {
	for _, fork := range egressForks {
		if s == fork {
			return stage.PortSecurityOut.Jump()
		}
	}
	return s.Otherwise
}

func visitUsedStages(r *engine.Run, _ struct{}) {
	for used, users := range optionalEgress {
		for _, fork := range egressForks {
			if fork.Table < used.Table {
				users.flows(r).add(fork, stage.PortSecurityOut.Table-used.Table, match.All, used.Jump())
			}
		}
	}
}
