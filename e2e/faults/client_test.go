package faults

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

// A register is a row of Mirror, for its integer column. A write reads it, counts itself in
// "index", signs "sink", and leaves its tag in "external_ids", which at the end shows if it ran.
const (
	plainRegisters  = 2
	guardedRegister = plainRegisters // written only under the lock
)

func registerOperation(op string, register int, rest string) string {
	return fmt.Sprintf(`{"op":%q,"table":"Mirror","where":[["name","==","r%d"]],%s}`, op, register, rest)
}

func readOperation(register int) string {
	return registerOperation("select", register, `"columns":["index","sink"]`)
}

func transact(conn *rpc.Conn, operations ...string) ([]rpc.Result, error) {
	return conn.Transact([]byte(`["OVN_Northbound",` + strings.Join(operations, ",") + "]"))
}

// A client uses one member, through whichever process runs there.
type client struct {
	name    string
	member  *member
	history *history
	random  *rand.Rand
	guarded bool

	conn *rpc.Conn
	sent int
	// tenure counts what the client has been told of the lock.
	tenure int
	held   bool
}

func (m *member) dial() (*rpc.Conn, error) { return rpc.Dial(m.Socket(bed.NBSocket), bed.Patience) }

func (c *client) run(ctx context.Context) {
	for ctx.Err() == nil {
		var err error
		if c.conn, err = c.member.dial(); err == nil {
			c.session(ctx)
			c.conn.Close()
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func (c *client) session(ctx context.Context) {
	c.conn.Notify = func(method string, _ json.RawMessage) error {
		c.tenure, c.held = c.tenure+1, method == "locked"
		return nil
	}
	for ok := !c.guarded || c.lock(); ok && ctx.Err() == nil; {
		time.Sleep(time.Duration(c.random.IntN(60)) * time.Millisecond)
		switch register, choice := c.random.IntN(plainRegisters), c.random.IntN(20); {
		case c.guarded && c.held && choice == 0:
			_, err := c.conn.Call("unlock", []byte(`["guard"]`))
			ok = err == nil && c.lock()
		case c.guarded: // also without the lock, which must be refused
			ok = c.write(guardedRegister)
		case choice < 10:
			ok = c.write(register)
		case choice < 17:
			ok = c.read(register)
		default:
			ok = c.monitor(register)
		}
	}
}

func (c *client) lock() bool {
	reply, err := c.conn.Call("lock", []byte(`["guard"]`))
	c.tenure, c.held = c.tenure+1, string(reply) == `{"locked":true}`
	return err == nil
}

func (c *client) begin(register int) operation {
	return operation{client: c.name, member: c.member, register: register, call: c.history.now()}
}

func (c *client) finish(op operation, results []rpc.Result) bool {
	var rows []state
	if err := json.Unmarshal(results[0].Rows, &rows); err != nil || len(rows) != 1 {
		c.history.complain(fmt.Errorf("%s got the rows %s", c.name, results[0].Rows))
		return false
	}
	op.saw, op.answered = rows[0], true
	c.history.add(op)
	return true
}

func (c *client) read(register int) bool {
	op := c.begin(register)
	results, err := transact(c.conn, readOperation(register))
	return err == nil && c.finish(op, results)
}

// monitor reads as a new ovn-nbctl does.
func (c *client) monitor(register int) bool {
	op := c.begin(register)
	reply, err := c.conn.Call("monitor_cond", fmt.Appendf(nil, `["OVN_Northbound",0,{"Mirror":[{"columns":["index","sink"],"where":[["name","==","r%d"]]}]}]`, register))
	if err != nil {
		return false
	}
	var tables map[string]map[string]struct{ Initial state }
	if err := json.Unmarshal(reply, &tables); err != nil || len(tables["Mirror"]) != 1 {
		c.history.complain(fmt.Errorf("%s got the initial rows %s", c.name, reply))
	}
	for _, row := range tables["Mirror"] {
		op.saw, op.answered = row.Initial, true
		c.history.add(op)
	}
	_, err = c.conn.Call("monitor_cancel", []byte("[0]"))
	return err == nil
}

func (c *client) write(register int) bool {
	c.sent++
	op, tenure, held := c.begin(register), c.tenure, c.held
	op.tag = fmt.Sprint(c.name, ".", c.sent)
	operations := []string{
		readOperation(register),
		registerOperation("mutate", register, fmt.Sprintf(`"mutations":[["index","+=",1],["external_ids","insert",["map",[[%q,""]]]]]`, op.tag)),
		registerOperation("update", register, fmt.Sprintf(`"row":{"sink":%q}`, op.tag)),
	}
	if c.guarded {
		operations = append(operations, `{"op":"assert","lock":"guard"}`)
	}
	results, err := transact(c.conn, operations...)
	switch {
	case errors.Is(err, rpc.ErrRefused):
		// It is left out of the history, so if it ran after all, its tag gives that away.
		if !c.guarded || !strings.Contains(err.Error(), "not owner") {
			c.history.complain(fmt.Errorf("write %s: %w", op.tag, err))
		}
		return true
	case err != nil:
		c.history.add(op)
		return false
	case held && tenure == c.tenure:
		op.tenure = fmt.Sprint(c.name, "#", tenure)
	}
	return c.finish(op, results)
}
