package ovsdb

import (
	"context"

	"ovngo/ovsdb/internal/data"
)

// A Source is a database to follow, in this process or over a socket.
type Source interface {
	// Open starts a session. It never blocks.
	Open(Subscription) Session
}

// A Subscription says what a session follows.
type Subscription struct {
	// Name is for logs and comments.
	Name   string
	Tables []TableSubscription
	// Lock, if set, is requested, and every transaction asserts it.
	Lock string
	// Ahead makes an in-process session see commits, and return from Transact,
	// once they are applied and before they are durable. That is safe for a
	// session whose only effects are commits to the same store, since all its
	// databases share one ordered log. A remote source, or a cluster, ignores it.
	Ahead bool
}

// A TableSubscription selects the rows and columns of one table.
type TableSubscription struct {
	Table *Table
	// Columns is nil for all. A source may deliver more, but need not report
	// changes to the others.
	Columns []*Column
	// Where is ORed. Nil selects all rows; empty but not nil selects none.
	Where []Condition
}

// An Update is what happened since the last Take.
type Update struct {
	// Changes has at most one entry a row: whole commits, merged. Old is what was last delivered.
	Changes []Change
	// Synced is true when the source is connected and the view is complete under all conditions set so far.
	Synced bool
	// Locked is true while the subscription's lock is held.
	Locked bool
}

// A Session follows a database and writes to it. Its methods may be called from any goroutine.
type Session interface {
	// Ready has capacity 1 and is signalled whenever Take may have something new.
	Ready() <-chan struct{}
	// Take never blocks. The first Synced update has every row as new. After a
	// reconnection only differences come.
	Take() Update
	// SetConditions replaces the Where of a subscribed table. It never blocks;
	// Synced is false until the new view is delivered.
	SetConditions(t *Table, where []Condition)
	// Transact commits t. On success its changes are already in the next Take. A
	// refusal by the database is an *Error.
	Transact(ctx context.Context, t *Transaction) error
	// Close ends the session and gives up its lock.
	Close()
}

type (
	// A Change is a row before and after. Old is nil if the row appeared, and New if it is gone.
	Change = data.Change

	// A Transaction is a list of operations that take effect together or not at
	// all: Insert, Update, Mutate, Delete, Verify and Comment. The zero Transaction
	// is empty and ready.
	Transaction = data.Transaction

	// An Error is a database's refusal, always used as *Error. Tag is the error
	// string of RFC 7047, and Details explains it.
	Error = data.Error

	// A Condition selects rows by one column. Conditions on at most one element
	// are == when they mean the same.
	Condition = data.Condition
)

var (
	// ErrDisconnected is returned by a session whose server is away, or whose
	// member is cut off from its cluster. A transaction that was already sent may
	// or may not have been committed.
	ErrDisconnected = data.ErrDisconnected

	// ErrClosed is returned after a session or store has been closed.
	ErrClosed = data.ErrClosed
)

// Equals selects the rows in which c is d.
func Equals(c *Column, d Datum) Condition { return data.NewCondition(c, data.Equal, d) }

// NotEquals selects the rows in which c is not d.
func NotEquals(c *Column, d Datum) Condition { return data.NewCondition(c, data.NotEqual, d) }

// Includes selects the rows in which c has every element of d.
func Includes(c *Column, d Datum) Condition { return data.NewCondition(c, data.Includes, d) }

// Excludes selects the rows in which c has no element of d.
func Excludes(c *Column, d Datum) Condition { return data.NewCondition(c, data.Excludes, d) }

// IsRow selects one row.
func IsRow(id UUID) Condition { return data.NewCondition(nil, data.Equal, data.Single(Reference(id))) }
