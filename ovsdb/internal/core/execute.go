package core

import (
	"context"
	"strconv"
	"time"

	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
)

// Limits on one "transact" request.
const (
	MaxOperations = 1 << 20
	// MaxExamined bounds the rows that conditions are tried on, and so how long the writer is held.
	MaxExamined   = 50_000_000
	MaxReplyBytes = 1 << 30
)

// A Caller is the client behind a request.
type Caller struct {
	// Name is for the log.
	Name     string
	ReadOnly bool
	// Locks are what "assert" consults. With nil, none is held.
	Locks Owner
	// Permit, if set, may refuse each write to a row. It gets the database as it
	// was before the transaction, and must not call it.
	Permit Permit
	// Role and Identity let a cluster's leader make the same Permit.
	Role, Identity string
}

// A Permit is the access control of one transaction.
type Permit = func(before *Snapshot, w Write) *data.Error

// A Write is what one operation does to one row.
type Write struct {
	Verb data.Verb
	// Old is nil for Insert, and New for Delete.
	Old, New *data.Row
	// Columns are those that an Update or Mutate names, changed or not.
	Columns []*data.Column
}

// An Outcome is a request that has run.
type Outcome struct {
	// Retry is not nil if a "wait" is blocked. Nothing was done. Execute the
	// request again when Retry is closed or, unless it is negative, after Remaining.
	Retry     <-chan struct{}
	Remaining time.Duration
	// Resolve is not nil in a cluster. It waits, and gives the real Outcome or else
	// data.ErrDisconnected. If Local is set, that is also when the request runs, so
	// the requests before it must be resolved first, and later ones held back.
	Resolve func() (Outcome, error)
	Local   bool

	reply      []byte
	start      int // of the result array in reply
	operations int
	pending    *group
	restsOn    *proposal
	canceled   *data.Error
}

// Wait returns the array of results, appended to the dst of Execute, once all
// that the request wrote or read is durable and queued to watchers. Its error
// means that the database has been closed or converted, and nothing was done.
func (o *Outcome) Wait() ([]byte, *data.Error) {
	if o.canceled != nil {
		return nil, o.canceled
	}
	if o.pending.wait(context.Background()) == nil {
		return o.reply, nil
	}
	// No result may be shown, since any of them may rest on what the disk has lost.
	reply := data.AppendError(append(o.reply[:o.start], '['), ioError(o.pending.journal.disk.Err()))
	return appendNulls(reply, o.operations-1), nil
}

// Size is the length of the reply.
func (o *Outcome) Size() int { return len(o.reply) }

// Ready reports whether Wait would return at once.
func (o *Outcome) Ready() bool { return o.pending == nil || o.pending.isDone() }

// An execution is one attempt at a request.
type execution struct {
	txn
	db       *Database
	caller   *Caller
	waited   time.Duration
	parser   data.Parser
	object   data.Object // the present operation
	symbols  map[string]*symbol
	values   []data.Value
	comments []string
	examined int

	operations int
	results    []result // of the operations that succeeded
	failure    *data.Error
	blocked    bool
	remaining  time.Duration
}

// A symbol is a "uuid-name", which may be used before its insert.
type symbol struct {
	id       data.UUID
	inserted bool
}

type result struct {
	member  string // "uuid", "count", "rows" or none
	id      data.UUID
	count   int
	rows    []*data.Row
	columns []*data.Column
}

// Execute runs a "transact" request (RFC 7047, section 4.1.3) whose params, the
// database's name included, are given. It waits neither for the disk nor for a
// "wait" operation; waited is how long the request has been blocked before.
func (db *Database) Execute(dst []byte, params rawjson.Value, caller *Caller, waited time.Duration) Outcome {
	if db.store.cluster != nil {
		return db.executeInCluster(dst, params, caller, waited)
	}
	return db.execute(dst, params, caller, waited, nil)
}

func (db *Database) execute(dst []byte, params rawjson.Value, caller *Caller, waited time.Duration, p *proposal) Outcome {
	x := &execution{db: db, caller: caller, waited: waited}
	x.parser.Named = func(name []byte) data.UUID { return x.symbol(name).id }
	out := x.run(dst, params, p)
	if out.reply == nil && out.Retry == nil && out.canceled == nil {
		out.reply = x.appendResults(dst) // a large select is encoded without holding the writer
	}
	if out.reply != nil {
		out.reply = x.appendFailure(out.reply)
	}
	out.start, out.operations = len(dst), x.operations
	return out
}

func (x *execution) run(dst []byte, params rawjson.Value, p *proposal) (out Outcome) {
	db := x.db
	db.writer.Lock()
	defer db.writer.Unlock()
	if db.ended != nil {
		return Outcome{canceled: data.Errorf(data.TagCanceled, "%v", db.ended)}
	}
	x.txn = db.begin()
	x.proposal = p
	x.runOperations(params)
	if x.failure == nil && len(x.touched.changes)+len(x.deleted) > 0 {
		if out.reply = x.appendResults(dst); x.failure == nil {
			x.failure = db.commit(&x.txn, false)
		}
	}
	if x.failure != nil {
		x.rollback()
	} else {
		db.logComments(x.caller.Name, x.comments)
	}
	if x.blocked {
		return Outcome{Retry: db.nextChange(), Remaining: x.remaining}
	}
	out.pending = db.pending
	if n := len(db.proposed); n > 0 {
		out.restsOn = db.proposed[n-1]
	}
	return out
}

func (x *execution) runOperations(params rawjson.Value) {
	x.operations = -1 // the database's name comes first
	for op := range params.Elements() {
		switch x.operations++; {
		case x.operations == 0 || x.failure != nil:
		case x.operations > MaxOperations:
			x.failure = data.Errorf(data.TagResources, "a transaction may have at most %d operations", MaxOperations)
		default:
			var r result
			if r, x.failure = x.operate(op); x.failure == nil {
				x.results = append(x.results, r)
			}
		}
	}
}

func (x *execution) symbol(name []byte) *symbol {
	s := x.symbols[string(name)]
	if s == nil {
		if x.symbols == nil {
			x.symbols = map[string]*symbol{}
		}
		s = &symbol{id: data.NewUUID()}
		x.symbols[string(name)] = s
	}
	return s
}

// appendResults opens the array and appends the successes. A select that makes
// the reply too long becomes the failure.
func (x *execution) appendResults(dst []byte) []byte {
	most := MaxReplyBytes
	if x.proposal != nil {
		most = MaxEffectBytes // it travels in the log
	}
	limit := len(dst) + most
	dst = append(dst, '[')
	for i, r := range x.results {
		next := r.append(rawjson.Comma(dst), limit)
		if len(next) > limit {
			x.results = x.results[:i]
			x.failure = data.Errorf(data.TagResources, "the reply would be longer than %d bytes", most)
			break
		}
		dst = next
	}
	return dst
}

func (r result) append(dst []byte, limit int) []byte {
	switch dst = append(dst, '{'); r.member {
	case "uuid":
		dst = data.AppendAtom(rawjson.AppendName(dst, r.member), data.Reference(r.id))
	case "count":
		dst = strconv.AppendInt(rawjson.AppendName(dst, r.member), int64(r.count), 10)
	case "rows":
		dst = append(rawjson.AppendName(dst, r.member), '[')
		for i := 0; i < len(r.rows) && len(dst) <= limit; i++ {
			dst = data.AppendRow(rawjson.Comma(dst), r.rows[i], r.columns)
		}
		dst = append(dst, ']')
	}
	return append(dst, '}')
}

// appendFailure closes the array. A failure of the commit itself is one extra element.
func (x *execution) appendFailure(dst []byte) []byte {
	if x.failure == nil {
		return append(dst, ']')
	}
	return appendNulls(data.AppendError(rawjson.Comma(dst), x.failure), x.operations-len(x.results)-1)
}

func appendNulls(dst []byte, n int) []byte {
	for range n {
		dst = append(dst, ",null"...)
	}
	return append(dst, ']')
}
