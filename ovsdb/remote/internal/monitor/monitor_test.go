package monitor

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

func testTable(t *testing.T) *ovsdb.Table {
	schema, err := ovsdb.ParseSchema([]byte(`{"name":"D","tables":{"T":{"columns":{"a":{"type":"integer"},"b":{"type":"integer"}}}}}`))
	if err != nil {
		t.Fatal(err)
	}
	return schema.Table("T")
}

func newRow(table *ovsdb.Table) ovsdb.Change {
	return ovsdb.Change{New: ovsdb.NewRow(table, ovsdb.NewUUID(), ovsdb.Value{Column: table.Column("a"), Datum: ovsdb.NewSet(ovsdb.Integer(1))})}
}

func TestMonitorsOfTheSameColumnsShareUpdates(t *testing.T) {
	table, cache := testTable(t), new(Cache)
	change := newRow(table)
	write := func(request string) string {
		tables, err := Parse(table.Schema(), rawjson.Value(`{"T":`+request+`}`), true)
		if err != nil {
			t.Fatal(err)
		}
		var o jsonrpc.Output
		NewEncoder(cache, table.Schema(), tables, true).Write(&o, []ovsdb.Change{change})
		return string(o.Bytes)
	}
	first := write(`{"columns":["a","b"]}`)
	if second := write(`{"columns":["b","a"],"where":[["a","==",1]]}`); second != first {
		t.Fatalf("got %s, then %s", first, second)
	}
	for _, s := range cache.shapes {
		cache.put(s, change, []byte("shared"))
	}
	if same, other := write(`{"columns":["a","b"]}`), write(`{"columns":["b"]}`); same != `{"T":{shared}}` || other == same || other == first {
		t.Errorf("the same columns gave %s, and others %s", same, other)
	}
}

func TestCacheIsBounded(t *testing.T) {
	table, cache, text := testTable(t), new(Cache), make([]byte, 1<<20)
	for range 3 * cacheBytes / len(text) {
		cache.put(nil, newRow(table), text)
	}
	held := 0
	for i := range cache.slots {
		if e := cache.slots[i].Load(); e != nil {
			held += len(e.text)
		}
	}
	if held > cacheBytes || held < cacheBytes/2 {
		t.Errorf("the cache holds %d bytes", held)
	}
}

func TestInitialRowsAreEncodedOnceForACrowd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table, rows := testTable(t), make([]ovsdb.Change, 40*pieceRows)
		for i := range rows {
			rows[i] = newRow(table)
		}
		var d dumps
		var s shape
		dump := func() (encoded int) {
			for rest := rows; len(rest) > 0; rest = rest[cutPiece(rest):] {
				piece := rest[:cutPiece(rest)]
				var want []byte
				for _, c := range piece {
					want = fmt.Append(append(want, ','), c.New.UUID())
				}
				got := d.shared(&s, piece, func(dst []byte, c ovsdb.Change) []byte {
					encoded++
					return fmt.Append(dst, c.New.UUID())
				})
				if string(got) != string(want[1:]) {
					t.Fatal("the text is wrong")
				}
			}
			return encoded
		}
		s.users.Store(2)
		if first, second := dump(), dump(); first != len(rows) || second != 0 {
			t.Errorf("encoded %d rows, then %d", first, second)
		}
		rows = append([]ovsdb.Change{newRow(table)}, rows...)
		if n := dump(); n == 0 || n > len(rows)/2 {
			t.Errorf("one more row cost %d", n)
		}
		if time.Sleep(2 * dumpLife); dump() != len(rows) {
			t.Error("the text was kept too long")
		}
	})
}
