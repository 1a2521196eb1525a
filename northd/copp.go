package northd

import (
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/stage"
)

// punt adds a flow whose actions send packets to the controller. The protocol is
// its key in Copp.meters. The next higher priority must be free for the same packets.
func (w flowWriter) punt(_ string, s *stage.Stage, priority int, m match.Match, actions ...action.Action) {
	w.add(s, priority, m, actions...)
}
