package openflow

import (
	"cmp"
	"fmt"
)

// MaxTable is the last table that can hold flows. Open vSwitch keeps table 254 for itself.
const MaxTable = 253

// A Flow is an entry of a flow table.
type Flow struct {
	Table    uint8
	Priority uint16
	Cookie   uint64
	Match    Match
	Actions  Actions
}

// A FlowKey identifies a flow: a switch holds at most one flow for each.
type FlowKey struct {
	Table    uint8
	Priority uint16
	Match    Match
}

// Key returns the identity of f.
func (f Flow) Key() FlowKey { return FlowKey{f.Table, f.Priority, f.Match} }

// Err reports a fault that shows without asking a switch: a bad table, a mask on a field that takes none, or
// [Actions.Err].
func (f Flow) Err() error {
	if f.Table > MaxTable {
		return fmt.Errorf("table %d is beyond the last table, %d", f.Table, MaxTable)
	}
	return cmp.Or(f.Match.check(), f.Actions.Err())
}

// String returns f in the manner of ovs-ofctl.
func (f Flow) String() string {
	return fmt.Sprintf("cookie=%v,%v actions=%v", Uint(f.Cookie), f.Key(), f.Actions)
}

// String returns k in the manner of ovs-ofctl.
func (k FlowKey) String() string {
	s := fmt.Sprintf("table=%d,priority=%d", k.Table, k.Priority)
	if k.Match.IsZero() {
		return s
	}
	return s + "," + k.Match.String()
}
