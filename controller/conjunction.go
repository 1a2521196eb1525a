package controller

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"

	"ovngo/internal/engine"
	"ovngo/schema/sb"
)

// A conjunction's id follows from the database alone, so that a restart finds
// the same ids in the switch:
//
//	1:1  hash of the flow and term:27  rank:4
//
// The rank tells apart those with one hash in one table of one datapath.
const rankBits = 4

// A conjunction is one term of a logical flow, in one datapath.
type conjunction struct {
	flow     sb.LogicalFlow
	term     int
	datapath uint32
	table    uint8
}

type conjunctionSlot struct {
	datapath uint32
	table    uint8
	firstID  uint32
}

var (
	conjunctionSlots   = engine.NewMemo(program, takeSlot)
	conjunctionsInSlot = engine.NewIndex[conjunctionSlot, conjunction](program, "conjunction slots")
	// conjunctionIDs gives zero to a conjunction whose slot is full.
	conjunctionIDs = engine.NewMemo(program, rankConjunction)
)

func takeSlot(r *engine.Run, c conjunction) conjunctionSlot {
	hash := fnv.New32a()
	hash.Write(binary.BigEndian.AppendUint32(c.flow[:], uint32(c.term)))
	slot := conjunctionSlot{c.datapath, c.table, 1<<31 | hash.Sum32()<<rankBits}
	conjunctionsInSlot.Add(r, slot, c)
	return slot
}

func rankConjunction(r *engine.Run, c conjunction) uint32 {
	slot, rank := conjunctionSlots.Get(r, c), uint32(0)
	for other := range conjunctionsInSlot.All(r, slot) {
		if cmp.Or(other.flow.UUID().Compare(c.flow.UUID()), cmp.Compare(other.term, c.term)) < 0 {
			rank++
		}
	}
	if rank >= 1<<rankBits {
		return 0
	}
	return slot.firstID | rank
}
