package data

import (
	"hash/maphash"
	"sync/atomic"
)

// Rows repeat themselves: stage names, actions, map keys, references to one
// datapath. Two direct-mapped caches let the rows that are parsed or loaded
// share such values. A collision evicts, so they are bounded and need no lock.
const (
	internSlots    = 1 << 13
	maxInternText  = 256 // bytes
	maxInternSlots = 8   // keys and values
)

var (
	internSeed    = maphash.MakeSeed()
	internedTexts [internSlots]atomic.Pointer[string]
	internedData  [internSlots]atomic.Pointer[Datum]
)

// InternText returns text as a string, if possible one that is already in use.
func InternText(text []byte) string {
	if len(text) > maxInternText || len(text) <= 1 {
		return string(text)
	}
	slot := &internedTexts[maphash.Bytes(internSeed, text)%internSlots]
	if known := slot.Load(); known != nil && *known == string(text) {
		return *known
	}
	fresh := string(text)
	slot.Store(&fresh)
	return fresh
}

// InternSorted is FromSorted that returns, if possible, a datum that is already in use.
func InternSorted(slots []Atom, isMap bool) Datum {
	if len(slots) == 0 || len(slots) > maxInternSlots || len(slots) == 1 && slots[0].kind != KindUUID {
		return FromSorted(slots, isMap)
	}
	var hash uint64
	for _, a := range slots {
		if len(a.text) > maxInternText {
			return FromSorted(slots, isMap)
		}
		hash = hash*31 + a.hash()
	}
	slot := &internedData[hash%internSlots]
	if known := slot.Load(); known != nil && known.holds(slots, isMap) {
		return *known
	}
	fresh := leaf(slots, isMap)
	slot.Store(&fresh)
	return fresh
}

func (a Atom) hash() uint64 {
	if a.kind == KindString {
		return maphash.String(internSeed, a.text)
	}
	return maphash.Comparable(internSeed, a.id)
}

func (d Datum) holds(slots []Atom, isMap bool) bool {
	if d.isMap() != isMap || d.Len()*stride(isMap) != len(slots) {
		return false
	}
	for i, a := range slots {
		if d.slot(i) != a {
			return false
		}
	}
	return true
}
