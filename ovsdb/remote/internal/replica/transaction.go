package replica

import (
	"fmt"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// Transaction returns the params of a transact request that asserts lock, if one is named. It fails if a Verify
// cannot hold on this server.
func (d *Dialect) Transaction(t *ovsdb.Transaction, author, lock string) ([]byte, error) {
	dst := rawjson.AppendString(append(make([]byte, 0, 256*(t.Len()+1)), '['), d.database)
	if lock != "" {
		dst = append(rawjson.AppendString(append(dst, `,{"op":"assert","lock":`...), lock), '}')
	}
	for _, op := range data.Operations(t) {
		if op.Verb == data.Verify && !d.canHold(op) {
			return nil, data.Errorf(data.TagTimedOut, "row %s of table %s is verified in what the server's schema lacks", op.ID, op.Table)
		}
		if d.has(op.Table) {
			dst = d.appendOperation(dst, op)
		}
	}
	if comments := data.Comments(t); len(comments) > 0 {
		text := strings.TrimPrefix(author+": "+strings.Join(comments, "\n"), ": ")
		dst = append(rawjson.AppendString(append(dst, `,{"op":"comment","comment":`...), text), '}')
	}
	return append(dst, ']'), nil
}

func (d *Dialect) canHold(verify data.Operation) bool {
	for _, v := range verify.Values {
		if d.column(v.Column) == nil && !v.Datum.Equal(v.Column.Default()) {
			return false
		}
	}
	return d.has(verify.Table)
}

var verbs = [...]string{data.Insert: "insert", data.Update: "update", data.Mutate: "mutate", data.Delete: "delete", data.Verify: "wait"}

func (d *Dialect) appendOperation(dst []byte, op data.Operation) []byte {
	if op.Verb == data.Mutate && d.column(op.Values[0].Column) == nil {
		return dst
	}
	dst = append(append(append(dst, `,{"op":"`...), verbs[op.Verb]...), `","table":"`...)
	dst = append(dst, op.Table.Name()...)
	if op.Verb == data.Insert {
		dst = append(data.AppendUUID(append(dst, `","uuid":"`...), op.ID), `","row":{`...)
		return append(d.appendInserted(dst, op.Row), "}}"...)
	}
	dst = append(data.AppendUUID(append(dst, `","where":[["_uuid","==",["uuid","`...), op.ID), `"]]]`...)
	switch op.Verb {
	case data.Update:
		dst = append(d.appendValues(append(dst, `,"row":{`...), op.Values), '}')
	case data.Mutate:
		dst = append(appendMutations(append(dst, `,"mutations":[`...), op.Values[0], op.Values[1]), ']')
	case data.Verify:
		dst = d.appendVerify(dst, op)
	}
	return append(dst, '}')
}

func (d *Dialect) appendInserted(dst []byte, row *ovsdb.Row) []byte {
	for _, c := range row.Table().Columns() {
		theirs, datum := d.column(c), row.Get(c)
		if theirs != nil && !datum.Equal(theirs.Default()) && datum.Len() >= theirs.Type().Min() {
			dst = data.AppendValue(dst, c, datum)
		}
	}
	return dst
}

func (d *Dialect) appendValues(dst []byte, values []ovsdb.Value) []byte {
	for _, v := range values {
		if d.column(v.Column) != nil {
			dst = data.AppendValue(dst, v.Column, v.Datum)
		}
	}
	return dst
}

// appendMutations never takes a set through the empty value that its type forbids: a server checks the type after
// each mutation (RFC 7047, section 5.2.4).
func appendMutations(dst []byte, remove, insert ovsdb.Value) []byte {
	t := insert.Column.Type()
	if t.Min() == 0 || t.Max() != ovsdb.Unlimited || t.IsMap() {
		return appendMutation(appendMutation(dst, "delete", remove, false), "insert", insert, t.IsMap())
	}
	remove.Datum = data.Subtract(remove.Datum, insert.Datum)
	return appendMutation(appendMutation(dst, "insert", insert, false), "delete", remove, false)
}

func appendMutation(dst []byte, mutator string, v ovsdb.Value, isMap bool) []byte {
	if v.Datum.Len() == 0 {
		return dst
	}
	dst = rawjson.AppendString(append(rawjson.Comma(dst), '['), v.Column.Name())
	dst = rawjson.AppendString(append(dst, ','), mutator)
	return append(data.AppendDatum(append(dst, ','), v.Datum, isMap), ']')
}

// appendVerify includes _uuid, so that a row must exist even if no column is given.
func (d *Dialect) appendVerify(dst []byte, op data.Operation) []byte {
	dst = append(dst, `,"timeout":0,"until":"==","columns":["_uuid"`...)
	for _, v := range op.Values {
		if d.column(v.Column) != nil {
			dst = rawjson.AppendString(append(dst, ','), v.Column.Name())
		}
	}
	dst = append(data.AppendUUID(append(dst, `],"rows":[{"_uuid":["uuid","`...), op.ID), `"]`...)
	return append(d.appendValues(dst, op.Values), "}]"...)
}

// Outcome returns the error in the result of a transact request, if there is one.
func Outcome(result rawjson.Value) error {
	if result.Kind() != rawjson.Array {
		return fmt.Errorf("the server answered a transaction with %.100s", result)
	}
	for element := range result.Elements() {
		if err := data.ParseError(element); err != nil {
			return err
		}
	}
	return nil
}
