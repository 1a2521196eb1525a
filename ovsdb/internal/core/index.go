package core

import (
	"hash/maphash"
	"iter"
	"slices"

	"github.com/tidwall/btree"

	"ovngo/ovsdb/internal/data"
)

// An index maps hashes to the rows that have them. It holds no pointers, so the
// garbage collector passes over it, and it is untouched when other columns
// change. Hashes collide: whoever looks one up checks the rows.
type index struct{ tree *btree.BTreeG[indexEntry] }

type indexEntry struct {
	hash  uint32
	count int32 // how often the row has the hash
	id    data.UUID
}

func newIndex() index {
	less := func(a, b indexEntry) bool { return a.hash < b.hash || a.hash == b.hash && a.id.Compare(b.id) < 0 }
	return index{btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})}
}

func (x index) adjust(hash uint32, id data.UUID, added bool) {
	entry := indexEntry{hash: hash, count: 1, id: id}
	if added {
		if had, ok := x.tree.Set(entry); ok {
			had.count++
			x.tree.Set(had)
		}
	} else if had, _ := x.tree.Delete(entry); had.count > 1 {
		had.count--
		x.tree.Set(had)
	}
}

func (x index) lookup(hash uint32) iter.Seq[data.UUID] {
	return func(yield func(data.UUID) bool) {
		x.tree.Ascend(indexEntry{hash: hash}, func(e indexEntry) bool { return e.hash == hash && yield(e.id) })
	}
}

var hashSeed = maphash.MakeSeed()

func hashAtom(a data.Atom) uint32 {
	switch a.Kind() {
	case 0:
		return 0
	case data.KindString:
		return uint32(maphash.String(hashSeed, a.Text()))
	}
	return uint32(maphash.Comparable(hashSeed, a.UUID()))
}

func hashElement(key, value data.Atom) uint32 { return hashAtom(key) + 31*hashAtom(value) }

// hashColumns hashes the values of a unique index.
func hashColumns(columns []*data.Column, get func(*data.Column) data.Datum) (hash uint32) {
	for _, c := range columns {
		for key, value := range get(c).All() {
			hash = hash*16777619 + hashElement(key, value)
		}
	}
	return hash
}

// keyOf returns the hash of an element that every row has that passes the clause.
func keyOf(c data.Clause) (uint32, bool) {
	if c.Function == data.Equal || c.Function == data.Includes {
		for key, value := range c.Datum.All() {
			return hashElement(key, value), true
		}
	}
	return 0, false
}

// Limits on the indexes that are made on demand.
const (
	minIndexedRows   = 64
	maxSearchIndexes = 8 // of one table, besides that of a column called "name"
)

// searchIndexes index the elements of those columns of one table that clients
// have searched. They are made on first use and kept up from then on.
type searchIndexes []searchIndex

type searchIndex struct {
	column *data.Column
	index
}

func (x searchIndex) update(change data.Change) {
	id := data.Latest(change).UUID()
	data.Diff(change.Old.Get(x.column), change.New.Get(x.column), func(key, value data.Atom, added bool) {
		x.adjust(hashElement(key, value), id, added)
	})
}

func (s searchIndexes) update(change data.Change) {
	for _, x := range s {
		x.update(change)
	}
}

func (s searchIndexes) position(c *data.Column) int {
	return slices.IndexFunc(s, func(x searchIndex) bool { return x.column == c })
}

// candidates appends rows among which are all that pass the clause. It reports
// false if only a scan can find them.
func (s *searchIndexes) candidates(dst []*data.Row, rows *Snapshot, c data.Clause) ([]*data.Row, bool) {
	hash, ok := keyOf(c)
	if !ok {
		return dst, false
	}
	t := c.Column.Table()
	if c.Column == data.UUIDColumn(t) {
		if row := rows.Row(t, c.Datum.First().UUID()); row != nil {
			dst = append(dst, row)
		}
		return dst, true
	}
	i := s.position(c.Column)
	if i < 0 {
		i = len(*s)
		if crowded := i >= maxSearchIndexes && c.Column.Name() != "name"; crowded || rows.Count(t) < minIndexedRows || c.Column.Index() < 0 {
			return dst, false
		}
		*s = append(*s, searchIndex{c.Column, newIndex()})
		for row := range rows.Rows(t) {
			(*s)[i].update(data.Change{New: row})
		}
	}
	for id := range (*s)[i].lookup(hash) {
		dst = append(dst, rows.Row(t, id))
	}
	return dst, true
}
