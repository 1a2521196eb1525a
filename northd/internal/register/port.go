package register

import "ovngo/northd/internal/stage"

// Switch ports.
var (
	Learning        = flag(9, 16, "The input port learns its senders' addresses.", stage.Span(stage.FDBLookup, stage.FDBLearn))
	SenderKnown     = flag(9, 17, "The sender has been learnt on that port.", stage.Span(stage.FDBLookup, stage.FDBLearn))
	ServedElsewhere = flag(9, 18, "The sender is an external port that another chassis serves.", stage.Span(stage.ExternalPort, stage.Forward))
)
