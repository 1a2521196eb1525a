package stage

import "ovngo/northd/internal/action"

// Jump goes on at this stage, from any stage of its datapath.
func (s *Stage) Jump() action.Action { return action.NextAt(s.Pipeline.Direction, s.Table) }
