package monitor

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"slices"
	"sync"
	"sync/atomic"

	"ovngo/ovsdb"
)

const (
	cacheSlots = 1 << 14
	cacheBytes = 32 << 20
)

// A Cache keeps the text of recent row updates, so that monitors that want the same columns encode each once,
// whatever their conditions. Rows are immutable, so the addresses of two name the change between them.
// The zero Cache is ready.
type Cache struct {
	mu     sync.Mutex
	shapes map[string]*shape
	dumps  dumps

	slots [cacheSlots]atomic.Pointer[entry]
	size  atomic.Int64
	hand  atomic.Uint32 // the next slot to empty when the cache is too large
}

// A shape stands for all Tables that turn a change into the same text.
type shape struct {
	key   string
	users atomic.Int32
}

type entryKey struct {
	shape  *shape
	change ovsdb.Change
}

type entry struct {
	entryKey
	text []byte
}

var cacheSeed = maphash.MakeSeed()

func (c *Cache) join(t *Table, diffs bool) *shape {
	key := fmt.Appendf(nil, "%p %t", t.Table, diffs)
	for _, columns := range t.reported {
		indexes := make([]int, len(columns))
		for i, column := range columns {
			indexes[i] = column.Index()
		}
		slices.Sort(indexes)
		key = fmt.Append(key, indexes)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.shapes == nil {
		c.shapes = map[string]*shape{}
	}
	s := c.shapes[string(key)]
	if s == nil {
		s = &shape{key: string(key)}
		c.shapes[s.key] = s
	}
	s.users.Add(1)
	return s
}

func (c *Cache) leave(s *shape) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if s.users.Add(-1) == 0 {
		delete(c.shapes, s.key)
	}
}

func (c *Cache) slot(key entryKey) *atomic.Pointer[entry] {
	return &c.slots[maphash.Comparable(cacheSeed, key)%cacheSlots]
}

func (c *Cache) get(s *shape, change ovsdb.Change) []byte {
	key := entryKey{s, change}
	if e := c.slot(key).Load(); e != nil && e.entryKey == key {
		return e.text
	}
	return nil
}

func (c *Cache) put(s *shape, change ovsdb.Change, text []byte) {
	if len(text) > cacheBytes/4 {
		return
	}
	c.size.Add(int64(len(text)))
	for range cacheSlots {
		if c.size.Load() <= cacheBytes {
			break
		}
		c.replace(&c.slots[c.hand.Add(1)%cacheSlots], nil)
	}
	key := entryKey{s, change}
	c.replace(c.slot(key), &entry{key, bytes.Clone(text)})
}

func (c *Cache) replace(slot *atomic.Pointer[entry], e *entry) {
	if old := slot.Swap(e); old != nil {
		c.size.Add(-int64(len(old.text)))
	}
}
