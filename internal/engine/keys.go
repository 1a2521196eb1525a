package engine

import "math/bits"

// hashTable numbers hashed keys, which its owner stores by those numbers. It is
// a linear hash table (Litwin, 1980): an insertion splits at most one bucket,
// so no change ever pays for rehashing the whole collection.
type hashTable struct {
	entries pool[hashEntry]
	buckets slab[int32]
	last    uint32 // the highest bucket in use
}

type hashEntry struct {
	hash uint32
	next int32
}

func (t *hashTable) bucket(hash uint32) *int32 {
	mask := uint32(1)<<bits.Len32(t.last) - 1
	b := hash & mask
	if b > t.last {
		b &= mask >> 1
	}
	return t.buckets.at(int32(b))
}

// after returns the next number that has a hash, or zero. It starts from zero.
func (t *hashTable) after(id int32, hash uint32) int32 {
	if id == 0 {
		id = *t.bucket(hash)
	} else {
		id = t.entries.at(id).next
	}
	for id != 0 && t.entries.at(id).hash != hash {
		id = t.entries.at(id).next
	}
	return id
}

func (t *hashTable) add(hash uint32) int32 {
	if t.entries.len() > int(t.last) {
		t.split()
	}
	id := t.entries.take()
	t.entries.at(id).hash = hash
	t.link(id)
	return id
}

func (t *hashTable) link(id int32) {
	e := t.entries.at(id)
	head := t.bucket(e.hash)
	e.next, *head = *head, id
}

// split opens one more bucket, and shares out the one that stood in for it.
func (t *hashTable) split() {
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

func (t *hashTable) remove(id int32) {
	e := t.entries.at(id)
	link := t.bucket(e.hash)
	for *link != id {
		link = &t.entries.at(*link).next
	}
	*link = e.next
	t.entries.give(id)
}
