package vswitch

import (
	"maps"
	"strconv"
	"sync"
	"time"

	"github.com/ovn-kubernetes/libovsdb/ovsdb"
)

// A transaction gathers the operations of several edits.
type transaction struct {
	bridge     Bridge
	now        time.Time
	names      func() map[string]bool // of interfaces, to which edits add
	bridgeIDs  map[string]string      // written in one operation, since the map can be large
	operations []ovsdb.Operation
}

func newTransaction(bridge Bridge, now time.Time, names func() map[string]bool) *transaction {
	return &transaction{bridge: bridge, now: now, names: sync.OnceValue(names), bridgeIDs: map[string]string{}}
}

func (t *transaction) build(edits []Edit) []ovsdb.Operation {
	for _, edit := range edits {
		edit.addTo(t)
	}
	if len(t.bridgeIDs) > 0 {
		t.mutate(bridgeTable, row(t.bridge.UUID), replace("external_ids", t.bridgeIDs)...)
	}
	return t.operations
}

func (t *transaction) timestamp() string { return strconv.FormatInt(t.now.UnixMilli(), 10) }

func (t *transaction) insert(table string, columns ovsdb.Row) ovsdb.UUID {
	name := "row" + strconv.Itoa(len(t.operations))
	t.operations = append(t.operations, ovsdb.Operation{Op: ovsdb.OperationInsert, Table: table, Row: columns, UUIDName: name})
	return ovsdb.UUID{GoUUID: name}
}

// insertPort inserts a port with one interface of the same name.
func (t *transaction) insertPort(name string, externalIDs map[string]string, iface ovsdb.Row) ovsdb.UUID {
	iface["name"] = name
	return t.insert(portTable, ovsdb.Row{"name": name, "external_ids": pairs(externalIDs), "interfaces": t.insert(interfaceTable, iface)})
}

func (t *transaction) update(table string, where []ovsdb.Condition, columns ovsdb.Row) {
	t.operations = append(t.operations, ovsdb.Operation{Op: ovsdb.OperationUpdate, Table: table, Where: where, Row: columns})
}

func (t *transaction) mutate(table string, where []ovsdb.Condition, mutations ...ovsdb.Mutation) {
	t.operations = append(t.operations, ovsdb.Operation{Op: ovsdb.OperationMutate, Table: table, Where: where, Mutations: mutations})
}

func (t *transaction) delete(table, uuid string) {
	t.operations = append(t.operations, ovsdb.Operation{Op: ovsdb.OperationDelete, Table: table, Where: row(uuid)})
}

const noUUID = "00000000-0000-0000-0000-000000000000"

// everyRow stands in for an empty list of conditions, which the library would leave out.
var everyRow = []ovsdb.Condition{ovsdb.NewCondition("_uuid", ovsdb.ConditionNotEqual, ovsdb.UUID{GoUUID: noUUID})}

// row selects one row, or none if id is empty.
func row(id string) []ovsdb.Condition {
	if id == "" {
		id = noUUID
	}
	return []ovsdb.Condition{ovsdb.NewCondition("_uuid", ovsdb.ConditionEqual, ovsdb.UUID{GoUUID: id})}
}

type operand interface {
	ovsdb.UUID | ovsdb.OvsSet | ovsdb.OvsMap
}

func insert[T operand](column string, value T) ovsdb.Mutation {
	return ovsdb.Mutation{Column: column, Mutator: ovsdb.MutateOperationInsert, Value: value}
}

func remove[T operand](column string, value T) ovsdb.Mutation {
	return ovsdb.Mutation{Column: column, Mutator: ovsdb.MutateOperationDelete, Value: value}
}

// replace sets keys of a map and leaves the others alone. An empty value removes its key.
func replace(column string, values map[string]string) []ovsdb.Mutation {
	var keys ovsdb.OvsSet
	for key := range values {
		keys.GoSet = append(keys.GoSet, key)
	}
	return []ovsdb.Mutation{remove(column, keys), insert(column, pairs(withoutEmpty(values)))}
}

func withoutEmpty(values map[string]string) map[string]string {
	kept := maps.Clone(values)
	maps.DeleteFunc(kept, func(_, value string) bool { return value == "" })
	return kept
}

func pairs(values map[string]string) ovsdb.OvsMap {
	m := ovsdb.OvsMap{GoMap: make(map[any]any, len(values))}
	for key, value := range values {
		m.GoMap[key] = value
	}
	return m
}
