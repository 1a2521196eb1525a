package northd

import (
	"strconv"

	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/field"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/schema/nb"
)

const aclTiers = 4

// An aclPhase is one of the three places where a packet meets ACLs. Each has
// its own tiers and its own verdict.
type aclPhase struct {
	track, acl, verdict *stage.Stage
	refusal             *stage.Stage // where the answer to a rejected packet starts
	tier                field.Number

	filtering, rejecting aclNeed
	tiers                [aclTiers]aclNeed // a packet starts in tier 0, which so needs nothing
}

var (
	beforeBalancing = newPhase(aclPhase{track: stage.TrackIn, acl: stage.ACLIn, verdict: stage.VerdictIn,
		refusal: stage.QoSMarkOut, tier: register.Tier})
	afterBalancing = newPhase(aclPhase{track: stage.TrackIn, acl: stage.ACLAfterLB, verdict: stage.VerdictAfterLB,
		refusal: stage.QoSMarkOut, tier: register.TierAfterLB})
	towardsPort = newPhase(aclPhase{track: stage.TrackOut, acl: stage.ACLOut, verdict: stage.VerdictOut,
		refusal: stage.Forward, tier: register.Tier})

	aclPhases = []*aclPhase{beforeBalancing, afterBalancing, towardsPort}

	// aclSettings keeps the other keys of NB_Global's options from rerunning the rules.
	aclSettings = engine.NewMemo(program, readACLSettings)
)

func init() {
	once.Each(enforceVerdicts)
	once.Each(rejectPackets)
	once.Each(climbTiers)
}

func newPhase(p aclPhase) *aclPhase {
	p.filtering, p.rejecting = newNeed(p.acl.Name), newNeed(p.acl.Name+" reject")
	for tier := 1; tier < aclTiers; tier++ {
		p.tiers[tier] = newNeed(p.acl.Name + " tier " + strconv.Itoa(tier))
	}
	return &p
}

type aclOptions struct{ dropByDefault, matchInvalid bool }

func readACLSettings(r *engine.Run, _ struct{}) aclOptions {
	options, row := nb.NBGlobalColumns.Options, northGlobal(r)
	return aclOptions{
		dropByDefault: boolOption(r, options, row, "default_acl_drop", false),
		matchInvalid:  boolOption(r, options, row, "use_ct_inv_match", true),
	}
}

func phaseOf(r *engine.Run, acl nb.ACL) *aclPhase {
	late := boolOption(r, aclColumns.Options, acl, "apply-after-lb", false)
	switch inbound := acl.Direction(r) == "from-lport"; {
	case inbound && late:
		return afterBalancing
	case inbound:
		return beforeBalancing
	case late:
		problems.Report(r, aclColumns.Options.Column, acl.UUID(), "apply-after-lb is ignored: it is only for from-lport ACLs")
	}
	return towardsPort
}

// tryTier looks in the same stage again. No ACL is in the tier after the last.
func (p *aclPhase) tryTier(tier int) action.Action {
	return action.Join(p.tier.Set(tier), p.acl.Jump())
}

// climbTiers takes a packet that no ACL of its tier matches to the next tier
// that its switch uses, so that an empty tier costs no lookup.
func climbTiers(r *engine.Run, _ struct{}) {
	for _, p := range aclPhases {
		lower := []int{0}
		for tier := 1; tier < aclTiers; tier++ {
			p.tiers[tier].flows(r).add(p.acl, 20-tier, p.tier.Is(lower...), p.tryTier(tier))
			lower = append(lower, tier)
		}
	}
}

// blockConnection stops the replies of a connection that was allowed once and is denied now.
var (
	stillOpen       = match.And(match.Established, field.Blocked.Off)
	blockConnection = action.Commit(field.Blocked.Set)
)

func enforceVerdicts(r *engine.Run, _ struct{}) {
	dropByDefault := aclSettings.Get(r, struct{}{}).dropByDefault
	for _, p := range aclPhases {
		flows := p.filtering.flows(r)
		flows.add(p.acl, aboveACLs, linkControl, action.Next)
		if dropByDefault {
			flows.add(p.acl, 1, match.All, register.Denied.Set, action.Next)
		}
		flows.add(p.verdict, 60, register.Denied.On.And(stillOpen), blockConnection, action.Drop)
		flows.add(p.verdict, 50, register.Denied.On, action.Drop)
	}
}

// rejectPackets leaves to be dropped what may get no error (RFC 1122, 3.2.2).
func rejectPackets(r *engine.Run, _ struct{}) {
	answerable := match.And(register.Rejected.On, match.IP, match.Not(match.Multicast))
	for _, p := range aclPhases {
		flows, refuse := p.rejecting.flows(r), action.Reject(field.OutPort.Swap(field.InPort), p.refusal.Jump())
		flows.punt("reject", p.verdict, 80, answerable.And(stillOpen), blockConnection, refuse)
		flows.punt("reject", p.verdict, 70, answerable, refuse)
	}
}
