package action

import (
	"fmt"

	"ovngo/internal/lang"
)

// Actions on a tracked packet.
var (
	// ClearTracking forgets what conntrack said of the packet.
	ClearTracking = Action{"ct_clear;"}
	// CommitNAT translates a packet as the connection that it is related to, and goes to the next stage.
	// Like Commit, it must be the first action of its flow, or a 23.03 controller leaves it out.
	CommitNAT = Action{"ct_commit_nat;"}
)

// NextAt is for package stage, which knows the tables.
func NextAt(pipeline lang.Pipeline, table int) Action {
	return Action{fmt.Sprintf("next(pipeline=%s, table=%d);", pipeline, table)}
}

// Push saves a field on a stack, which lasts across conntrack lookups.
func Push(f Operand) Action { return Action{call("push", f) + ";"} }

// Pop restores the value that was pushed last.
func Pop(f Operand) Action { return Action{call("pop", f) + ";"} }

// Reject has the controller make the refusal that suits the packet's protocol,
// addressed to its sender, and runs inner on that.
func Reject(inner ...Action) Action { return nest("reject", inner) }

// Log has the controller log the packet. The name and the meter may be empty.
func Log(name, verdict, severity, meter string) Action {
	text := "log("
	if name != "" {
		text += "name=" + lang.Quote(name) + ", "
	}
	text += "verdict=" + verdict + ", severity=" + severity
	if meter != "" {
		text += ", meter=" + lang.Quote(meter)
	}
	return Action{text + ");"}
}

// Sample sends every packet to a set of IPFIX collectors, with the flow's cookie as its observation point.
// Stock controllers refuse the spelling @cookie of ovn-sb(5), and with it the flow.
func Sample(collectorSet, domain int) Action {
	return Action{fmt.Sprintf("sample(probability=65535, collector_set=%d, obs_domain=%d, obs_point=$cookie);", collectorSet, domain)}
}
