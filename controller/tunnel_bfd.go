package controller

import (
	"strconv"

	"ovngo/controller/internal/vswitch"
	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// BFD runs between the members of an HA group, and between them and the chassis
// that send to the group. It comes up only if both ends ask for it, so these
// pairs are exactly those of the stock controller.
var (
	haGroupSenders = engine.Members(program, sb.HAChassisGroupColumns.RefChassis)
	watchedGroups  = engine.NewIndex[sb.HAChassisGroup, only](program, "watched HA groups")
	watchedChassis = engine.NewSet[sb.Chassis](program, "watched chassis")
	tunnelBFD      = engine.NewMemo(program, readTunnelBFD)

	// liveTunnels has the ids of the tunnels whose BFD session is up.
	liveTunnels = engine.NewIndex[only, string](program, "live tunnels")
)

func init() {
	haGroupRows.Each(watchMembers)
	engine.Join(watchedGroups, haGroupSenders, watchSender)
	wantedTunnels.Each(keepTunnelBFD)
}

func watchMembers(r *engine.Run, group sb.HAChassisGroup) {
	isMember := ownHAGroups.Has(r, group)
	if group.HAChassis(r).Len() < 2 || !isMember && !haGroupSenders.Has(r, group, thisChassis(r)) {
		return
	}
	for _, chassis := range rankings.Get(r, group) {
		watchedChassis.Add(r, chassis)
	}
	if isMember {
		watchedGroups.Add(r, group, only{})
	}
}

func watchSender(r *engine.Run, _ sb.HAChassisGroup, _ only, chassis sb.Chassis) {
	watchedChassis.Add(r, chassis)
}

func readTunnelBFD(r *engine.Run, _ only) vswitch.BFD {
	row, _ := global.Only(r, only{})
	number := func(key string) string {
		text := row.Options(r).Get(key)
		if _, err := strconv.ParseUint(text, 10, 31); text != "" && err != nil {
			problems.Report(r, sb.SBGlobalColumns.Options.Column, row.UUID(), "%s=%q is not a number, so the default is used", key, text)
			return ""
		}
		return text
	}
	return vswitch.BFD{
		Enabled: true, CheckKey: true,
		MinRx: number("bfd-min-rx"), DecayMinRx: number("bfd-decay-min-rx"), MinTx: number("bfd-min-tx"), Mult: number("bfd-mult"),
	}
}

func keepTunnelBFD(r *engine.Run, chassis sb.Chassis, t vswitch.Tunnel) {
	var wanted vswitch.BFD
	if watchedChassis.Has(r, chassis) {
		wanted = tunnelBFD.Get(r, only{})
	}
	if _, i, exists := tunnelWithID(r, t.ID); exists && i.BFD != wanted {
		localEdits.Add(r, vswitch.SetBFD{Interface: i.UUID, BFD: wanted})
		unfinished.Add(r, only{})
	}
}

// isLive reports whether this chassis hears another by BFD.
func isLive(r *engine.Run, chassis sb.Chassis) bool {
	heard := false
	for t := range wantedTunnels.All(r, chassis) {
		heard = liveTunnels.Has(r, only{}, t.ID) || heard
	}
	return heard
}
