package monitor

import (
	"cmp"
	"slices"
	"sort"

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

// WriteInitial writes the rows that a new monitor starts with, which come table by table.
func (e *Encoder) WriteInitial(o *jsonrpc.Output, rows []ovsdb.Change) {
	e.writeTables(o, rows, true, func(t *Table, rest []ovsdb.Change) int {
		piece := rest[:cutPiece(rest)]
		e.writePiece(o, t, piece)
		return len(piece)
	})
}

// writePiece spills between rows, so that a connection holds little more than its largest row.
func (e *Encoder) writePiece(o *jsonrpc.Output, t *Table, rows []ovsdb.Change) {
	appendRow := func(dst []byte, c ovsdb.Change) []byte { return e.appendRow(dst, t, c, initial) }
	if t.Where == nil {
		if text := e.cache.dumps.shared(t.shape, rows, appendRow); text != nil {
			o.AddBytes(text)
			return
		}
	}
	o.Bytes = appendRow(o.Bytes, rows[0])
	for _, c := range rows[1:] {
		if o.Add(","); !o.Spill() {
			return
		}
		o.Bytes = appendRow(o.Bytes, c)
	}
}

// Write writes changes that Relevant has returned.
func (e *Encoder) Write(o *jsonrpc.Output, changes []ovsdb.Change) {
	groupByTable(changes, len(e.tables))
	e.writeTables(o, changes, false, func(t *Table, rest []ovsdb.Change) int {
		c, start := rest[0], len(o.Bytes)
		if len(changes) > cacheSlots/2 || t.shape.users.Load() < 2 {
			o.Bytes = e.appendRow(o.Bytes, t, c, eventOf(c))
		} else if text := e.cache.get(t.shape, c); text != nil {
			o.AddBytes(text)
		} else {
			o.Bytes = e.appendRow(o.Bytes, t, c, eventOf(c))
			e.cache.put(t.shape, c, o.Bytes[start:])
		}
		return 1
	})
}

// writeTables writes an object of tables. Each call of some writes the first rows of rest, and returns how many.
func (e *Encoder) writeTables(o *jsonrpc.Output, changes []ovsdb.Change, isInitial bool, some func(t *Table, rest []ovsdb.Change) int) {
	separator := ""
	o.Add("{")
	for len(changes) > 0 {
		index := tableIndex(changes[0])
		n := sort.Search(len(changes), func(i int) bool { return tableIndex(changes[i]) != index })
		t, rest := e.tables[index], changes[:n]
		if changes = changes[n:]; isInitial && !t.selected[initial] {
			continue
		}
		o.Add(separator)
		o.Bytes, separator = append(rawjson.AppendString(o.Bytes, t.Table.Name()), ":{"...), ","
		for rest = rest[some(t, rest):]; len(rest) > 0; rest = rest[some(t, rest):] {
			if o.Add(","); !o.Spill() {
				return
			}
		}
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
