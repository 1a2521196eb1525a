package register

import "ovngo/northd/internal/stage"

// ACLs.
var (
	Verdict = number(8, 16, 2, "What the ACLs decided.", stage.Span(stage.ACLIn, stage.VerdictIn), stage.Span(stage.ACLOut, stage.VerdictOut))
)
