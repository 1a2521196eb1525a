package openflow

import (
	"cmp"
	"fmt"
)

const (
	groupDelete      = 2
	groupAddOrModify = 0x8000 // an extension of Open vSwitch

	bucketWeight    = 0
	bucketWatchPort = 1
)

// setGroup adds or replaces g in the open bundle (OpenFlow 1.5.1, 7.3.4.3).
func (b *batch) setGroup(g Group) uint32 {
	w := b.startBundled(msgGroupMod).u16(groupAddOrModify).u8(uint8(g.Type)).zeros(1).u32(g.ID)
	lengthAt := len(w)
	w = w.zeros(4).u32(anyID)
	start, id := len(w), uint32(0)
	for bucket := range g.Buckets.All() {
		w = w.bucket(id, bucket, g.Type == GroupSelect)
		id++
	}
	w.putLen(lengthAt, start)
	return b.finishBundled(w.str(g.Selection.wire))
}

func (w writer) bucket(id uint32, b Bucket, weighted bool) writer {
	start := len(w)
	w = w.u16(0).u16(uint16(b.Actions.Len())).u32(id).str(b.Actions.wire)
	if weighted {
		w = w.u16(bucketWeight).u16(8).u16(b.Weight).zeros(2)
	}
	if b.Watch != 0 {
		w = w.u16(bucketWatchPort).u16(8).u32(uint32(b.Watch))
	}
	w.putLen(start, start)
	return w
}

func (b *batch) deleteGroup(id uint32) uint32 {
	return b.finishBundled(b.startBundled(msgGroupMod).u16(groupDelete).zeros(2).u32(id).zeros(4).u32(anyID))
}

func (b *batch) requestGroups() { b.finish(b.startMultipart(multipartGroups).u32(allGroup).zeros(4)) }

// A reportedGroup is an entry of a group dump. A switch may spread a large group over several in a row.
type reportedGroup struct {
	Group
	foreign bool // a bucket has a property that Bucket lacks
}

// decodeGroup reads an ofp_group_desc (OpenFlow 1.5.1, 7.3.5.10).
func decodeGroup(entries *reader) (g reportedGroup, err error) {
	r := entries.record()
	g.Type = GroupType(r.u8())
	r.skip(1)
	g.ID = r.u32()
	n := int(r.u16())
	r.skip(6)
	var buckets []Bucket
	for list := (reader{rest: r.take(n)}); list.more() && err == nil; {
		var bucket Bucket
		bucket, err = g.decodeBucket(list.record())
		buckets = append(buckets, bucket)
	}
	if err = cmp.Or(r.err(), err); err != nil {
		return g, fmt.Errorf("in group %d: %w", g.ID, err)
	}
	g.Buckets, g.Selection = NewBuckets(buckets...), decodeSelection(r.rest)
	return g, nil
}

func (g *reportedGroup) decodeBucket(r reader) (b Bucket, err error) {
	n := int(r.u16())
	r.skip(4)
	b.Actions, err = decodeActions(r.take(n))
	for r.more() {
		switch kind, body := r.tlv(); {
		case kind == bucketWeight && len(body) >= 2:
			b.Weight = be.Uint16(body)
		case kind == bucketWatchPort && len(body) >= 4 && be.Uint32(body) != 0:
			b.Watch = Port(be.Uint32(body))
		default:
			g.foreign = true
		}
	}
	return b, cmp.Or(r.err(), err)
}

// decodeSelection puts hashed fields, which the switch reports in an order of its own, back in ours.
func decodeSelection(props []byte) Selection {
	asReported, plainHash := Selection{string(props)}, SelectByHash().wire
	list := reader{rest: props}
	_, body := list.tlv()
	r := reader{rest: body}
	if string(r.take(len(plainHash)-4)) != plainHash[4:] || list.more() {
		return asReported
	}
	var hashed []Field
	for r.more() {
		t, known := r.oxm().term()
		if !known || t.Value != t.Field.Mask() {
			return asReported
		}
		hashed = append(hashed, t.Field)
	}
	return SelectByHash(hashed...)
}
