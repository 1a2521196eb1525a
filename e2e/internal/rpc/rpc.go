// Package rpc is a synchronous JSON-RPC 1.0 client for OVSDB and appctl
// sockets. It shares no code with the product, and it reads on the caller's
// goroutine so that a timed call includes no hand-over between goroutines.
package rpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"time"
)

// A Conn is a connection for one goroutine at a time.
type Conn struct {
	// Timeout bounds each Call and each Receive.
	Timeout time.Duration
	// Notify, if set, gets the notifications that are read along the way.
	Notify func(method string, params json.RawMessage) error

	socket  net.Conn
	decoder *json.Decoder
}

type message struct {
	Method string          `json:"method"`
	Params json.RawMessage `json:"params"`
	Result json.RawMessage `json:"result"`
	Error  json.RawMessage `json:"error"`
	ID     json.RawMessage `json:"id"`
}

// Dial connects to a unix socket.
func Dial(path string, timeout time.Duration) (*Conn, error) {
	socket, err := net.DialTimeout("unix", path, timeout)
	if err != nil {
		return nil, err
	}
	return &Conn{Timeout: timeout, socket: socket, decoder: json.NewDecoder(socket)}, nil
}

// Close ends the connection.
func (c *Conn) Close() { _ = c.socket.Close() }

// Call sends a request, whose params are a JSON array, and returns its result.
func (c *Conn) Call(method string, params []byte) (json.RawMessage, error) {
	if err := c.socket.SetDeadline(time.Now().Add(c.Timeout)); err != nil {
		return nil, err
	}
	if _, err := fmt.Fprintf(c.socket, `{"id":0,"method":%q,"params":%s}`, method, params); err != nil {
		return nil, fmt.Errorf("%s: %w", method, err)
	}
	for {
		m, err := c.read()
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s: %w", method, err)
		case m.Method != "":
		case len(m.Error) > 0 && string(m.Error) != "null":
			return nil, fmt.Errorf("%s: %s", method, m.Error)
		default:
			return m.Result, nil
		}
	}
}

// Receive reads notifications until done reports true.
func (c *Conn) Receive(done func() bool) error {
	if err := c.socket.SetDeadline(time.Now().Add(c.Timeout)); err != nil {
		return err
	}
	for !done() {
		if _, err := c.read(); err != nil {
			return err
		}
	}
	return nil
}

func (c *Conn) read() (message, error) {
	var m message
	err := c.decoder.Decode(&m)
	switch {
	case err != nil:
	case m.Method == "echo":
		_, err = fmt.Fprintf(c.socket, `{"id":%s,"result":%s,"error":null}`, m.ID, m.Params)
	case m.Method != "" && c.Notify != nil:
		err = c.Notify(m.Method, m.Params)
	}
	return m, err
}

// A Result is the outcome of one OVSDB operation (RFC 7047, 5.2).
type Result struct {
	Error   string          `json:"error"`
	Details string          `json:"details"`
	Rows    json.RawMessage `json:"rows"`
	Count   *int            `json:"count"`
}

// ErrRefused marks a transaction that the server answered with an error.
var ErrRefused = errors.New("transaction refused")

// Transact runs an OVSDB transaction and fails if any operation did.
func (c *Conn) Transact(params []byte) ([]Result, error) {
	reply, err := c.Call("transact", params)
	if err != nil {
		return nil, err
	}
	var results []Result
	if err := json.Unmarshal(reply, &results); err != nil {
		return nil, fmt.Errorf("transact: %w", err)
	}
	for i, result := range results {
		if result.Error != "" {
			return nil, fmt.Errorf("%w: operation %d: %s: %s", ErrRefused, i, result.Error, result.Details)
		}
	}
	return results, nil
}

// Select returns the named columns of all rows of a table, decoded as Row.
func Select[Row any](c *Conn, database, table string, columns ...string) ([]Row, error) {
	names, err := json.Marshal(columns)
	if err != nil {
		return nil, err
	}
	results, err := c.Transact(fmt.Appendf(nil, `[%q,{"op":"select","table":%q,"where":[],"columns":%s}]`, database, table, names))
	if err != nil {
		return nil, err
	}
	if len(results) != 1 {
		return nil, fmt.Errorf("select from %s: %d results for one operation", table, len(results))
	}
	var rows []Row
	return rows, json.Unmarshal(results[0].Rows, &rows)
}
