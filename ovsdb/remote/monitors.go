package remote

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
	"ovngo/ovsdb/remote/internal/monitor"
)

var notifications = map[string]string{"monitor": "update", "monitor_cond": "update2", "monitor_cond_since": "update3"}

// An activeMonitor turns a watcher's batches into notifications.
type activeMonitor struct {
	id           rawjson.Value
	key          string // of id
	notification string
	db           *database
	watcher      *core.Watcher
	encoder      *monitor.Encoder
	clauses      map[*ovsdb.Table]int
	dirty        atomic.Bool // the watcher may have changes
}

func (s *session) findMonitor(id rawjson.Value) *activeMonitor {
	key := jsonrpc.Key(id)
	for _, m := range s.monitors {
		if m.key == key {
			return m
		}
	}
	return nil
}

// checkMonitor checks the id and the conditions that m is about to have, and returns the new count of its clauses.
func (s *session) checkMonitor(m *activeMonitor, id rawjson.Value, tables []*monitor.Table) (map[*ovsdb.Table]int, *ovsdb.Error) {
	if len(id) > maxName {
		return nil, data.Errorf(data.TagResources, "a monitor's id may have at most %d bytes", maxName)
	}
	if other := s.findMonitor(id); other != nil && other != m {
		return nil, data.SyntaxErrorf(id, "duplicate monitor ID")
	}
	clauses, total := map[*ovsdb.Table]int{}, 0
	maps.Copy(clauses, m.clauses)
	for _, t := range tables {
		clauses[t.Table] = 0
		for _, c := range t.Where {
			clauses[t.Table] += max(c.Datum.Len(), 1)
		}
		total += clauses[t.Table] - m.clauses[t.Table]
	}
	for _, other := range s.monitors {
		for _, n := range other.clauses {
			total += n
		}
	}
	if limit := s.server.limits.Conditions; total > limit {
		return nil, data.Errorf(data.TagResources, "the monitors of a session may have at most %d conditions", limit)
	}
	return clauses, nil
}

func selections(tables []*monitor.Table) []core.Selection {
	all := make([]core.Selection, len(tables))
	for i, t := range tables {
		all[i] = core.Selection{Table: t.Table, Columns: t.Columns, Where: t.Where}
	}
	return all
}

// startMonitor serves monitor, monitor_cond and monitor_cond_since.
func (s *session) startMonitor(r *request) error {
	db, err := s.databaseOf(r.Message)
	if err != nil {
		return err
	}
	id, requests, since, refusal := monitorParams(r)
	if refusal != nil {
		return refusal
	}
	if limit := s.server.limits.Monitors; len(s.monitors) >= limit {
		return data.Errorf(data.TagResources, "a session may have at most %d monitors", limit)
	}
	conditional := r.Method != "monitor"
	tables, refusal := monitor.Parse(db.Schema(), requests, conditional)
	if refusal != nil {
		return refusal
	}
	m := &activeMonitor{id: bytes.Clone(id), key: jsonrpc.Key(id), notification: notifications[r.Method], db: db}
	if m.clauses, refusal = s.checkMonitor(m, id, tables); refusal != nil {
		return refusal
	}
	if !s.catchUp(db) {
		return nil
	}
	m.encoder = monitor.NewEncoder(&s.server.updates, db.Schema(), tables, conditional)
	m.watcher = db.core().Watch(core.WatchOptions{Tables: selections(tables), Since: since, Notify: func() {
		m.dirty.Store(true)
		signal(s.wake)
	}})
	s.server.monitors.Add(1)
	first := m.watcher.Take()
	s.send(func(o *jsonrpc.Output) { m.writeReply(o, r.ID, first) })
	s.monitors = append(s.monitors, m)
	return nil
}

func monitorParams(r *request) (id, requests rawjson.Value, since ovsdb.UUID, err *ovsdb.Error) {
	var name, last rawjson.Value
	ok := r.Method != "monitor_cond_since" && r.Params.Unpack(&name, &id, &requests)
	if r.Method == "monitor_cond_since" && r.Params.Unpack(&name, &id, &requests, &last) {
		since, ok = data.ParseUUIDBytes(last.Bytes())
	}
	if !ok {
		err = data.SyntaxErrorf(r.Params, "invalid parameters for %s", r.Method)
	}
	return id, requests, since, err
}

func (m *activeMonitor) writeReply(o *jsonrpc.Output, id rawjson.Value, first core.Batch) {
	o.BeginReply(id)
	if m.notification == "update3" {
		o.Bytes = fmt.Appendf(o.Bytes, `[%t,"%s",`, first.Resumed, first.ID)
	}
	if first.Resumed {
		m.encoder.Write(o, m.encoder.Relevant(first.Changes))
	} else {
		m.encoder.WriteInitial(o, first.Changes)
	}
	if m.notification == "update3" {
		o.Add("]")
	}
	o.End()
}

func (m *activeMonitor) writeUpdate(o *jsonrpc.Output) {
	m.dirty.Store(false)
	batch := m.watcher.Take()
	changes := m.encoder.Relevant(batch.Changes)
	if len(changes) == 0 {
		return
	}
	o.BeginRequest(m.notification, nil)
	o.Add("[")
	o.AddBytes(m.id)
	if m.notification == "update3" {
		o.Add(`,"`)
		o.Bytes = append(data.AppendUUID(o.Bytes, batch.ID), '"')
	}
	o.Add(",")
	m.encoder.Write(o, changes)
	o.Add("]")
	o.End()
}

// changeMonitor serves monitor_cond_change. The resulting update has the new id, and precedes the reply.
func (s *session) changeMonitor(r *request) error {
	var oldID, newID, requests rawjson.Value
	if !r.Params.Unpack(&oldID, &newID, &requests) {
		return data.SyntaxErrorf(r.Params, "invalid parameters for %s", r.Method)
	}
	m := s.findMonitor(oldID)
	if m == nil || m.notification == "update" {
		return data.SyntaxErrorf(oldID, "no conditional monitor has this ID")
	}
	tables, refusal := monitor.ParseChange(m.db.Schema(), requests)
	if refusal != nil {
		return refusal
	}
	for _, t := range tables {
		if !m.encoder.Monitors(t.Table) {
			return data.Errorf(data.TagSyntax, "table %s is not in the monitor", t.Table)
		}
	}
	clauses, refusal := s.checkMonitor(m, newID, tables)
	if refusal != nil {
		return refusal
	}
	s.send(func(o *jsonrpc.Output) {
		m.id, m.key, m.clauses = bytes.Clone(newID), jsonrpc.Key(newID), clauses
		m.watcher.SetConditions(selections(tables)...)
		m.writeUpdate(o)
		o.Reply(r.ID, emptyObject)
	})
	return nil
}

func (s *session) cancelMonitor(r *request) error {
	var id rawjson.Value
	if !r.Params.Unpack(&id) {
		return errParameters
	}
	m := s.findMonitor(id)
	if m == nil {
		return errUnknownMonitor
	}
	s.send(func(o *jsonrpc.Output) {
		s.dropMonitors(func(other *activeMonitor) bool { return other == m })
		o.Reply(r.ID, emptyObject)
	})
	return nil
}

func (s *session) dropMonitors(drop func(*activeMonitor) bool) {
	s.monitors = slices.DeleteFunc(s.monitors, func(m *activeMonitor) bool {
		if !drop(m) {
			return false
		}
		m.watcher.Close()
		m.encoder.Close()
		s.server.monitors.Add(-1)
		return true
	})
}
