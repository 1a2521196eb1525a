package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

// logOf returns the action that logs an ACL's packets, if it asks for that.
func logOf(r *engine.Run, acl nb.ACL) action.Action {
	if !acl.Log(r) {
		return action.Action{}
	}
	verdict := acl.Action(r)
	switch verdict {
	case "drop", "reject":
	case "pass":
		if chassis, lacks := chassisLacking(r, newerController); lacks {
			problems.Report(r, aclColumns.Log.Column, acl.UUID(), "nothing is logged: chassis %q cannot log the verdict pass", chassis)
			return action.Action{}
		}
	default:
		verdict = "allow"
	}
	name, _ := acl.Name(r)
	severity, set := acl.Severity(r)
	if !set {
		severity = "info"
	}
	return action.Log(name, verdict, severity, logMeter(r, acl))
}

// logRelated logs the replies to the connections that an ACL allowed. They pass
// the other side's ACLs, where only the label tells whose they are.
func logRelated(r *engine.Run, flows flowWriter, acl nb.ACL, phase *aclPhase) {
	if !acl.Log(r) || !boolOption(r, aclColumns.Options, acl, "log-related", false) {
		return
	}
	label := labelOf(r, acl)
	if label == 0 {
		problems.Report(r, aclColumns.Options.Column, acl.UUID(), "log-related is ignored: it needs a label, and the action allow or allow-related")
		return
	}
	opposite := stage.ACLOut
	if phase == towardsPort {
		opposite = stage.ACLIn
	}
	reply, related := answers(r)
	labelled, log := field.ConnectionLabel.Is(label), logOf(r, acl)
	flows.add(opposite, aboveACLs-2, reply.And(labelled), log, action.Next)
	flows.add(opposite, aboveACLs-2, match.And(related, labelled, register.Logged.Off), log, register.Logged.Set, opposite.Jump())
}

// logMeter returns the name of the meter for an ACL's log. A fair one is copied for each ACL.
func logMeter(r *engine.Run, acl nb.ACL) string {
	name, _ := acl.Meter(r)
	if name == "" {
		return ""
	}
	meter, ok := metersByName.Only(r, name)
	if !ok {
		problems.Report(r, aclColumns.Meter.Column, acl.UUID(), "there is no meter %q, so the log has no limit", name)
		return ""
	}
	if fair, _ := meter.Fair(r); fair {
		name += "__" + acl.String()
		meterCopies.Add(r, name, meter)
	}
	return name
}
