package engine

import (
	"iter"
	"slices"
)

// Index groups members by key. A member is there while at least one run adds it.
//
// Choose the narrowest read: Any and Has are rerun only when their answer
// changes, Each costs one run for a new member, but All, Sorted and Least are
// rerun for every change to the group and suit only small ones.
type Index[K, V comparable] struct {
	pairs  handle[*pairs[K, V]]
	groups handle[*valued[K, int32]] // each group's first pair
}

type pair[K, V comparable] struct {
	key    K
	member V
}

// pairs holds the members, those of one key in a doubly linked list.
type pairs[K, V comparable] struct {
	collection[pair[K, V]]
	groups *valued[K, int32]
	links  slab[struct{ prev, next int32 }]
}

// NewIndex declares an Index.
func NewIndex[K, V comparable](p *Program, name string) Index[K, V] {
	_, groups := declareValued[K, int32](p, name)
	return Index[K, V]{groups: groups, pairs: declare(p, name, func(e *Engine) *pairs[K, V] {
		s := &pairs[K, V]{groups: groups.in(e)}
		s.followers = append(s.followers, s.regroup)
		e.order(s, s.groups)
		return s
	})}
}

func (s *pairs[K, V]) regroup(id int32, present bool) {
	group := s.groups.adjust(s.keys.key(id).key, present)
	s.groups.cells.at(group).changed = true
	head, link := s.groups.values.at(group), s.links.at(id)
	if present {
		link.prev, link.next = 0, *head
		s.links.at(*head).prev = id
		*head = id
		return
	}
	s.links.at(link.next).prev = link.prev
	if link.prev != 0 {
		s.links.at(link.prev).next = link.next
	} else {
		*head = link.next
	}
}

// members walks a group, by the number of its cell.
func (s *pairs[K, V]) members(group int32, yield func(V) bool) {
	if group == 0 {
		return
	}
	for id := *s.groups.values.at(group); id != 0 && yield(s.keys.key(id).member); {
		id = s.links.at(id).next
	}
}

// current walks k's members without waiting for the group to be published.
func (s *pairs[K, V]) current(k K) iter.Seq[V] {
	return func(yield func(V) bool) {
		group, _ := s.groups.keys.find(k)
		s.members(group, yield)
	}
}

// Add makes v a member of k.
func (x Index[K, V]) Add(r *Run, k K, v V) {
	s := x.pairs.in(r.engine)
	id, _ := s.cell(pair[K, V]{k, v})
	r.produce(&s.node, id)
}

// Each declares a rule that runs for every member of every key.
func (x Index[K, V]) Each(rule func(*Run, K, V)) {
	declareRule(x.pairs.program, nameOf(rule),
		func(e *Engine) *collection[pair[K, V]] { return &x.pairs.in(e).collection },
		func(r *Run, p pair[K, V]) { rule(r, p.key, p.member) })
}

// Keys is the set of keys that have a member. Its Watch reports every change to a group.
func (x Index[K, V]) Keys() Keys[K] {
	return Keys[K]{x.pairs.program, func(e *Engine) *collection[K] { return &x.groups.in(e).collection }}
}

// Watch has touched called during Settle for each member that may have come or gone.
func (x Index[K, V]) Watch(e *Engine, touched func(K, V)) {
	s := x.pairs.in(e)
	s.watchers = append(s.watchers, func(p pair[K, V]) { touched(p.key, p.member) })
}

// Has reports whether v is a member of k.
func (x Index[K, V]) Has(r *Run, k K, v V) bool {
	return x.pairs.in(r.engine).look(r, pair[K, V]{k, v}, presence) != 0
}

// Any reports whether k has a member.
func (x Index[K, V]) Any(r *Run, k K) bool { return x.groups.in(r.engine).look(r, k, presence) != 0 }

// All lists k's members. Their order depends on history, so a result must not.
func (x Index[K, V]) All(r *Run, k K) iter.Seq[V] {
	return func(yield func(V) bool) {
		s := x.pairs.in(r.engine)
		s.members(s.groups.look(r, k, everything), yield)
	}
}

// Sorted returns k's members in the given order.
func (x Index[K, V]) Sorted(r *Run, k K, compare func(a, b V) int) []V {
	return slices.SortedFunc(x.All(r, k), compare)
}

// Least returns the first of k's members in the given order, and how many there are.
func (x Index[K, V]) Least(r *Run, k K, compare func(a, b V) int) (least V, count int) {
	for v := range x.All(r, k) {
		if count == 0 || compare(v, least) < 0 {
			least = v
		}
		count++
	}
	return least, count
}

// Only returns k's member if it has exactly one.
func (x Index[K, V]) Only(r *Run, k K) (only V, ok bool) {
	for v := range x.All(r, k) {
		if ok {
			var none V
			return none, false
		}
		only, ok = v, true
	}
	return only, ok
}
