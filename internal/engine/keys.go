package engine

import (
	"hash/maphash"
	"math/bits"
)

var seed = maphash.MakeSeed()

// keys numbers the keys of a collection, storing each once. It is a linear
// hash table (Litwin, 1980): an insertion splits at most one bucket, so no
// change ever pays for rehashing the whole collection.
type keys[K comparable] struct {
	entries pool[keyEntry[K]]
	buckets slab[int32]
	last    uint32 // the highest bucket in use
}

type keyEntry[K comparable] struct {
	key  K
	hash uint32
	next int32
}

func (t *keys[K]) key(id int32) K { return t.entries.at(id).key }

func (t *keys[K]) bucket(hash uint32) *int32 {
	mask := uint32(1)<<bits.Len32(t.last) - 1
	b := hash & mask
	if b > t.last {
		b &= mask >> 1
	}
	return t.buckets.at(int32(b))
}

// find returns the number of k, or zero, and the hash that add needs.
func (t *keys[K]) find(k K) (id int32, hash uint32) {
	hash = uint32(maphash.Comparable(seed, k))
	for id = *t.bucket(hash); id != 0; {
		e := t.entries.at(id)
		if e.hash == hash && e.key == k {
			break
		}
		id = e.next
	}
	return id, hash
}

func (t *keys[K]) add(k K, hash uint32) int32 {
	if t.entries.len() > int(t.last) {
		t.split()
	}
	id := t.entries.take()
	*t.entries.at(id) = keyEntry[K]{key: k, hash: hash}
	t.link(id)
	return id
}

func (t *keys[K]) link(id int32) {
	e := t.entries.at(id)
	head := t.bucket(e.hash)
	e.next, *head = *head, id
}

// split opens one more bucket, and shares out the one that stood in for it.
func (t *keys[K]) split() {
	t.last++
	head := t.buckets.at(int32(t.last &^ (1 << (bits.Len32(t.last) - 1))))
	id := *head
	*head = 0
	for id != 0 {
		next := t.entries.at(id).next
		t.link(id)
		id = next
	}
}

func (t *keys[K]) remove(id int32) {
	e := t.entries.at(id)
	link := t.bucket(e.hash)
	for *link != id {
		link = &t.entries.at(*link).next
	}
	*link = e.next
	t.entries.give(id)
}
