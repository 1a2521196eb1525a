package data

import "slices"

// A Transaction is a list of operations that take effect together or not at
// all. The zero Transaction is empty and ready.
type Transaction struct {
	operations []Operation
	comments   []string
	expectMore bool
}

// A Verb tells what an Operation does.
type Verb uint8

// The verbs, one for each method of Transaction.
const (
	Insert Verb = iota
	Update
	Mutate
	Delete
	Verify
)

// An Operation acts on one row.
type Operation struct {
	Verb   Verb
	Table  *Table
	ID     UUID
	Row    *Row    // of Insert
	Values []Value // of Update and Verify; of Mutate, what to remove and what to insert
}

// Insert adds a row under its own UUID.
func (t *Transaction) Insert(r *Row) {
	t.operations = append(t.operations, Operation{Verb: Insert, Table: r.table, ID: r.id, Row: r})
}

// Update sets columns of a row. It has no effect if the row is gone.
func (t *Transaction) Update(table *Table, id UUID, values ...Value) {
	t.add(Update, table, id, values)
}

// Mutate removes elements from a set or map, then inserts others. For a map,
// remove is a set of keys, and a key that is still there keeps its value. It has
// no effect if the row is gone.
func (t *Transaction) Mutate(c *Column, id UUID, remove, insert Datum) {
	t.add(Mutate, c.table, id, []Value{{c, remove}, {c, insert}})
}

// Delete removes a row, if it is there.
func (t *Transaction) Delete(table *Table, id UUID) { t.add(Delete, table, id, nil) }

// Verify fails the transaction with "timed out" unless the row exists and has these values.
func (t *Transaction) Verify(table *Table, id UUID, values ...Value) {
	t.add(Verify, table, id, values)
}

func (t *Transaction) add(verb Verb, table *Table, id UUID, values []Value) {
	for _, v := range values {
		if v.Column.table != table || v.Column.index < 0 && verb != Verify {
			panic(foreignColumn(v.Column, table))
		}
	}
	t.operations = append(t.operations, Operation{Verb: verb, Table: table, ID: id, Values: slices.Clone(values)})
}

// Comment adds a note for the server's log.
func (t *Transaction) Comment(text string) { t.comments = append(t.comments, text) }

// ExpectMore says that another commit to the same store follows at once. In a
// session that runs ahead of the disk, the two then share one fsync; if the other
// does not come, this one is written two milliseconds late. Elsewhere it has no effect.
func (t *Transaction) ExpectMore() { t.expectMore = true }

// ExpectsMore reports whether ExpectMore was called.
func ExpectsMore(t *Transaction) bool { return t.expectMore }

// Len counts the operations. Comments do not count.
func (t *Transaction) Len() int { return len(t.operations) }

// Operations returns the operations of t, in order.
func Operations(t *Transaction) []Operation { return t.operations }

// Comments returns the comments of t.
func Comments(t *Transaction) []string { return t.comments }
