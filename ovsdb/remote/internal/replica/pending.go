package replica

import (
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
)

// Pending gathers changes until they are taken, at most one a row. The zero value is empty.
type Pending struct {
	changes []ovsdb.Change
	index   map[rowKey]int // built only if a second batch comes before the first is taken
}

type rowKey struct {
	table *ovsdb.Table
	id    ovsdb.UUID
}

func keyOf(c ovsdb.Change) rowKey { return rowKey{data.Latest(c).Table(), data.Latest(c).UUID()} }

// Add merges a batch, which it may keep.
func (p *Pending) Add(changes []ovsdb.Change) {
	if len(p.changes) == 0 {
		*p = Pending{changes: changes}
		return
	}
	if p.index == nil {
		p.index = make(map[rowKey]int, len(p.changes))
		for i, c := range p.changes {
			p.index[keyOf(c)] = i
		}
	}
	for _, c := range changes {
		p.merge(c)
	}
}

func (p *Pending) merge(c ovsdb.Change) {
	key := keyOf(c)
	i, seen := p.index[key]
	switch {
	case !seen:
		p.index[key], p.changes = len(p.changes), append(p.changes, c)
	case p.changes[i].Old != nil || c.New != nil:
		p.changes[i].New = c.New
	default: // it came and went
		last := len(p.changes) - 1
		p.index[keyOf(p.changes[last])], p.changes[i] = i, p.changes[last]
		p.changes = slices.Delete(p.changes, last, last+1)
		delete(p.index, key)
	}
}

// Take returns the changes and forgets them.
func (p *Pending) Take() []ovsdb.Change {
	changes := p.changes
	*p = Pending{}
	return changes
}
