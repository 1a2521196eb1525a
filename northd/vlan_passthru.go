package northd

import (
	"ovngo/internal/engine"
	"ovngo/northd/internal/action"
	"ovngo/northd/internal/match"
	"ovngo/northd/internal/register"
	"ovngo/northd/internal/stage"
	"ovngo/ovsdb"
	"ovngo/schema/nb"
)

var (
	passingTags = engine.NewMemo(program, func(r *engine.Run, s nb.LogicalSwitch) bool {
		return boolOption(r, nb.LogicalSwitchColumns.OtherConfig, s, "vlan-passthru", false)
	})
	passthruSwitches = groupFor(ovsdb.UUID{}, "switches that pass tags")
)

func init() {
	switches.Each(listPassthruSwitch)
	once.Each(admitTaggedFrames)
	describeBinding(describePassthru)
}

func (s logicalSwitch) passesTags(r *engine.Run) bool { return passingTags.Get(r, s.nb()) }

func listPassthruSwitch(r *engine.Run, s logicalSwitch) {
	if s.passesTags(r) {
		passthruSwitches.include(r, s.datapath)
	}
}

// admitTaggedFrames lets only a switch with vlan-passthru carry its guests' own VLANs.
func admitTaggedFrames(r *engine.Run, _ struct{}) {
	allSwitches.flows(r).add(stage.Admit, 60, match.Tagged, action.Drop)
	passthruSwitches.flows(r).add(stage.Admit, 70, match.Tagged, action.CheckInPortSecurity(register.PortSecurityDenied), action.Next)
}

func describePassthru(r *engine.Run, p switchPort, b *bindingDraft) {
	if !p.isRouter(r) && p.on.passesTags(r) {
		b.setOption("vlan-passthru", "true")
	}
}
