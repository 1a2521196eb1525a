package main

import (
	"encoding/json"
	"fmt"
	"time"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

const (
	northbound = "OVN_Northbound"
	southbound = "OVN_Southbound"
)

// A stage is the column of NB_Global that says how far a change has come.
type stage string

const (
	inSB     stage = "sb_cfg"
	inSwitch stage = "hv_cfg"
)

// A client plays the cloud management system. A timed change is one write and
// the reads that follow on the same goroutine; nothing polls.
type client struct {
	nb, sb *rpc.Conn
	// cfg holds NB_Global's sequence numbers, and arrived when each last changed.
	cfg     map[stage]int
	arrived map[stage]time.Time
}

type globalUpdate struct {
	Rows map[string]struct{ New map[stage]int } `json:"NB_Global"`
}

func connect(central *bed.Host) (c *client, err error) {
	c = &client{cfg: map[stage]int{}, arrived: map[stage]time.Time{}}
	if c.nb, err = rpc.Dial(central.Socket(bed.NBSocket), bed.Patience); err != nil {
		return nil, err
	}
	if c.sb, err = rpc.Dial(central.Socket(bed.SBSocket), bed.Patience); err != nil {
		return nil, err
	}
	c.nb.Notify = func(_ string, params json.RawMessage) error {
		now := time.Now()
		var idAndUpdate [2]globalUpdate // the monitor's id is null
		err := json.Unmarshal(params, &idAndUpdate)
		c.note(idAndUpdate[1], now)
		return err
	}
	reply, err := c.nb.Call("monitor", params(northbound, "null", `{"NB_Global":{"columns":["nb_cfg","sb_cfg","hv_cfg"]}}`))
	if err != nil {
		return nil, err
	}
	var initial globalUpdate
	err = json.Unmarshal(reply, &initial)
	c.note(initial, time.Now())
	return c, err
}

func (c *client) note(update globalUpdate, now time.Time) {
	for _, r := range update.Rows {
		for column, n := range r.New {
			if c.cfg[column] != n {
				c.cfg[column], c.arrived[column] = n, now
			}
		}
	}
}

func (c *client) close() {
	c.nb.Close()
	c.sb.Close()
}

// commit raises nb_cfg along with the operations, and returns the time from
// sending them until the stage follows.
func (c *client) commit(until stage, operations ...value) (time.Duration, error) {
	want := c.cfg["nb_cfg"] + 1
	raise := value(fmt.Sprintf(`{"op":"update","table":"NB_Global","where":[],"row":{"nb_cfg":%d}}`, want))
	request := params(northbound, append([]value{raise}, operations...)...)
	start := time.Now()
	if _, err := c.nb.Transact(request); err != nil {
		return 0, err
	}
	if err := c.nb.Receive(func() bool { return c.cfg[until] >= want }); err != nil {
		return 0, fmt.Errorf("waiting for %s to reach %d: %w", until, want, err)
	}
	return c.arrived[until].Sub(start), nil
}

// count counts the rows of an SB table that meet a condition, which may be empty.
func (c *client) count(table string, condition value) (int, error) {
	results, err := c.sb.Transact(params(southbound, value(fmt.Sprintf(`{"op":"select","table":%q,"where":[%s],"columns":["_uuid"]}`, table, condition))))
	if err != nil {
		return 0, err
	}
	var rows []struct{}
	err = json.Unmarshal(results[0].Rows, &rows)
	return len(rows), err
}

// awaitUp returns when NB shows all the ports up.
func (c *client) awaitUp(ports []string) error {
	var waits []value
	for _, port := range ports {
		const wait = `{"op":"wait","table":"Logical_Switch_Port","where":[["_uuid","==",%s]],"columns":["up"],"until":"==","rows":[{"up":true}]}`
		waits = append(waits, value(fmt.Sprintf(wait, ref(port))))
	}
	_, err := c.nb.Transact(params(northbound, waits...))
	return err
}
