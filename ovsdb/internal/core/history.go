package core

import (
	"context"
	"slices"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// Limits on the commits kept for clients that reconnect.
const (
	maxHistoryCommits = 1000
	maxHistoryChanges = 50_000
	maxHistoryBytes   = 8 << 20
)

// A history is the latest durable commits of a database, oldest first.
type history struct {
	start   data.UUID // the transaction id before the first record
	records []disk.Record
	changes int
	size    int
}

func (h *history) add(r disk.Record) {
	h.records = append(h.records, r)
	h.changes += len(r.Changes)
	h.size += r.Size
	for len(h.records) > maxHistoryCommits || h.changes > maxHistoryChanges || h.size > maxHistoryBytes {
		oldest := h.records[0]
		h.records[0] = disk.Record{}
		h.start, h.records = oldest.ID, h.records[1:]
		h.changes -= len(oldest.Changes)
		h.size -= oldest.Size
	}
}

// since returns the commits after the one with the given id, if it is remembered.
func (h *history) since(id data.UUID) ([]disk.Record, bool) {
	if h == nil || id.IsZero() {
		return nil, false
	}
	i := slices.IndexFunc(h.records, func(r disk.Record) bool { return r.ID == id })
	return h.records[i+1:], i >= 0 || id == h.start
}

// saveHistory stores the history of a database that has ended. A restart resets
// the ephemeral columns, so that is recorded as one last commit.
func (db *Database) saveHistory() error {
	if err := db.Flush(context.Background()); err != nil {
		return err
	}
	db.durable.mu.Lock()
	h := db.durable.history
	start, records := h.start, slices.Clone(h.records)
	db.durable.mu.Unlock()
	if resets := ephemeralResets(db.Snapshot()); len(resets) > 0 && !db.store.member {
		records = append(records, disk.Record{ID: data.NewUUID(), Changes: resets})
	}
	return db.store.journal.writeNow(disk.EncodeHistory(db.schema, start, records))
}

func ephemeralResets(s *Snapshot) (resets []data.Change) {
	for _, t := range s.schema.Tables() {
		var defaults []data.Value
		for _, c := range t.Columns() {
			if c.IsEphemeral() {
				defaults = append(defaults, data.Value{Column: c, Datum: c.Default()})
			}
		}
		if defaults == nil {
			continue
		}
		for row := range s.Rows(t) {
			if reset := row.With(defaults...); data.Differ(row, reset, t.Columns()) {
				resets = append(resets, data.Change{Old: row, New: reset})
			}
		}
	}
	return resets
}

// restoreHistory takes over what saveHistory left, before anyone uses the
// database. It erases the stored copy, which the next commit would make wrong.
func (db *Database) restoreHistory() error {
	journal := db.store.journal
	start, records, err := journal.disk.LoadHistory(db.schema, db.head.Row)
	if err != nil {
		db.store.log.Warn("cannot read the commit history, so clients will download everything", "database", db.schema.Name(), "error", err)
	} else if start.IsZero() {
		return nil
	} else {
		db.durable.history.start, db.head.id = start, start
		for _, r := range records {
			db.durable.history.add(r)
			db.head.id = r.ID
		}
	}
	return journal.writeNow(disk.EraseHistory(db.schema))
}
