package northd

import (
	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// An aclNeed is a set of built-in flows that only some ACLs rely on, and the
// group of the switches that have such an ACL. Needs travel as bits, so that a
// port group costs one record for each of its switches:
//
//	ACL ──▶ holderNeeds ──▶ switchNeeds ──▶ the groups
type aclNeed struct {
	bit aclNeeds
	group
}

type aclNeeds uint32

var (
	allNeeds []aclNeed

	holderNeeds   = engine.NewIndex[ovsdb.UUID, aclNeeds](program, "needs of ACL holders")
	combinedNeeds = engine.NewMemo(program, combineNeeds)
	switchNeeds   = engine.NewIndex[logicalSwitch, aclNeeds](program, "needs of switches")
)

func init() {
	aclSwitches.Each(passOnNeeds)
	switchNeeds.Each(meetNeeds)
}

func newNeed(role string) aclNeed {
	n := aclNeed{1 << len(allNeeds), groupFor(ovsdb.UUID{}, role)}
	allNeeds = append(allNeeds, n)
	return n
}

// combineNeeds reads a small group: ACLs differ in their needs in few ways.
func combineNeeds(r *engine.Run, holder ovsdb.UUID) (all aclNeeds) {
	for needs := range holderNeeds.All(r, holder) {
		all |= needs
	}
	return all
}

func passOnNeeds(r *engine.Run, holder ovsdb.UUID, s logicalSwitch) {
	if needs := combinedNeeds.Get(r, holder); needs != 0 {
		switchNeeds.Add(r, s, needs)
	}
}

func meetNeeds(r *engine.Run, s logicalSwitch, needs aclNeeds) {
	if aclSettings.Get(r, struct{}{}).dropByDefault {
		needs |= beforeBalancing.filtering.bit | afterBalancing.filtering.bit | towardsPort.filtering.bit
	}
	for _, n := range allNeeds {
		if needs&n.bit != 0 {
			n.include(r, s.datapath)
		}
	}
	if needs&needsTracking.bit != 0 {
		trackSwitch(r, s)
	}
}
