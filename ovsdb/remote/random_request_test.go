package remote

import (
	"fmt"
	"math"
	"slices"

	"ovngo/ovsdb"
)

// A requester makes requests that mostly succeed, by looking at the rows there are.
type requester struct {
	dice
	db       *ovsdb.Database
	tables   []*ovsdb.Table
	inserted map[*ovsdb.Table][]any // references to the rows of the transaction being made
	serial   int
	monitors map[string][]*ovsdb.Table
}

func (r *requester) newUUID() string {
	r.serial++
	return fmt.Sprintf("%08x-0000-4000-8000-%012x", r.Uint32(), r.serial)
}

func (r *requester) someRow(t *ovsdb.Table) *ovsdb.Row {
	if rows := slices.Collect(r.db.Snapshot().Rows(t)); len(rows) > 0 {
		return pick(r.dice, rows...)
	}
	return nil
}

func (r *requester) reference(t *ovsdb.Table) any {
	if fresh := r.inserted[t]; len(fresh) > 0 && !r.oneIn(4) {
		return pick(r.dice, fresh...)
	}
	if row := r.someRow(t); row != nil && !r.oneIn(30) {
		return array{"uuid", row.UUID().String()}
	}
	return array{"uuid", r.newUUID()}
}

func plain(a ovsdb.Atom) any {
	switch a.Kind() {
	case ovsdb.KindInteger:
		return a.Integer()
	case ovsdb.KindReal:
		return a.Real()
	case ovsdb.KindBoolean:
		return a.Boolean()
	case ovsdb.KindString:
		return a.Text()
	}
	return array{"uuid", a.UUID().String()}
}

func (r *requester) atom(b *ovsdb.BaseType) any {
	if b.Enum().Len() > 0 && !r.oneIn(50) {
		var allowed []any
		for a := range b.Enum().All() {
			allowed = append(allowed, plain(a))
		}
		return pick(r.dice, allowed...)
	}
	switch low, _ := b.Range(); {
	case b.RefTable() != nil:
		return r.reference(b.RefTable())
	case b.Kind() == ovsdb.KindInteger && r.oneIn(30):
		return pick[int64](r.dice, math.MaxInt64, -math.MaxInt64, -7)
	case b.Kind() == ovsdb.KindInteger:
		return low.Integer() + r.Int64N(6)
	case b.Kind() == ovsdb.KindReal:
		return float64(r.IntN(12)-3) / 2
	case b.Kind() == ovsdb.KindBoolean:
		return r.oneIn(2)
	case b.Kind() == ovsdb.KindString && r.oneIn(20):
		return "\"\\\n<\U0001F600"
	case b.Kind() == ovsdb.KindString:
		return pick(r.dice, "", "a", "b", "c", "ab", "B", "é", "éé", "z", "0")
	}
	return array{"uuid", fmt.Sprintf("%08x-0000-0000-0000-000000000000", r.Uint32N(4)<<30)}
}

func notation(elements array, isMap bool) any {
	if isMap {
		return array{"map", elements}
	}
	return array{"set", elements}
}

func (r *requester) datum(t *ovsdb.Type, asMap bool) any {
	size := max(t.Min(), r.IntN(min(t.Max(), 3)+1))
	if key := t.Key().RefTable(); key != nil && len(r.inserted[key]) == 0 && r.someRow(key) == nil && !r.oneIn(10) {
		size = t.Min()
	}
	elements, seen := array{}, map[string]bool{}
	for range size {
		key := r.atom(t.Key())
		if seen[text(key)] {
			continue
		}
		if seen[text(key)] = true; asMap {
			key = array{key, r.atom(t.Value())}
		}
		elements = append(elements, key)
	}
	if len(elements) == 1 && !asMap && r.oneIn(2) {
		return elements[0]
	}
	return notation(elements, asMap)
}

// likelyDatum often gives what some row has, so that conditions match.
func (r *requester) likelyDatum(c *ovsdb.Column) any {
	row, isMap := r.someRow(c.Table()), c.Type().IsMap()
	if row == nil || r.oneIn(3) {
		return r.datum(c.Type(), isMap)
	}
	elements := array{}
	for key, value := range row.Get(c).All() {
		if isMap {
			elements = append(elements, array{plain(key), plain(value)})
		} else {
			elements = append(elements, plain(key))
		}
	}
	if len(elements) > 1 && r.oneIn(2) {
		elements = elements[1:]
	}
	return notation(elements, isMap)
}

func isNumber(t *ovsdb.Type) bool {
	return !t.IsMap() && (t.Key().Kind() == ovsdb.KindInteger || t.Key().Kind() == ovsdb.KindReal)
}

func (r *requester) where(t *ovsdb.Table, most int) array {
	clauses := array{}
	for range r.IntN(most + 1) {
		switch c := pick(r.dice, t.Columns()...); {
		case r.oneIn(15):
			clauses = append(clauses, r.oneIn(2))
		case r.oneIn(3):
			clauses = append(clauses, array{"_uuid", pick(r.dice, "==", "==", "!=", "includes"), r.reference(t)})
		case isNumber(c.Type()) && c.Type().Max() == 1 && r.oneIn(2):
			clauses = append(clauses, array{c.Name(), pick(r.dice, "<", "<=", ">", ">="), r.atom(c.Type().Key())})
		default:
			clauses = append(clauses, array{c.Name(), pick(r.dice, "==", "!=", "includes", "excludes"), r.likelyDatum(c)})
		}
	}
	return clauses
}

func (r *requester) someColumns(t *ovsdb.Table) array {
	names := array{}
	for _, c := range t.Columns() {
		if r.oneIn(2) {
			names = append(names, c.Name())
		}
	}
	return names
}

func (r *requester) insert(t *ovsdb.Table) object {
	row := object{}
	for _, c := range t.Columns() {
		if r.oneIn(2) || c.Type().Min() > 0 && !r.oneIn(10) {
			row[c.Name()] = r.datum(c.Type(), c.Type().IsMap())
		}
	}
	// Both servers must give the row the same UUID.
	op := object{"op": "insert", "table": t.Name(), "row": row, "uuid": r.newUUID()}
	if existing := r.someRow(t); existing != nil && r.oneIn(40) {
		op["uuid"] = existing.UUID().String()
	}
	reference := array{"uuid", op["uuid"]}
	if r.oneIn(2) {
		op["uuid-name"] = fmt.Sprint("row", r.serial)
		reference = array{"named-uuid", op["uuid-name"]}
	}
	r.inserted[t] = append(r.inserted[t], reference)
	return op
}

func (r *requester) mutation(c *ovsdb.Column) array {
	t := c.Type()
	if isNumber(t) && (t.IsScalar() || r.oneIn(2)) {
		mutator, operand := pick(r.dice, "+=", "-=", "*=", "/=", "%="), r.IntN(6)-2
		if mutator == "*=" && operand <= 0 {
			operand = 3 // zero kills the stock server, and it misses the overflow of two negative numbers
		}
		if t.Key().Kind() == ovsdb.KindReal && operand < 0 {
			mutator = "+=" // the stock server's monitors tell -0.0 from 0.0
		}
		return array{c.Name(), mutator, operand}
	}
	if r.oneIn(2) {
		return array{c.Name(), "insert", r.datum(t, t.IsMap())}
	}
	return array{c.Name(), "delete", pick(r.dice, r.likelyDatum(c), r.datum(t, false))}
}

func (r *requester) operation() object {
	t := pick(r.dice, r.tables...)
	c := pick(r.dice, t.Columns()...)
	op := object{"table": t.Name(), "where": r.where(t, 2)}
	if r.oneIn(2) {
		op["where"] = array{array{"_uuid", "==", r.reference(t)}}
	}
	switch n := r.IntN(40); {
	case n < 14:
		return r.insert(t)
	case n < 22 || n < 30 && c.Type().IsScalar() && !isNumber(c.Type()) && !r.oneIn(10):
		op["op"], op["row"] = "update", object{c.Name(): r.datum(c.Type(), c.Type().IsMap())}
	case n < 30:
		op["op"], op["mutations"] = "mutate", array{r.mutation(c), r.mutation(c)}[:1+r.IntN(2)]
	case n < 33:
		op["op"] = "delete"
	case n < 38:
		if op["op"] = "select"; !r.oneIn(4) {
			op["columns"] = r.someColumns(t)
		}
	case n < 39:
		op["op"], op["timeout"], op["until"] = "wait", 0, pick(r.dice, "==", "!=")
		op["columns"], op["rows"] = array{c.Name()}, array{object{c.Name(): r.likelyDatum(c)}}[:r.IntN(2)]
	default:
		return pick(r.dice, object{"op": "comment", "comment": "x"}, object{"op": "commit", "durable": false},
			object{"op": "abort"}, object{"op": "assert", "lock": "x"},
			object{"op": "update", "table": t.Name(), "where": array{}, "row": object{c.Name(): pick[any](r.dice, nil, array{"set", array{}})}})
	}
	return op
}

func (r *requester) monitor(method, id string) array {
	requests := object{}
	r.monitors[id] = nil
	for range 1 + r.IntN(3) {
		t, request := pick(r.dice, r.tables...), object{}
		if !r.oneIn(3) {
			request["columns"] = r.someColumns(t)
		}
		if r.oneIn(4) {
			request["select"] = object{pick(r.dice, "initial", "insert", "delete", "modify"): false}
		}
		if method != "monitor" {
			request["where"], r.monitors[id] = r.where(t, 3), append(r.monitors[id], t)
		}
		requests[t.Name()] = pick[any](r.dice, request, array{request})
	}
	params := array{r.db.Schema().Name(), id, requests}
	if method == "monitor_cond_since" {
		params = append(params, ovsdb.UUID{}.String())
	}
	return params
}

// next returns a request. There are at most four monitors at a time.
func (r *requester) next() (method string, params array) {
	r.inserted = map[*ovsdb.Table][]any{}
	id := fmt.Sprint("m", r.IntN(4))
	switch tables, active := r.monitors[id]; {
	case !active && r.oneIn(3):
		method = pick(r.dice, "monitor", "monitor_cond", "monitor_cond_since")
		return method, r.monitor(method, id)
	case r.oneIn(30):
		delete(r.monitors, id)
		return "monitor_cancel", array{id}
	case len(tables) > 0 && r.oneIn(5):
		t := pick(r.dice, tables...)
		return "monitor_cond_change", array{id, id, object{t.Name(): array{object{"where": r.where(t, 3)}}}}
	}
	params = array{r.db.Schema().Name()}
	for range 1 + r.IntN(4) {
		params = append(params, r.operation())
	}
	return "transact", params
}
