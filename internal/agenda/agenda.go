// Package agenda keeps deadlines by key, at a cost that grows with their logarithm.
package agenda

import (
	"container/heap"
	"iter"
	"time"
)

// Agenda has at most one deadline for each key. Its zero value is empty.
type Agenda[K comparable] struct {
	order order[K]
	byKey map[K]*entry[K]
}

type entry[K comparable] struct {
	key   K
	at    time.Time
	index int
}

// Set gives k a deadline, in place of any other.
func (a *Agenda[K]) Set(k K, at time.Time) {
	if e, ok := a.byKey[k]; ok {
		e.at = at
		heap.Fix(&a.order, e.index)
		return
	}
	if a.byKey == nil {
		a.byKey = map[K]*entry[K]{}
	}
	a.byKey[k] = &entry[K]{key: k, at: at}
	heap.Push(&a.order, a.byKey[k])
}

// Cancel removes the deadline of k, if it has one.
func (a *Agenda[K]) Cancel(k K) {
	if e, ok := a.byKey[k]; ok {
		heap.Remove(&a.order, e.index)
		delete(a.byKey, k)
	}
}

// Next returns the earliest deadline, or the zero time if there is none.
func (a *Agenda[K]) Next() time.Time {
	if len(a.order) == 0 {
		return time.Time{}
	}
	return a.order[0].at
}

// Due removes and yields, earliest first, the keys whose deadline is not after
// now. The loop's body may set and cancel deadlines.
func (a *Agenda[K]) Due(now time.Time) iter.Seq[K] {
	return func(yield func(K) bool) {
		for len(a.order) > 0 && !a.order[0].at.After(now) {
			k := a.order[0].key
			if a.Cancel(k); !yield(k) {
				return
			}
		}
	}
}

// Earlier returns the earlier of two deadlines, where the zero time is none.
func Earlier(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// order implements heap.Interface.
type order[K comparable] []*entry[K]

func (o order[K]) Len() int           { return len(o) }
func (o order[K]) Less(i, j int) bool { return o[i].at.Before(o[j].at) }

func (o order[K]) Swap(i, j int) {
	o[i], o[j] = o[j], o[i]
	o[i].index, o[j].index = i, j
}

func (o *order[K]) Push(x any) {
	e := x.(*entry[K])
	e.index = len(*o)
	*o = append(*o, e)
}

func (o *order[K]) Pop() any {
	last := len(*o) - 1
	e := (*o)[last]
	(*o)[last], *o = nil, (*o)[:last]
	return e
}
