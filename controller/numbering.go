package controller

import "ovngo/internal/engine"

// rankBits tells apart the keys that have one slot.
const rankBits = 4

// numbering declares ids that follow from their keys alone, so that a restart
// finds the same ones in the switch. A key's slot is the place where its id must
// be unique, and the first of the 16 ids that it may get, which is not zero. The
// keys of a slot take those in order, and any further key gets zero.
func numbering[K, P comparable](name string, slotOf func(K) slot[P], compare func(a, b K) int) engine.Memo[K, uint32] {
	sharers := engine.NewIndex[slot[P], K](program, "slots of "+name)
	slots := engine.NewMemo(program, func(r *engine.Run, k K) slot[P] {
		s := slotOf(k)
		sharers.Add(r, s, k)
		return s
	})
	return engine.NewMemo(program, func(r *engine.Run, k K) uint32 {
		s, rank := slots.Get(r, k), uint32(0)
		for other := range sharers.All(r, s) {
			if compare(other, k) < 0 {
				rank++
			}
		}
		if rank >= 1<<rankBits {
			return 0
		}
		return s.firstID + rank
	})
}

type slot[P comparable] struct {
	place   P
	firstID uint32
}
