package main

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"
)

// A value is an OVSDB value in JSON (RFC 7047, 5.1).
type value string

// A row is the columns to write.
type row map[string]value

func text(s string) value       { return value(strconv.Quote(s)) }
func number(n int) value        { return value(strconv.Itoa(n)) }
func ref(name string) value     { return value(`["uuid","` + uuidOf(name) + `"]`) }
func set(values ...value) value { return value(`["set",[` + join(values) + `]]`) }

// pairs makes a map from alternating keys and values.
func pairs(words ...string) value {
	var list []value
	for i := 0; i < len(words); i += 2 {
		list = append(list, "["+text(words[i])+","+text(words[i+1])+"]")
	}
	return value(`["map",[` + join(list) + `]]`)
}

func join(values []value) string {
	var joined strings.Builder
	for i, v := range values {
		if i > 0 {
			joined.WriteByte(',')
		}
		joined.WriteString(string(v))
	}
	return joined.String()
}

// uuidOf gives each row a UUID that follows from its name, so that both sides
// get the same bytes and no transaction needs a reply to an earlier one.
func uuidOf(name string) string {
	h := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%x-%x-%x-%x-%x", h[:4], h[4:6], h[6:8], h[8:10], h[10:16])
}

// A transaction on NB also knows how to take back its additions.
type transaction struct{ operations, undo []value }

func (t *transaction) insert(table, name string, r row) {
	var columns []value
	for column, v := range r {
		columns = append(columns, text(column)+":"+v)
	}
	t.operations = append(t.operations, value(fmt.Sprintf(`{"op":"insert","table":%q,"uuid":%q,"row":{%s}}`, table, uuidOf(name), join(columns))))
}

// root inserts a row that no other row holds.
func (t *transaction) root(table, name string, r row) {
	r["name"] = text(name)
	t.insert(table, name, r)
	t.undo = append(t.undo, value(fmt.Sprintf(`{"op":"delete","table":%q,"where":[["_uuid","==",%s]]}`, table, ref(name))))
}

// add puts a member in a set column of the row called owner.
func (t *transaction) add(table, owner, column string, member value) {
	const mutate = `{"op":"mutate","table":%q,"where":[["_uuid","==",%s]],"mutations":[[%q,%q,%s]]}`
	t.operations = append(t.operations, value(fmt.Sprintf(mutate, table, ref(owner), column, "insert", set(member))))
	t.undo = append(t.undo, value(fmt.Sprintf(mutate, table, ref(owner), column, "delete", set(member))))
}

// replace changes a column of the row called owner from one value to another.
func (t *transaction) replace(table, owner, column string, from, to value) {
	const update = `{"op":"update","table":%q,"where":[["_uuid","==",%s]],"row":{%q:%s}}`
	t.operations = append(t.operations, value(fmt.Sprintf(update, table, ref(owner), column, to)))
	t.undo = append(t.undo, value(fmt.Sprintf(update, table, ref(owner), column, from)))
}

// params is the body of a transact request.
func params(database string, operations ...value) []byte {
	return fmt.Appendf(nil, "[%q,%s]", database, join(operations))
}
