package dbfile

import (
	"errors"
	"fmt"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/rawjson"
)

// A Cluster says how far one member's file had followed its cluster.
type Cluster struct {
	// Address is where the member listened for the others.
	Address string
	// Servers counts the members.
	Servers int
	// Term and Index are those of the last log entry. Of several members' files,
	// the one with the highest Term, and then Index, has every committed entry that any has.
	Term, Index int64
	// Unconfirmed counts the transactions at the end of the log that the file
	// does not mark as committed. They are part of the contents: a member learns
	// of a commit after the client does, so leaving them out could lose an
	// acknowledged transaction, and Raft itself commits them if this member is elected.
	Unconfirmed int
	// Left is true if the member has left the cluster.
	Left bool
}

// maxPending bounds the log entries beyond the commit index.
const maxPending = 1 << 22

var errNotJoined = errors.New("the file has no data: its server has not yet joined its cluster")

// A raftLog holds back the entries that a later leader may still replace (Raft, section 5.3).
type raftLog struct {
	Cluster
	committed int64    // the last index applied
	pending   []extent // the entries after it
	entries   scanner  // reads them again
}

type extent struct{ offset, end int64 }

// A logRecord has the members of a clustered file's records that bear on the data.
type logRecord struct {
	term, index, servers, data rawjson.Value
	commitIndex, note          rawjson.Value
	address, remotes           rawjson.Value
}

// parseLogRecord reads an entry or, with the prefix "prev_", the snapshot.
func parseLogRecord(body rawjson.Value, prefix string) (l logRecord) {
	for name, value := range body.Members() {
		switch string(name) {
		case prefix + "term":
			l.term = value
		case prefix + "index":
			l.index = value
		case prefix + "servers":
			l.servers = value
		case prefix + "data":
			l.data = value
		case "commit_index":
			l.commitIndex = value
		case "note":
			l.note = value
		case "local_address":
			l.address = value
		case "remote_addresses":
			l.remotes = value
		}
	}
	return l
}

func (l logRecord) position() (term, index int64, err error) {
	term, hasTerm := l.term.Integer()
	index, hasIndex := l.index.Integer()
	if !hasTerm || !hasIndex || term < 0 || index < 0 {
		return 0, 0, errors.New("it lacks a valid Raft term and index")
	}
	return term, index, nil
}

func (r *reader) applySnapshot(first record) error {
	l := parseLogRecord(first.body, "prev_")
	if l.remotes != nil && l.data == nil {
		return errNotJoined
	}
	r.log = &raftLog{Cluster: Cluster{Address: l.address.Text()}, entries: scanner{file: r.records.file}}
	if err := r.applyEntry(l, first.offset); err != nil {
		return err
	}
	if r.contents == nil {
		return errors.New("it has no snapshot")
	}
	r.log.committed = r.log.Index
	return nil
}

func (r *reader) applyLogRecord(next record) error {
	switch l := parseLogRecord(next.body, ""); {
	case l.index != nil || l.data != nil:
		return r.log.add(l, extent{next.offset, next.end})
	case l.commitIndex != nil:
		index, ok := l.commitIndex.Integer()
		if !ok || index < 0 || index-r.log.committed > int64(len(r.log.pending)) {
			return fmt.Errorf("it commits entry %.30s, which is not in the log", l.commitIndex)
		}
		_, err := r.commit(int(max(0, index-r.log.committed)))
		return err
	case l.note.Is("left"):
		r.log.Left = true
	case l.term == nil && l.note == nil:
		return errors.New("it is no kind of Raft record")
	}
	return nil
}

// add appends an entry. One whose index is already in the log replaces that entry and all after it.
func (log *raftLog) add(l logRecord, place extent) error {
	_, index, err := l.position()
	before := index - log.committed - 1
	switch {
	case err != nil:
		return err
	case before < 0:
		return fmt.Errorf("it replaces entry %d, which was committed", index)
	case before > int64(len(log.pending)):
		return fmt.Errorf("it is entry %d, but the log ends at %d", index, log.committed+int64(len(log.pending)))
	case before >= maxPending:
		return fmt.Errorf("more than %d entries await their commit", maxPending)
	}
	log.pending = append(log.pending[:before], place)
	return nil
}

// commit applies the first n pending entries, and counts those that are transactions.
func (r *reader) commit(n int) (transactions int, err error) {
	log := r.log
	for _, place := range log.pending[:n] {
		log.entries.seek(place.offset, place.end)
		entry, err := log.entries.next()
		if err != nil {
			return 0, r.at(place.offset, err)
		}
		l := parseLogRecord(entry.body, "")
		if err := r.applyEntry(l, place.offset); err != nil {
			return 0, r.at(place.offset, err)
		}
		if l.data != nil {
			transactions++
		}
	}
	log.pending, log.committed = log.pending[n:], log.committed+int64(n)
	return transactions, nil
}

func (r *reader) finishLog() (err error) {
	r.log.Unconfirmed, err = r.commit(len(r.log.pending))
	return err
}

func (r *reader) applyEntry(l logRecord, offset int64) (err error) {
	if r.log.Term, r.log.Index, err = l.position(); err != nil {
		return err
	}
	if l.servers != nil {
		r.log.Servers = 0
		for range l.servers.Members() {
			r.log.Servers++
		}
	}
	if l.data == nil {
		return nil
	}
	var schema, transaction rawjson.Value
	if !l.data.Unpack(&schema, &transaction) {
		return errors.New("its data is not a pair of a schema and a transaction")
	}
	hasRows := transaction.Kind() != rawjson.Null
	if schema.Kind() != rawjson.Null {
		err = r.changeSchema(schema, hasRows)
	} else if r.contents == nil {
		err = errors.New("its snapshot has no schema")
	}
	if err != nil || !hasRows {
		return err
	}
	return r.applyTransaction(transaction, offset)
}

// changeSchema starts afresh if the entry brings all the rows. Open vSwitch 3.2
// and later log the schema alone, and leave the conversion to each reader.
func (r *reader) changeSchema(text rawjson.Value, hasRows bool) error {
	schema, err := ovsdb.ParseSchema(text)
	switch {
	case err != nil:
	case hasRows || r.contents == nil:
		r.contents = NewContents(schema)
	default:
		// What this drops, the cluster dropped when it converted.
		r.contents, _, err = Convert(r.contents, schema, Migration{})
	}
	return err
}
