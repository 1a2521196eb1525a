package openflow

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
)

// MaxGroupID is the highest ID that a group can have.
const MaxGroupID = 0xffffff00

// A Group is an entry of the group table. [ToGroup] runs it.
type Group struct {
	ID        uint32
	Type      GroupType
	Selection Selection // only for GroupSelect
	Buckets   Buckets
}

// GroupType says which of a group's buckets run.
type GroupType uint8

// The types of group.
const (
	GroupAll      GroupType = iota // every bucket, each on a copy of the packet
	GroupSelect                    // one bucket, chosen by hash and weight
	GroupIndirect                  // the only bucket
)

// A Selection is how a select group hashes. The zero Selection leaves that to the switch.
type Selection struct {
	wire string // the group's properties
}

const (
	netronomeVendor    = 0x154d
	selectionMethod    = 1
	selectionMethodLen = 16
	propExperimenter   = 0xffff
)

// SelectByDPHash lets the datapath hash the packet's addresses and ports.
func SelectByDPHash() Selection { return newSelection("dp_hash", nil) }

// SelectByHash hashes the given fields. Those that a packet lacks are left out of its hash.
func SelectByHash(hashed ...Field) Selection {
	var list []byte
	for _, f := range slices.Compact(slices.Sorted(slices.Values(hashed))) {
		list = appendOXM(list, fields[f].standard, f.size(), Ones(128), Value{}, false)
	}
	return newSelection("hash", list)
}

func newSelection(method string, list []byte) Selection {
	body := writer{}.u32(netronomeVendor).u32(selectionMethod).zeros(4).
		str(method).zeros(selectionMethodLen - len(method)).u64(0).bytes(list)
	return Selection{string(writer{}.property(propExperimenter, body))}
}

// A Bucket is one of a group's lists of actions. The switch treats them as an action set: to run several actions of
// one kind, or to fix their order, wrap them in [Clone].
type Bucket struct {
	Weight  uint16 // only for GroupSelect, where a bucket of weight 0 is never chosen
	Watch   Port   // unless zero, a select group passes over the bucket while this port is down
	Actions Actions
}

// Buckets is an immutable list of buckets.
type Buckets struct {
	packed string // for each bucket: weight:16 watch:32 length:32 actions
}

// NewBuckets returns the list of the given buckets.
func NewBuckets(buckets ...Bucket) Buckets {
	var w writer
	for _, b := range buckets {
		w = w.u16(b.Weight).u32(uint32(b.Watch)).u32(uint32(b.Actions.Len())).str(b.Actions.wire)
	}
	return Buckets{string(w)}
}

// All yields the buckets in order.
func (b Buckets) All() iter.Seq[Bucket] {
	return func(yield func(Bucket) bool) {
		for s := b.packed; s != ""; {
			end := 10 + int(readValue(s[6:10]).Lo)
			if !yield(Bucket{Weight: uint16(readValue(s[:2]).Lo), Watch: Port(readValue(s[2:6]).Lo), Actions: Actions{s[10:end]}}) {
				return
			}
			s = s[end:]
		}
	}
}

// Len returns the size of the buckets on the wire, in bytes: 16 for each, 8 for a watch, and its actions. In a group it may be at
// most [MaxActionsLen]. For more buckets, make a group whose buckets run other groups.
func (b Buckets) Len() (n int) {
	for bucket := range b.All() {
		if n += 16 + bucket.Actions.Len(); bucket.Watch != 0 {
			n += 8
		}
	}
	return n
}

// Err reports a fault that shows without asking a switch.
func (g Group) Err() error {
	switch {
	case g.ID > MaxGroupID:
		return fmt.Errorf("the group ID %#x is reserved", g.ID)
	case g.Type != GroupSelect && g.Selection != Selection{}:
		return errors.New("only a select group has a selection method")
	}
	for b := range g.Buckets.All() {
		if (b.Weight != 0 || b.Watch != 0) && g.Type != GroupSelect {
			return errors.New("only the buckets of a select group have weights and watches")
		}
		if err := b.Actions.Err(); err != nil {
			return err
		}
	}
	// A larger group could be built in steps, but ovs-vswitchd 3.1 aborts when anyone dumps it.
	if n := g.Buckets.Len() + len(g.Selection.wire); n > MaxActionsLen {
		return fmt.Errorf("the buckets take %d bytes, but only %d fit in an OpenFlow message: nest groups", n, MaxActionsLen)
	}
	return nil
}

// String returns g in the manner of ovs-ofctl.
func (g Group) String() string {
	var s strings.Builder
	fmt.Fprintf(&s, "group_id=%d,type=%s%s", g.ID, nameOf(g.Type, "all", "select", "indirect", "ff"), g.Selection.text())
	for b := range g.Buckets.All() {
		s.WriteString(",bucket=")
		if g.Type == GroupSelect {
			fmt.Fprintf(&s, "weight:%d,", b.Weight)
		}
		if b.Watch != 0 {
			fmt.Fprintf(&s, "watch_port:%d,", b.Watch)
		}
		fmt.Fprintf(&s, "actions=%v", b.Actions)
	}
	return s.String()
}

func (s Selection) text() string {
	if s.wire == "" {
		return ""
	}
	props := reader{rest: []byte(s.wire)}
	_, body := props.tlv()
	r := reader{rest: body}
	r.skip(12)
	text := ",selection_method=" + strings.TrimRight(string(r.take(selectionMethodLen)), "\x00")
	r.skip(8)
	var names []string
	for r.more() {
		h := oxmHeader(r.u32())
		r.skip(h.length())
		names = append(names, fieldByID[h.id()].String())
	}
	if names != nil {
		text += ",fields(" + strings.Join(names, ",") + ")"
	}
	return text
}

// nameOf returns the name of the nth member of an enumeration, or else its number.
func nameOf[T ~uint8 | ~uint16](n T, names ...string) string {
	if int(n) < len(names) {
		return names[n]
	}
	return fmt.Sprint(int(n))
}
