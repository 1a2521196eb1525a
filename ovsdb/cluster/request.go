package cluster

import (
	"strings"
	"time"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/core"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/disk"
)

// An envelope is a request on its way to the leader of one term.
type envelope struct {
	term   uint64
	origin uint64 // the sender's Node.boot; zero for the leader's own upkeep, which is never sent again
	id     uint64 // rises with each request of the origin
	after  uint64 // the id of the request that must run first, or zero
	body   []byte
}

func (e envelope) frame() frame {
	return frame{kind: requestFrame, head: appendNumbers(nil, e.term, e.origin, e.id, e.after), body: e.body}
}

func decodeEnvelope(in *disk.Reader) envelope {
	return envelope{term: in.Number(), origin: in.Number(), id: in.Number(), after: in.Number(), body: in.Rest()}
}

// The kinds of request.
const (
	jsonRequest = iota
	typedRequest
	claimRequest
)

func encodeRequest(db *core.Database, r core.Request) []byte {
	kind := byte(jsonRequest)
	if r.Transaction != nil {
		kind = typedRequest
	}
	body := append(make([]byte, 0, 128+len(r.Params)), kind)
	for _, text := range []string{db.Schema().Name(), r.Caller.Name, r.Caller.Role, r.Caller.Identity, r.Lock} {
		body = disk.AppendBytes(body, text)
	}
	body = appendClaims(appendNumbers(body, uint64(r.Waited)), r.Caller.Locks)
	if r.Transaction == nil {
		return append(body, r.Params...)
	}
	body = disk.AppendBytes(body, strings.Join(data.Comments(r.Transaction), "\n"))
	for _, op := range data.Operations(r.Transaction) {
		body = disk.AppendOperation(body, op)
	}
	return body
}

func notShared(db *core.Database) *ovsdb.Error {
	return data.Errorf(data.TagNotAllowed, "the cluster does not share database %s, so a member cannot change it", db.Schema().Name())
}

func (m *machine) decodeRequest(body []byte) (db *core.Database, r core.Request, refusal *ovsdb.Error) {
	in := disk.NewReader(body)
	kind := in.Number()
	if kind == claimRequest {
		r.Transaction, refusal = placeClaim(m.n.roster().Head(), in)
		return m.n.roster(), r, refusal
	}
	name := in.Text()
	r.Caller = core.Caller{Name: in.Text(), Role: in.Text(), Identity: in.Text()}
	r.Lock, r.Waited = in.Text(), time.Duration(in.Number())
	r.Caller.Locks = m.readClaims(in)
	if db = m.n.database(name); db != nil && kind == typedRequest {
		r.Transaction = new(ovsdb.Transaction)
		if comment := in.Text(); comment != "" {
			r.Transaction.Comment(comment)
		}
		for in.More() {
			in.Operation(db.Schema(), r.Transaction)
		}
	}
	if r.Params = in.Rest(); db == nil || in.Err() != nil {
		refusal = data.Errorf(data.TagOVSDB, "the leader cannot read the request for database %q", name)
	}
	return db, r, refusal
}

func refusalAnswer(refusal *ovsdb.Error) core.Answer {
	return core.Answer{Reply: data.AppendError(nil, refusal)}
}

// A result is an entry of the log. It has the answer as well as the effect, so the
// origin learns the outcome from its own copy of the log, whoever leads by then.
type result struct {
	origin, id uint64
	answer     core.Answer
	database   string
	effect     []byte
}

func (r result) encode() []byte {
	encoded := make([]byte, 0, 48+len(r.answer.Reply)+len(r.database)+len(r.effect))
	encoded = appendFlag(appendNumbers(encoded, r.origin, r.id), r.answer.Blocked)
	encoded = disk.AppendBytes(appendNumbers(encoded, uint64(r.answer.Remaining)), r.answer.Reply)
	return append(disk.AppendBytes(encoded, r.database), r.effect...)
}

func decodeResult(encoded []byte) (result, error) {
	in := disk.NewReader(encoded)
	r := result{
		origin: in.Number(), id: in.Number(),
		answer:   core.Answer{Blocked: in.Number() != 0, Remaining: time.Duration(in.Number()), Reply: in.Bytes()},
		database: in.Text(), effect: in.Rest(),
	}
	return r, in.Err()
}
