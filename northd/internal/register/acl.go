package register

import "ovngo/northd/internal/stage"

var (
	beforeLB = stage.Span(stage.ACLIn, stage.VerdictIn)
	afterLB  = stage.Span(stage.ACLAfterLB, stage.VerdictAfterLB)
	toPort   = stage.Span(stage.ACLOut, stage.VerdictOut)
)

// ACLs. A denied packet goes no further, so its flags never need clearing.
var (
	Denied      = flag(8, 16, "The ACLs drop or reject the packet.", beforeLB, afterLB, toPort)
	Rejected    = flag(8, 17, "Its sender is to be told.", beforeLB, afterLB, toPort)
	Tier        = number(8, 18, 3, "The tier of ACLs being tried.", beforeLB, toPort)
	TierAfterLB = number(8, 21, 3, "The tier of `apply-after-lb` ACLs being tried.", afterLB)
	Labelled    = flag(8, 24, "The allowing ACL's label is on the stack.", stage.Span(stage.ACLIn, stage.Commit), toPort)
	LabelPopped = flag(8, 25, "It has been taken from there.", stage.Span(stage.Commit, stage.Commit), toPort)
	Logged      = flag(8, 26, "A related packet has been logged.", beforeLB, toPort)
	Label       = number(3, 0, 32, "A label on its way to or from the stack.", beforeLB, stage.Span(stage.ACLAfterLB, stage.Commit), toPort)
)
