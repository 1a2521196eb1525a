package reconcile

import (
	"crypto/sha256"
	"encoding/binary"

	"ovngo/internal/engine"
	"ovngo/ovsdb"
)

// Key is a row's natural key: what makes it the same row whatever its UUID.
// Either part may be left out.
type Key struct {
	Scope ovsdb.UUID
	Name  string
}

// Pairing gives each natural key of an owned table its row.
type Pairing[R ovsdb.RowID] struct{ rows engine.Memo[Key, R] }

// Pair declares how to read the natural key from a stored row of t. A stored
// row keeps its UUID, and with it the columns that others own. Of rows with the
// same key one stays.
func Pair[R ovsdb.RowID](t Table[R], keyOf func(*engine.Run, R) Key) Pairing[R] {
	p := t.plan.program
	all := engine.Rows(p, ovsdb.TableOf[R]{Table: t.of})
	stored := engine.NewIndex[Key, ovsdb.UUID](p, "stored "+t.of.Name())
	all.Each(func(r *engine.Run, row R) { stored.Add(r, keyOf(r, row), ovsdb.UUID(row)) })
	return Pairing[R]{engine.NewMemo(p, func(r *engine.Run, k Key) R {
		if id, count := stored.Least(r, k, ovsdb.UUID.Compare); count > 0 {
			return R(id)
		}
		id := Derive(k.Scope, t.of.Name(), k.Name)
		for all.Has(r, R(id)) { // a row whose key was spoilt
			id = Derive(id)
		}
		return R(id)
	})}
}

// Row returns the stored row that has the key, or else the UUID to give a new one.
func (p Pairing[R]) Row(r *engine.Run, k Key) R { return p.rows.Get(r, k) }

// Derive makes a UUID that depends on its arguments alone (RFC 9562, version 8).
// A row that is nothing but its content needs no Pairing if its UUID is
// derived from that content.
func Derive(scope ovsdb.UUID, parts ...string) ovsdb.UUID {
	text := append(make([]byte, 0, 512), scope[:]...)
	for _, part := range parts {
		text = append(binary.AppendUvarint(text, uint64(len(part))), part...)
	}
	sum := sha256.Sum256(text)
	id := ovsdb.UUID(sum[:16])
	id[6], id[8] = id[6]&0x0f|0x80, id[8]&0x3f|0x80
	return id
}
