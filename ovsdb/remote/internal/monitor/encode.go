package monitor

import (
	"cmp"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

// An Encoder writes the updates of one monitor.
type Encoder struct {
	cache  *Cache
	diffs  bool     // <table-updates2>, not <table-updates>
	tables []*Table // by table index; nil where not monitored
}

// NewEncoder returns an encoder that shares its work with the others of cache. It must be closed.
func NewEncoder(cache *Cache, schema *ovsdb.Schema, tables []*Table, diffs bool) *Encoder {
	e := &Encoder{cache: cache, diffs: diffs, tables: make([]*Table, len(schema.Tables()))}
	for _, t := range tables {
		t.shape = cache.join(t, diffs)
		e.tables[t.Table.Index()] = t
	}
	return e
}

// Close leaves the cache.
func (e *Encoder) Close() {
	for _, t := range e.tables {
		if t != nil {
			e.cache.leave(t.shape)
		}
	}
}

// Monitors reports whether t is one of the monitor's tables.
func (e *Encoder) Monitors(t *ovsdb.Table) bool { return e.tables[t.Index()] != nil }

func tableIndex(c ovsdb.Change) int { return data.Latest(c).Table().Index() }

func eventOf(c ovsdb.Change) event {
	switch {
	case c.Old == nil:
		return inserted
	case c.New == nil:
		return deleted
	}
	return modified
}

// Relevant drops, in place, the changes that the monitor does not report.
func (e *Encoder) Relevant(changes []ovsdb.Change) []ovsdb.Change {
	return slices.DeleteFunc(changes, func(c ovsdb.Change) bool {
		t, what := e.tables[tableIndex(c)], eventOf(c)
		return !t.selected[what] || what == modified && !data.Differ(c.Old, c.New, t.reported[modified])
	})
}

// WriteInitial writes the rows that a new monitor starts with.
func (e *Encoder) WriteInitial(o *jsonrpc.Output, rows []ovsdb.Change) {
	if slices.ContainsFunc(e.tables, func(t *Table) bool { return t != nil && !t.selected[initial] }) {
		rows = slices.DeleteFunc(rows, func(c ovsdb.Change) bool { return !e.tables[tableIndex(c)].selected[initial] })
	}
	e.write(o, rows, func(dst []byte, t *Table, c ovsdb.Change) []byte { return e.appendRow(dst, t, c, initial) })
}

// Write writes changes that Relevant has returned.
func (e *Encoder) Write(o *jsonrpc.Output, changes []ovsdb.Change) {
	e.write(o, changes, func(dst []byte, t *Table, c ovsdb.Change) []byte {
		if len(changes) > cacheSlots/2 || t.shape.users.Load() < 2 {
			return e.appendRow(dst, t, c, eventOf(c))
		}
		if text := e.cache.get(t.shape, c); text != nil {
			return append(dst, text...)
		}
		start := len(dst)
		dst = e.appendRow(dst, t, c, eventOf(c))
		e.cache.put(t.shape, c, dst[start:])
		return dst
	})
}

func (e *Encoder) write(o *jsonrpc.Output, changes []ovsdb.Change, appendRow func([]byte, *Table, ovsdb.Change) []byte) {
	groupByTable(changes, len(e.tables))
	o.Add("{")
	var open *Table
	for _, c := range changes {
		t := e.tables[tableIndex(c)]
		if t == open {
			o.Add(",")
		} else {
			if open != nil {
				o.Add("},")
			}
			open, o.Bytes = t, append(rawjson.AppendString(o.Bytes, t.Table.Name()), ":{"...)
		}
		if o.Bytes = appendRow(o.Bytes, t, c); !o.Spill() {
			return
		}
	}
	if open != nil {
		o.Add("}")
	}
	o.Add("}")
}

// groupByTable brings each table's changes together, if they are not yet.
func groupByTable(changes []ovsdb.Change, tables int) {
	if len(changes) <= 2 {
		return
	}
	seen, last := make([]bool, tables), -1
	for _, c := range changes {
		i := tableIndex(c)
		if i != last && seen[i] {
			slices.SortFunc(changes, func(a, b ovsdb.Change) int { return cmp.Compare(tableIndex(a), tableIndex(b)) })
			return
		}
		seen[i], last = true, i
	}
}

// appendRow appends a row's UUID and its <row-update> or <row-update2>.
func (e *Encoder) appendRow(dst []byte, t *Table, c ovsdb.Change, what event) []byte {
	dst = append(data.AppendUUID(append(dst, '"'), data.Latest(c).UUID()), `":{"`...)
	columns := t.reported[what]
	if !e.diffs {
		return append(appendOldAndNew(dst, c, columns), '}')
	}
	dst = append(append(dst, eventNames[what]...), `":`...)
	switch what {
	case deleted:
		dst = append(dst, "null"...)
	case modified:
		dst, _ = data.AppendModify(dst, c.Old, c.New, columns)
	default:
		dst = data.AppendSparseRow(dst, c.New, columns)
	}
	return append(dst, '}')
}

func appendOldAndNew(dst []byte, c ovsdb.Change, columns []*ovsdb.Column) []byte {
	if c.New == nil {
		return data.AppendRow(append(dst, `old":`...), c.Old, columns)
	}
	dst = data.AppendRow(append(dst, `new":`...), c.New, columns)
	if c.Old == nil {
		return dst
	}
	dst = append(dst, `,"old":{`...)
	for _, column := range columns {
		if was := c.Old.Get(column); !was.Equal(c.New.Get(column)) {
			dst = data.AppendValue(dst, column, was)
		}
	}
	return append(dst, '}')
}
