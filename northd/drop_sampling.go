package northd

import (
	"math"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/schema/nb"
)

// dropSample is the action that shows a dropped packet to the collectors, or none.
var dropSample = engine.NewMemo(program, readDropSampling)

func readDropSampling(r *engine.Run, _ struct{}) action.Action {
	options, row := nb.NBGlobalColumns.Options, northGlobal(r)
	collectors := numberOption(r, options, row, "debug_drop_collector_set", 0, math.MaxUint32, 0)
	domain := numberOption(r, options, row, "debug_drop_domain_id", 0, math.MaxUint8, 0)
	if collectors != 0 {
		return action.Sample(collectors, domain)
	}
	if domain != 0 {
		problems.Report(r, options.Column, row.UUID(), "debug_drop_domain_id has no effect without debug_drop_collector_set")
	}
	return action.Action{}
}

// withSampledDrop joins a flow's actions. A final Drop becomes the sample, if
// there is one. It is left out after other actions, where the language implies it.
func withSampledDrop(r *engine.Run, actions []action.Action) action.Action {
	last := len(actions) - 1
	if last < 0 || actions[last] != action.Drop {
		return action.Join(actions...)
	}
	if joined := action.Join(action.Join(actions[:last]...), dropSample.Get(r, struct{}{})); joined != (action.Action{}) {
		return joined
	}
	return action.Drop
}
