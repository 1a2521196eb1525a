package remote

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/internal/data"
	"ovngo/ovsdb/internal/rawjson"
	"ovngo/ovsdb/remote/internal/jsonrpc"
	"ovngo/ovsdb/remote/internal/stream"
)

// Fetch returns a database's schema and all its rows as of one commit, from the first of a comma-separated list of
// remotes that can give them. Unlike a Client, it needs no schema, and tries each server only once.
func Fetch(ctx context.Context, remotes, database string, options ClientOptions) (ovsdb.Contents, error) {
	c := &Client{options: options, log: loggerOrDiscard(options.Logger)}
	if strings.Trim(remotes, ", ") == "" {
		return ovsdb.Contents{}, fmt.Errorf("no remote is given for database %s", database)
	}
	var errs []error
	for text := range strings.SplitSeq(remotes, ",") {
		target, err := c.parseTarget(strings.TrimSpace(text))
		if err != nil {
			return ovsdb.Contents{}, err
		}
		contents, err := c.fetch(ctx, target, database)
		if err == nil {
			return contents, nil
		}
		errs = append(errs, fmt.Errorf("%s: %w", target, err))
	}
	return ovsdb.Contents{}, errors.Join(errs...)
}

func (c *Client) fetch(ctx context.Context, target stream.Target, database string) (contents ovsdb.Contents, err error) {
	socket, err := c.dial(ctx, target)
	if err != nil {
		return contents, err
	}
	conn := jsonrpc.NewConn(ctx, socket, maxServerMessage, nil)
	defer conn.Close(nil)
	conn.SetProbe(probeInterval(c.options.Probe, target.Unix))
	// A server drops this connection if the schema is converted, so the rows cannot be of another.
	if contents.Schema, err = c.fetchSchema(conn, database); err != nil {
		return contents, err
	}
	params := append(rawjson.AppendString([]byte("["), database), ",0,{"...)
	for _, t := range contents.Schema.Tables() {
		params = append(data.AppendColumnNames(append(rawjson.AppendName(params, t.Name()), `[{"columns":`...), t.Columns()), "}]"...)
	}
	tables, err := ask(conn, "monitor_cond", append(params, "}]"...))
	if err == nil {
		contents.Rows, err = initialRows(contents.Schema, tables)
	}
	return contents, err
}

func (c *Client) fetchSchema(conn *jsonrpc.Conn, database string) (*ovsdb.Schema, error) {
	results, err := ask(conn, "transact", []byte(`["_Server",{"op":"select","table":"Database","where":[]}]`))
	if err != nil {
		return nil, err
	}
	var result rawjson.Value
	var names []string
	results.Unpack(&result)
	for _, rows := range result.Members() {
		for row := range rows.Elements() {
			status, err := (&data.Parser{Lenient: true}).Row(serverSchema().Table("Database"), ovsdb.UUID{}, row)
			switch {
			case err != nil:
				return nil, fmt.Errorf("reading _Server: %w", err)
			case textIn(status, "name") != database:
				names = append(names, textIn(status, "name"))
			case !flagIn(status, "connected") || textIn(status, "schema") == "":
				return nil, errors.New("the server is cut off from its cluster")
			case c.options.LeaderOnly && !flagIn(status, "leader"):
				return nil, errNotLeader
			default:
				return ovsdb.ParseSchema([]byte(textIn(status, "schema")))
			}
		}
	}
	return nil, fmt.Errorf("the server has no database %s, only %s", database, strings.Join(names, ", "))
}

// ask sends a request on a connection that has no other, and waits for the result.
func ask(conn *jsonrpc.Conn, method string, params []byte) (rawjson.Value, error) {
	conn.Send(func(o *jsonrpc.Output) { o.Request(method, []byte("0"), params) })
	for {
		m, err := conn.Read()
		switch {
		case err != nil:
			conn.Close(err)
			return nil, fmt.Errorf("the connection ended: %w", context.Cause(conn.Context()))
		case m.Method == "echo" && m.ID != nil:
			conn.Send(func(o *jsonrpc.Output) { o.Reply(m.ID, m.Params) })
		case m.Method != "" || m.ID.Kind() != rawjson.Number: // the answer to a probe has a string
		case m.Error != nil:
			return nil, fmt.Errorf("the server answered %s with %.200s", method, m.Error)
		default:
			return m.Result, nil
		}
	}
}

func initialRows(schema *ovsdb.Schema, tables rawjson.Value) (all []*ovsdb.Row, err error) {
	var parser data.Parser
	for name, rows := range tables.Members() {
		t := schema.Table(string(name))
		for key, update := range rows.Members() {
			id, ok := data.ParseUUIDBytes(key)
			if t == nil || !ok {
				return nil, fmt.Errorf("the server sent an unknown table or malformed UUID: %.100q, %.100q", name, key)
			}
			for _, columns := range update.Members() {
				row, err := parser.Row(t, id, columns)
				if err != nil {
					return nil, fmt.Errorf("%s row %s from the server: %w", t, id, err)
				}
				all = append(all, row)
			}
		}
	}
	return all, nil
}
