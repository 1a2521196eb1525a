package core

import "ovngo/ovsdb/internal/data"

// A changeSet merges changes, so that it has at most one for each row.
type changeSet struct {
	changes []data.Change
	at      map[rowKey]int // positions in changes; nil while a search is as quick
}

const maxSearchedChanges = 8

func (s *changeSet) find(key rowKey) (int, bool) {
	if s.at == nil && len(s.changes) > maxSearchedChanges {
		s.at = make(map[rowKey]int, len(s.changes))
		for i, change := range s.changes {
			s.at[keyOfRow(data.Latest(change))] = i
		}
	}
	if s.at != nil {
		i, ok := s.at[key]
		return i, ok
	}
	for i, change := range s.changes {
		if keyOfRow(data.Latest(change)) == key {
			return i, true
		}
	}
	return 0, false
}

// add appends a change to a row that the set is known to lack.
func (s *changeSet) add(change data.Change) {
	if s.at != nil {
		s.at[keyOfRow(data.Latest(change))] = len(s.changes)
	}
	s.changes = append(s.changes, change)
}

// merge adds a later change. One that undoes the earlier one leaves no trace.
func (s *changeSet) merge(change data.Change) {
	key := keyOfRow(data.Latest(change))
	switch i, ok := s.find(key); {
	case !ok:
		s.add(change)
	case s.changes[i].Old != change.New:
		s.changes[i].New = change.New
	default:
		last := len(s.changes) - 1
		if s.at != nil {
			s.at[keyOfRow(data.Latest(s.changes[last]))] = i
			delete(s.at, key)
		}
		s.changes[i], s.changes[last] = s.changes[last], data.Change{}
		s.changes = s.changes[:last]
	}
}

func (s *changeSet) take() []data.Change {
	changes := s.changes
	*s = changeSet{}
	return changes
}
