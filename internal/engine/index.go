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
	pairs  handle
	groups Keys[K]
}

type pair[K, V comparable] struct {
	key    K
	member V
}

type index[K, V comparable] struct {
	pairs  *collection[pair[K, V]]
	groups *collection[K]
	lists  lists
}

// lists links the cells of each group's pairs, by the cell of the group.
type lists struct {
	heads slab[int32]
	links slab[struct{ prev, next int32 }]
}

func (l *lists) update(group, id int32, present bool) {
	head, link := l.heads.at(group), l.links.at(id)
	if present {
		link.prev, link.next = 0, *head
		l.links.at(*head).prev = id
		*head = id
		return
	}
	l.links.at(link.next).prev = link.prev
	if link.prev != 0 {
		l.links.at(link.prev).next = link.next
	} else {
		*head = link.next
	}
}

// NewIndex declares an Index.
func NewIndex[K, V comparable](p *Program, name string) Index[K, V] {
	groups := declareKeys[K](p, name)
	return Index[K, V]{groups: groups, pairs: p.declare(name, func(n *node) state {
		s := &index[K, V]{pairs: newCollection[pair[K, V]](n), groups: groups.state(n.engine)}
		n.followers = append(n.followers, func(id int32, present bool) {
			group := adjust(s.groups, s.pairs.keys.at(id).key, present)
			s.groups.node.cells.at(group).changed = true
			s.lists.update(group, id, present)
		})
		n.precede(s.groups.node)
		return s
	})}
}

func stateOf[K, V comparable](e *Engine, x Index[K, V]) *index[K, V] {
	return x.pairs.in(e).(*index[K, V])
}

// walk visits a group's members, by the number of its cell. No group has the cell zero.
func (s *index[K, V]) walk(group int32, yield func(V) bool) {
	for id := *s.lists.heads.at(group); id != 0 && yield(s.pairs.keys.at(id).member); {
		id = s.lists.links.at(id).next
	}
}

// current walks k's members without waiting for the group to be published.
func current[K, V comparable](s *index[K, V], k K) iter.Seq[V] {
	return func(yield func(V) bool) {
		group, _ := s.groups.find(k)
		s.walk(group, yield)
	}
}

// Add makes v a member of k.
func (x Index[K, V]) Add(r *Run, k K, v V) {
	pairs := stateOf(r.engine, x).pairs
	id, _ := pairs.cell(pair[K, V]{k, v})
	r.produce(pairs.node, id)
}

// Each declares a rule that runs for every member of every key.
func (x Index[K, V]) Each(rule func(*Run, K, V)) {
	declareRule(x.pairs, nameOf(rule), func(r *Run, id int32) {
		p := stateOf(r.engine, x).pairs.keys.at(id)
		rule(r, p.key, p.member)
	})
}

// Keys is the set of keys that have a member. Its Watch reports every change to a group.
func (x Index[K, V]) Keys() Keys[K] { return x.groups }

// Watch has touched called during Settle for each member that may have come or gone.
func (x Index[K, V]) Watch(e *Engine, touched func(K, V)) {
	pairs := stateOf(e, x).pairs
	pairs.node.watchers = append(pairs.node.watchers, func(id int32) { touched(pairs.keys.at(id).key, pairs.keys.at(id).member) })
}

// Has reports whether v is a member of k.
func (x Index[K, V]) Has(r *Run, k K, v V) bool {
	return stateOf(r.engine, x).pairs.look(r, pair[K, V]{k, v}, presence) != 0
}

// Any reports whether k has a member.
func (x Index[K, V]) Any(r *Run, k K) bool { return x.groups.Has(r, k) }

// All lists k's members. Their order depends on history, so a result must not.
func (x Index[K, V]) All(r *Run, k K) iter.Seq[V] {
	return func(yield func(V) bool) {
		s := stateOf(r.engine, x)
		s.walk(s.groups.look(r, k, everything), yield)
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
