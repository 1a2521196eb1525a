package vswitch

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ovn-kubernetes/libovsdb/model"
)

// A fakeCache is the library's cache, with the events that it has yet to deliver.
type fakeCache struct {
	rows   map[rowID]model.Model
	events []rowID
	serial int
	reads  int
}

func newFakeCache() *fakeCache {
	c := &fakeCache{rows: map[rowID]model.Model{}}
	c.put(systemTable, &systemRow{UUID: "system"})
	c.put(bridgeTable, &bridgeRow{UUID: DefaultBridge, Name: DefaultBridge})
	c.put(bridgeTable, &bridgeRow{UUID: "br-ex", Name: "br-ex"})
	return c
}

func (c *fakeCache) put(table string, row model.Model) {
	c.rows[rowID{table, uuidOf(row)}] = row
	c.events = append(c.events, rowID{table, uuidOf(row)})
}

func (c *fakeCache) read(table, uuid string) model.Model {
	c.reads++
	return c.rows[rowID{table, uuid}]
}

func (c *fakeCache) editPorts(bridge string, edit func([]string) []string) {
	row := c.rows[rowID{bridgeTable, bridge}].(*bridgeRow).CloneModel().(*bridgeRow)
	row.Ports = edit(row.Ports)
	c.put(bridgeTable, row)
}

func (c *fakeCache) addPort(bridge, name string) string {
	c.serial++
	uuid := fmt.Sprint(name, "/", c.serial)
	c.put(interfaceTable, &interfaceRow{UUID: uuid, Name: name})
	c.put(portTable, &portRow{UUID: uuid, Name: name, Interfaces: []string{uuid}})
	c.editPorts(bridge, func(ports []string) []string { return append(ports, uuid) })
	return uuid
}

func (c *fakeCache) removePort(uuid string) {
	for _, id := range []rowID{{interfaceTable, uuid}, {portTable, uuid}} {
		delete(c.rows, id)
		c.events = append(c.events, id)
	}
	for _, bridge := range []string{DefaultBridge, "br-ex"} {
		c.editPorts(bridge, func(ports []string) []string {
			return slices.DeleteFunc(ports, func(port string) bool { return port == uuid })
		})
	}
}

// deliver refreshes a replica with the first n events.
func (c *fakeCache) deliver(p *replica, n int) Update {
	rows := rowSet{}
	for _, id := range c.events[:n] {
		rows.add(id.table, id.uuid)
	}
	c.events = c.events[n:]
	u, _ := p.refresh(rows, c.read)
	return u
}

func applyTo(state map[string]Interface, changes map[string]*Interface) {
	for name, i := range changes {
		if delete(state, name); i != nil {
			state[name] = *i
		}
	}
}

func TestLateEventsAddUpToAFreshRead(t *testing.T) {
	random, c, p := rand.New(rand.NewPCG(1, 1)), newFakeCache(), newReplica(nil)
	bridges, uuids := []string{DefaultBridge, "br-ex"}, map[string]string{}
	inner, outer := map[string]Interface{}, map[string]Interface{}
	deliver := func(n int) {
		u := c.deliver(p, n)
		applyTo(inner, u.Interfaces)
		applyTo(outer, u.OtherInterfaces)
	}
	deliver(len(c.events))
	for step := range 3000 {
		switch name := fmt.Sprint("p", random.IntN(5)); random.IntN(6) {
		case 0:
			c.put(systemTable, &systemRow{UUID: "system", ExternalIDs: map[string]string{keyBridge: bridges[random.IntN(2)]}})
		case 1:
			c.removePort(uuids[name])
		case 2:
			if c.rows[rowID{interfaceTable, uuids[name]}] != nil {
				c.put(interfaceTable, &interfaceRow{UUID: uuids[name], Name: name, OFPort: &step})
			}
		default:
			c.removePort(uuids[name])
			uuids[name] = c.addPort(bridges[random.IntN(2)], name)
		}
		if deliver(random.IntN(len(c.events) + 1)); step%5 != 0 {
			continue
		}
		deliver(len(c.events))
		c.events = slices.Collect(maps.Keys(c.rows))
		fresh, wantInner, wantOuter := c.deliver(newReplica(nil), len(c.events)), map[string]Interface{}, map[string]Interface{}
		applyTo(wantInner, fresh.Interfaces)
		applyTo(wantOuter, fresh.OtherInterfaces)
		if !maps.Equal(inner, wantInner) || !maps.Equal(outer, wantOuter) {
			t.Fatalf("step %d: got %v and %v, want %v and %v", step, inner, outer, wantInner, wantOuter)
		}
	}
}

func TestAReplacedPortIsNeverMissing(t *testing.T) {
	c, p := newFakeCache(), newReplica(nil)
	old := c.addPort(DefaultBridge, "tap")
	c.deliver(p, len(c.events))
	c.removePort(old)
	replacement := c.addPort(DefaultBridge, "tap")
	if i := c.deliver(p, 1).Interfaces["tap"]; i == nil || i.UUID != replacement {
		t.Fatalf("the first event of the commit gave %+v", i)
	}
}

func TestAChangeReadsOnlyItsOwnRows(t *testing.T) {
	reads := func(ports int) int {
		c, p := newFakeCache(), newReplica(nil)
		for n := range ports {
			c.addPort(DefaultBridge, fmt.Sprint("p", n))
		}
		c.deliver(p, len(c.events))
		c.reads = 0
		uuid := c.addPort(DefaultBridge, "new")
		c.deliver(p, len(c.events))
		c.removePort(uuid)
		c.deliver(p, len(c.events))
		return c.reads
	}
	if few, many := reads(2), reads(1000); few != many {
		t.Fatalf("a port costs %d reads among 2, but %d among 1,000", few, many)
	}
}
