package controller

import (
	"hash/crc32"
	"strings"

	"ovngo/internal/engine"
	"ovngo/openflow"
)

// An OpenFlow group is known by its content. Flows that need the same one share
// it, and new content is a new group, which arrives in one bundle with its flows.
var (
	groupIDs     = numbering("groups", groupSlot, compareGroups)
	usedGroups   = engine.NewMemo(program, useGroup)
	switchGroups = engine.NewIndex[uint32, openflow.Group](program, "OpenFlow groups")
)

func compareGroups(a, b openflow.Group) int {
	if a == b {
		return 0
	}
	return strings.Compare(a.String(), b.String())
}

// groupSlot lays an id out as 01:2, hash:26, rank:4.
func groupSlot(g openflow.Group) slot[only] {
	return slot[only]{firstID: 1<<30 | crc32.ChecksumIEEE([]byte(g.String()))>>6<<rankBits}
}

func useGroup(r *engine.Run, g openflow.Group) uint32 {
	if g.ID = groupIDs.Get(r, g); g.ID != 0 {
		switchGroups.Add(r, g.ID, g)
	}
	return g.ID
}

func (x *resolver) Group(g openflow.Group) (uint32, bool) {
	id := usedGroups.Get(x.run, g)
	return id, id != 0
}
