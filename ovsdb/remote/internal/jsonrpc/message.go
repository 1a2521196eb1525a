// Package jsonrpc is JSON-RPC 1.0 over a byte stream, as RFC 7047 section 4 uses it: objects back to back with no
// delimiter, and echo requests to find dead peers.
package jsonrpc

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"ovngo/ovsdb/internal/rawjson"
)

// A Message is a request, a notification or a reply. A member that is absent or null is nil.
type Message struct {
	Method                    string // empty in a reply
	Params, Result, Error, ID rawjson.Value

	size     int
	reserved int64
	budget   *Budget
}

// Size is the length of the message on the wire.
func (m *Message) Size() int { return m.size }

// Charge holds n more bytes of the budget until Release, for a large reply. It reports whether there was room.
func (m *Message) Charge(n int) bool {
	if n <= freeBuffer {
		return true
	}
	if !m.budget.take(int64(n)) {
		return false
	}
	m.reserved += int64(n)
	return true
}

// Release returns a large message's memory to the budget. Calling it again does nothing.
func (m *Message) Release() {
	m.budget.give(m.reserved)
	m.reserved = 0
}

// Key returns a text that is the same for equal JSON values, however they are spaced or their members ordered.
func Key(value rawjson.Value) string {
	canonical := jsontext.Value(bytes.Clone(value))
	if err := canonical.Canonicalize(jsontext.AllowDuplicateNames(true), jsontext.CanonicalizeRawInts(false)); err != nil {
		return string(value)
	}
	return string(canonical)
}

// parse splits one object into a message that refers to it.
func parse(text []byte) (*Message, error) {
	object, err := rawjson.Parse(text)
	if err != nil {
		return nil, err
	}
	m := &Message{size: len(text)}
	var method rawjson.Value
	for name, value := range object.Members() {
		if value.Kind() == rawjson.Null {
			value = nil
		}
		switch string(name) {
		case "method":
			method = value
		case "params":
			m.Params = value
		case "result":
			m.Result = value
		case "error":
			m.Error = value
		case "id":
			m.ID = value
		default:
			return nil, fmt.Errorf("unexpected member %.40q", name)
		}
	}
	if m.Method = method.Text(); method != nil && m.Method == "" {
		return nil, errors.New(`"method" is not a name`)
	}
	return m, m.check()
}

func (m *Message) check() error {
	switch {
	case m.Method == "" && (m.ID == nil || m.Params != nil || (m.Result == nil) == (m.Error == nil)):
		return errors.New(`a reply needs "id" and one of "result" and "error"`)
	case m.Method == "":
		return nil
	case m.Result != nil || m.Error != nil:
		return errors.New(`a request cannot have "result" or "error"`)
	case m.Params == nil && m.Method == "get_server_id": // ovsdb-server(7) shows it with null params
		m.Params = rawjson.Value("[]")
	case m.Params.Kind() != rawjson.Array:
		return errors.New(`"params" is not an array`)
	}
	return nil
}
