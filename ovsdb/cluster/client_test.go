package cluster

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"strings"
	"testing/synctest"
	"time"

	"ovngo/ovsdb/remote"
)

// A client speaks bare JSON-RPC to one member.
type client struct {
	bed      *bed
	conn     net.Conn
	messages chan message // closed with the connection
}

type message struct {
	ID, Params, Result, Error json.RawMessage
	Method                    string
}

func (m message) String() string {
	if m.Method != "" {
		return m.Method + " " + string(m.Params)
	} else if len(m.Error) > 0 && string(m.Error) != "null" {
		return fmt.Sprintf("error %s %s", m.ID, m.Error)
	}
	return fmt.Sprintf("reply %s %s", m.ID, m.Result)
}

func (m *member) client() *client { return m.clientAs(remote.Peer{}) }

func (m *member) clientAs(peer remote.Peer) *client {
	near, far := net.Pipe()
	c := &client{bed: m.bed, conn: near, messages: make(chan message, 1024)}
	go m.server.Serve(context.Background(), far, peer)
	go func() {
		defer close(c.messages)
		for decoder := json.NewDecoder(near); ; {
			var m message
			if decoder.Decode(&m) != nil {
				return
			} else if m.Method == "echo" {
				go fmt.Fprint(near, `{"id":"echo","result":[],"error":null}`)
			} else {
				c.messages <- m
			}
		}
	}()
	return c
}

func (c *client) send(id, method, params string) *client {
	// If the connection is closed, the next read shows it.
	fmt.Fprintf(c.conn, `{"id":%s,"method":%q,"params":[%s]}`, id, method, params)
	return c
}

func (c *client) transact(operations ...string) *client {
	return c.send("0", "transact", `"Shop",`+strings.Join(operations, ","))
}

func (c *client) lock(method string) *client { return c.send("0", method, `"till"`) }

func (c *client) next() (m message, open bool) {
	c.bed.Helper()
	select {
	case m, open = <-c.messages:
	case <-time.After(patience):
		c.bed.Fatal("a client got nothing")
	}
	return m, open
}

// expect wants the next message to have all these parts.
func (c *client) expect(parts ...string) message {
	c.bed.Helper()
	m, open := c.next()
	if !open {
		c.bed.Fatalf("the connection was closed, instead of %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(m.String(), part) {
			c.bed.Fatalf("got %s, want %s", m, part)
		}
	}
	return m
}

func (c *client) commit(operations ...string) {
	c.bed.Helper()
	if m := c.transact(operations...).expect("reply 0"); strings.Contains(m.String(), `"error"`) {
		c.bed.Fatalf("%s: got %s", operations, m)
	}
}

func (c *client) expectClosed() {
	c.bed.Helper()
	if m, open := c.next(); open {
		c.bed.Fatalf("got %s, want the connection closed", m)
	}
}

// expectNothing is for when the cluster has done all that it can without time passing.
func (c *client) expectNothing() {
	c.bed.Helper()
	synctest.Wait()
	select {
	case m, open := <-c.messages:
		c.bed.Fatalf("got %s (open: %t), want nothing", m, open)
	default:
	}
}

const (
	assertTill = `{"op":"assert","lock":"till"}`
	watchItems = `"Shop","m",{"Item":[{"columns":["name","price"]}]}`
	noID       = `,"00000000-0000-0000-0000-000000000000"`
)

func insertItem(name string) string {
	return fmt.Sprintf(`{"op":"insert","table":"Item","row":{"name":%q}}`, name)
}

func deleteItem(name string) string {
	return fmt.Sprintf(`{"op":"delete","table":"Item","where":[["name","==",%q]]}`, name)
}

func raisePrice(name string) string {
	return fmt.Sprintf(`{"op":"mutate","table":"Item","where":[["name","==",%q]],"mutations":[["price","+=",1]]}`, name)
}

func selectItem(name, column string) string {
	return fmt.Sprintf(`{"op":"select","table":"Item","where":[["name","==",%q]],"columns":[%q]}`, name, column)
}

func waitForItem(name, more string) string {
	return fmt.Sprintf(`{"op":"wait","table":"Item","where":[["name","==",%q]],"columns":["name"],"until":"!=","rows":[]%s}`, name, more)
}
