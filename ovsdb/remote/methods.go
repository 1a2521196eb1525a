package remote

import (
	"bytes"
	"errors"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
)

// A bareError is sent as a string instead of an object. Clients compare these to the letter.
type bareError string

func (e bareError) Error() string { return string(e) }

const (
	errUnknownMethod  bareError = "unknown method"
	errUnknownMonitor bareError = "unknown monitor"
	errParameters     bareError = "invalid parameters"
	errReadOnlyLock   bareError = "lock and unlock methods not allowed, DB server is read only."
)

// canceled is sent bare too.
var canceled = data.Errorf(data.TagCanceled, "")

var emptyObject = []byte("{}")

// A method sends its own reply, or returns the error to send.
var methods = map[string]func(*session, *request) error{
	"echo":                (*session).echo,
	"list_dbs":            (*session).listDatabases,
	"get_schema":          (*session).getSchema,
	"get_server_id":       (*session).getServerID,
	"set_db_change_aware": (*session).setChangeAware,
	"convert":             (*session).convert,
	"monitor":             (*session).startMonitor,
	"monitor_cond":        (*session).startMonitor,
	"monitor_cond_since":  (*session).startMonitor,
	"monitor_cond_change": (*session).changeMonitor,
	"monitor_cancel":      (*session).cancelMonitor,
	"lock":                (*session).lock,
	"steal":               (*session).lock,
	"unlock":              (*session).lock,
}

func (s *session) serve(r *request) {
	if r.Method == "transact" && r.ID != nil {
		s.transact(r.Message)
		return
	}
	defer r.Release()
	s.settle()
	var err error
	switch method := methods[r.Method]; {
	case r.ID == nil && r.Method == "cancel":
		s.cancelTransaction(r.Params)
	case r.ID == nil: // other notifications mean nothing to a server
	case method == nil:
		err = errUnknownMethod
	default:
		err = method(s, r)
	}
	if err != nil {
		s.send(func(o *jsonrpc.Output) { fail(o, r.ID, err) })
	}
}

func fail(o *jsonrpc.Output, id rawjson.Value, err error) {
	switch refusal, ok := errors.AsType[*ovsdb.Error](err); {
	case !ok:
		o.Fail(id, rawjson.AppendString(nil, err.Error()))
	case refusal.Tag() == data.TagCanceled:
		o.Fail(id, rawjson.AppendString(nil, data.TagCanceled))
	default:
		o.Fail(id, data.AppendError(nil, refusal))
	}
}

func (s *session) reply(r *request, result []byte) error {
	s.send(func(o *jsonrpc.Output) { o.Reply(r.ID, result) })
	return nil
}

// databaseOf finds the database that a request names first.
func (s *session) databaseOf(m *jsonrpc.Message) (*database, error) {
	var name rawjson.Value
	for name = range m.Params.Elements() {
		break
	}
	if name.Kind() != rawjson.String {
		return nil, data.SyntaxErrorf(m.Params, "the params of %s must begin with a database's name", m.Method)
	}
	if db := s.server.database(string(name.Bytes())); db != nil {
		return db, nil
	}
	return nil, data.ErrorIn(m.Params, "unknown database", "%s request specifies unknown database %.100s", m.Method, name.Bytes())
}

func (s *session) echo(r *request) error {
	if r.claim != nil && !r.claim() {
		return nil
	}
	return s.reply(r, r.Params)
}

func (s *session) listDatabases(r *request) error {
	result := []byte("[")
	for _, name := range s.server.Databases() {
		result = rawjson.AppendString(rawjson.Comma(result), name)
	}
	return s.reply(r, append(result, ']'))
}

func (s *session) getSchema(r *request) error {
	db, err := s.databaseOf(r.Message)
	if err != nil {
		return err
	}
	return s.reply(r, db.Schema().JSON())
}

func (s *session) getServerID(r *request) error {
	return s.reply(r, rawjson.AppendString(nil, s.server.id.String()))
}

func (s *session) setChangeAware(r *request) error {
	var value rawjson.Value
	alone := r.Params.Unpack(&value)
	aware, ok := value.Boolean()
	if !alone || !ok {
		return data.SyntaxErrorf(r.Params, "true or false parameter expected")
	}
	s.changeAware = aware
	return s.reply(r, emptyObject)
}

func (s *session) convert(r *request) error {
	db, err := s.databaseOf(r.Message)
	if err != nil {
		return err
	}
	var name, text rawjson.Value
	switch options := s.endpoint.currentOptions(); {
	case options.readOnly || db.Database == s.server.catalog.status:
		return data.Errorf(data.TagNotAllowed, "a read-only connection or database cannot be converted")
	case options.role != "":
		return data.Errorf(data.TagPermission, "role %q may not convert a database", options.role)
	case !r.Params.Unpack(&name, &text):
		return data.SyntaxErrorf(r.Params, "the params of convert are a database's name and a schema")
	}
	schema, err := ovsdb.ParseSchema(text)
	if err != nil {
		return refusalOf(err)
	}
	if !s.server.options.AllowConvert {
		if bytes.Equal(schema.JSON(), db.Schema().JSON()) {
			return s.reply(r, emptyObject)
		}
		return data.Errorf(data.TagNotAllowed, "the schema of %s is part of this program, and is upgraded with it", db.Schema().Name())
	}
	if refusal := s.server.convert(db, schema); refusal != nil {
		return refusal
	}
	return s.reply(r, emptyObject)
}

func refusalOf(err error) *ovsdb.Error {
	if refusal, ok := errors.AsType[*ovsdb.Error](err); ok {
		return refusal
	}
	return data.Errorf(data.TagSyntax, "%v", err)
}
