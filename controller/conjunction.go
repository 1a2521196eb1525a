package controller

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"

	"ovngo/schema/sb"
)

// A conjunction is one term of a logical flow, in one datapath.
type conjunction struct {
	flow     sb.LogicalFlow
	term     int
	datapath uint32
	table    uint8
}

type datapathTable struct {
	datapath uint32
	table    uint8
}

var conjunctionIDs = numbering("conjunctions", conjunctionSlot, func(a, b conjunction) int {
	return cmp.Or(a.flow.UUID().Compare(b.flow.UUID()), cmp.Compare(a.term, b.term))
})

// conjunctionSlot lays an id out as 1:1, hash of the flow and term:27, rank:4.
func conjunctionSlot(c conjunction) slot[datapathTable] {
	hash := fnv.New32a()
	hash.Write(binary.BigEndian.AppendUint32(c.flow[:], uint32(c.term)))
	return slot[datapathTable]{datapathTable{c.datapath, c.table}, 1<<31 | hash.Sum32()<<rankBits}
}
